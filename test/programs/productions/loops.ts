import { type Place, variable } from "../generate/places.js";
import type { Scope } from "../generate/scope.js";
import { code, Fit, list, type Node } from "../generate/tree.js";
import { arrayOf, BOOLEAN, INTEGER, NUMBER, STRING, tupleOf, type Type, UNDEFINED } from "../generate/types.js";
import { someItem } from "./arrays.js";
import { briefly, change, changes, untilBuilt } from "./changes.js";
import { entryOf, keyOf, someCollection } from "./collections.js";
import { test } from "./guards.js";
import { pattern } from "./patterns.js";
import { always, type Table, where } from "./production.js";
import { someRecord } from "./records.js";
import type { Exits } from "./statements.js";
import type { Changing } from "./steps.js";

/** With no exits, nothing in the loop may leave it. */
interface Wanted {
  readonly exits?: Exits;
}

export const loop = (s: Scope, exits?: Exits): Node => s.choose(LOOPS, { exits });

/** The scope of a round, in which what the loop builds up is out of sight. `ways` end this loop. */
export function inRound(s: Scope, ways: readonly string[], isUnordered = false): Scope {
  const { changing, locals, functions } = s.state;
  const entered = (one: Changing): Changing =>
    one.fold
      ? { ...one, waysOut: one.waysOut!.filter((way) => way !== "break" && ways.length > 0) }
      : { ...one, waysOut: ways, fold: { variant: s.random.below(12), isUnordered } };
  return s.with({
    repeats: true,
    changing: changing.map(entered),
    locals: locals.filter(({ root }) => changing.every(({ name }) => name !== root)),
    functions: functions.filter((callable) => changing.every(({ older }) => older.includes(callable))),
  });
}

/** What a loop goes through, which must not be what it changes. */
const before = (s: Scope): Scope => briefly(inRound(s, []));

/** Often the type of what is being built, or of its items, so that a round has something to add. */
export function itemFor(s: Scope): Type {
  const built = s.state.changing.at(-1)?.type;
  if (!built || built === BOOLEAN || s.random.chance(0.35)) return someItem(s);
  return "item" in built ? built.item : built;
}

function statement(s: Scope, { exits }: Wanted, head: Node, places: readonly Place[], first = code``): Node {
  const label = exits && s.random.chance(0.3) ? s.draft.fresh("outer") : undefined;
  const [ends, goesOn] = ["break", "continue"].map((jump) => (label ? [`${jump} ${label}`] : [])) as [
    string[],
    string[],
  ];
  const jumps = [...new Set([...(exits?.jumps ?? []), "continue", ...ends, ...goesOn])];
  const inner = inRound(s, exits ? ["return", "break", ...ends] : []).declaring(...places);
  const ways = exits && { ...exits, jumps, mayBreak: true, breaksLoop: true };
  const latest = s.state.changing.at(-1);
  const isBounded = ways && latest && !latest.fold && s.random.chance(0.25);
  const made = isBounded ? untilBuilt(inner, ways) : changes(inner, ways, 3).made;
  return code`${label ? `${label}: ` : ""}for (${head}) { ${first} ${made} }`;
}

function forOf(s: Scope, wanted: Wanted, items: Node, item: Type): Node {
  const { places, ...target } = pattern(before(s), item);
  return statement(s, wanted, code`${s.random.chance(0.9) ? "const" : "let"} ${target} of ${items}`, places);
}

function forEach(s: Scope, items: Node, item: Type, key: Type): Node {
  const outer = inRound(s, []);
  const inside = outer.inClosure().with({ changing: outer.state.changing });
  const { places, ...first } = pattern(briefly(inside), item);
  const second = s.random.several(0, 1, () => variable(s.draft.fresh(), key, key === INTEGER ? Fit.Wide : Fit.Exact));
  const { made } = changes(inside.declaring(...second, ...places), { returns: UNDEFINED, mayGoOn: true }, 2);
  return code`${items}.forEach((${list([first, ...second.map(({ text }) => text)])}) => { ${made} });`;
}

/** A round whose place among the others makes no difference: it adds to a number, sets a flag, or returns one fixed value. */
function inAnyOrder(s: Scope, { exits }: Wanted, places: readonly Place[]): Node | undefined {
  const inner = inRound(s, [], true).declaring(...places);
  const counted = inner.state.changing.filter(
    ({ type, fold }) => fold!.isUnordered && (type.kind === "number" || (type === BOOLEAN && !fold!.step)),
  );
  const fixed = exits && [BOOLEAN, INTEGER, NUMBER, STRING].indexOf(exits.returns);
  const verdict = () => test(inner.with({ depth: 1 }));
  if (counted.length > 0) {
    const made = change(inner.with({ changing: counted }));
    return s.random.chance(0.4) ? made : code`if (${verdict()}) { ${made} }`;
  }
  if (fixed === undefined || fixed < 0) return undefined;
  return code`if (${verdict()}) return ${[String(s.random.chance(0.5)), "1", "0.5", '"a"'][fixed]!};`;
}

const mayBuild = (_: Wanted, s: Scope): boolean => s.state.changing.length > 0;

export const LOOPS: Table<Wanted> = {
  forOfList: always((s, wanted: Wanted) => {
    const item = itemFor(s);
    return forOf(s, wanted, before(s).exact(arrayOf(item)), item);
  }, 8),
  forOfEntries: always((s, wanted: Wanted) => {
    const item = itemFor(s);
    return forOf(s, wanted, code`${before(s).exact(arrayOf(item))}.entries()`, tupleOf([INTEGER, item]));
  }),
  forOfText: always((s, wanted: Wanted) => forOf(s, wanted, before(s).exact(STRING), STRING)),
  forOfCollection: always((s, wanted: Wanted) => {
    const type = someCollection(before(s));
    const [view, item] = s.random.pick([
      ["", entryOf(type)],
      ["", entryOf(type)],
      [".keys()", keyOf(type)],
      [".values()", type.item],
      [".entries()", tupleOf([keyOf(type), type.item])],
    ] as const);
    return forOf(s, wanted, code`${before(s).exact(type)}${view}`, item);
  }, 2),
  forIndex: always((s, wanted: Wanted) => {
    const [items, index, each, item] = [s.draft.fresh(), s.draft.fresh("i"), s.draft.fresh(), itemFor(s)];
    // A value that only claims to be a list may have any length.
    const length = s.draft.mayLie ? `Math.min(${items}.length, 9)` : `${items}.length`;
    const head = s.random.chance(0.7)
      ? `let ${index} = ${s.random.pick(["0", "0", "1"])}; ${index} < ${length}; ${index}++`
      : `let ${index} = ${length} - 1; ${index} >= 0; ${index}--`;
    const declared = code`const ${items}: ${arrayOf(item).text} = ${before(s).any(arrayOf(item))};`;
    const places = [variable(items, arrayOf(item)), variable(index, INTEGER, Fit.Wide), variable(each, item)];
    return code`${declared} ${statement(s, wanted, code`${head}`, places, code`const ${each} = ${items}[${index}] as ${item.text};`)}`;
  }, 1.5),
  forRange: always((s, wanted: Wanted) => {
    const index = s.draft.fresh("i");
    const isUp = s.random.chance(0.7);
    const low = s.random.chance(0.6) ? code`0` : code`Math.max(-2, ${before(s).any(INTEGER)})`;
    const high = code`Math.min(4, ${before(s).any(isUp && s.random.chance(0.1) ? NUMBER : INTEGER)})`;
    const [start, end, sign, by] = isUp ? ([low, high, "<", "+"] as const) : ([high, low, ">", "-"] as const);
    const next = s.random.pick([`${index}${by}${by}`, `${by}${by}${index}`, `${index} ${by}= 1`]);
    const head = code`let ${index} = ${start}; ${index} ${sign}${s.random.pick(["", "="])} ${end}; ${next}`;
    return statement(s, wanted, head, [variable(index, INTEGER, Fit.Wide)]);
  }),
  forEach: where(
    mayBuild,
    (s) => {
      const item = itemFor(s);
      return forEach(s, before(s).exact(arrayOf(item)), item, INTEGER);
    },
    2,
  ),
  forEachOfCollection: where(
    mayBuild,
    (s) => {
      const type = someCollection(before(s));
      return forEach(s, before(s).exact(type), type.item, keyOf(type));
    },
    0.7,
  ),
  forIn: always((s, wanted: Wanted) => {
    const name = s.draft.fresh();
    const table = before(s).exact(someRecord(before(s)));
    const round = inAnyOrder(s, wanted, [variable(name, STRING)]);
    return round && code`for (const ${name} in ${table}) { ${round} }`;
  }),
  forOfListing: always((s, wanted: Wanted) => {
    const type = someRecord(before(s));
    const [method, item] = s.random.pick([
      ["keys", STRING],
      ["values", type.item],
      ["entries", tupleOf([STRING, type.item])],
    ] as const);
    const table = before(s).exact(type);
    const { places, ...target } = pattern(before(s), item);
    const round = inAnyOrder(s, wanted, places);
    return round && code`for (const ${target} of Object.${method}(${table})) { ${round} }`;
  }, 2),
};
