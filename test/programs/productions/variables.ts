import type { Callable } from "../generate/draft.js";
import { type Place, variable, withFields } from "../generate/places.js";
import { orNothing, randomMap, randomObject, randomPrimitive, randomSet } from "../generate/random-type.js";
import type { Scope } from "../generate/scope.js";
import { code, Fit, narrowing, type Node } from "../generate/tree.js";
import {
  arrayOf,
  BOOLEAN,
  has,
  INTEGER,
  isAssignable,
  isNullish,
  isPrimitive,
  NUMBER,
  recordOf,
  STRING,
  type Type,
  UNKNOWN,
} from "../generate/types.js";
import { briefly, change, changes, lookAt } from "./changes.js";
import { passedThrough } from "./functions.js";
import { loop } from "./loops.js";
import { always, type Table, where } from "./production.js";
import { type Exits, followed, within } from "./statements.js";

/** The compiler must refuse such a program, or else follow the alias. */
const SHARE_OF_EARLY_ALIASES = 0.03;

export function canBeFresh({ kind }: Type): boolean {
  return ["array", "record", "object", "set", "map"].includes(kind);
}

/** A value that nothing else holds. */
export function freshValue(outer: Scope, type: Type): Node {
  const s = briefly(outer);
  const isEmpty = type.kind !== "object" && s.random.chance(0.5);
  if (type.kind === "set" || type.kind === "map") return code`new ${type.text}(${isEmpty ? "" : s.any(type)})`;
  if (type.kind !== "array") return isEmpty ? code`{}` : code`{ ...${s.exact(type)} }`;
  return isEmpty ? code`[]` : s.random.chance(0.6) ? code`[...${s.operand(type)}]` : code`${s.exact(type)}.slice()`;
}

/** An assignment narrows a union, and undoes what a test proved, so such a variable is never relied on. */
function placeOf(name: string, type: Type): Place {
  const narrows = withFields(variable(name, type)).some((part) =>
    ["union", "unknown", "boolean"].includes(part.type.kind),
  );
  return variable(name, type, narrows ? Fit.Loose : Fit.Exact);
}

const changeable = (s: Scope, name: string, type: Type, isFresh: boolean): Scope => {
  const declared = isFresh ? s : s.declaring(placeOf(name, type));
  return declared.with({ changing: [...declared.state.changing, { name, type, isFresh, older: s.state.functions }] });
};

/** The changes of a new variable: a loop that builds it up, or any others. */
function life(s: Scope, exits: Exits | undefined): { made: Node; after: Scope } {
  if (s.random.chance(0.4)) return changes(s, exits, 3);
  const [first, last] = [0, 1].map(() => () => (s.random.chance(0.15) ? change(s) : code``)) as [
    () => Node,
    () => Node,
  ];
  return { made: code`${first()} ${loop(s, exits)} ${last()}`, after: s };
}

/** An expression of the wanted type that changes with most changes of the variable. */
function digest(name: string, type: Type, wanted: Type): string | undefined {
  const text = textOf(`(${name} as ${type.text})`, type);
  if (!text) return undefined;
  if (wanted === STRING) return text;
  if (wanted.text === arrayOf(STRING).text) return `[${text}]`;
  return wanted.kind === "number" ? `${text}.length` : undefined;
}

function textOf(value: string, type: Type): string | undefined {
  if (isPrimitive(type)) return `String(${value})`;
  if (!("item" in type) || !isPrimitive(type.item)) return undefined;
  if (type.kind === "array" || type.kind === "set") return `[...${value}].map((it) => String(it)).join()`;
  const pairs = ".map(([key, it]) => `${key}=${it}`)";
  return type.kind === "map" ? `[...${value}]${pairs}.join()` : `Object.entries(${value})${pairs}.toSorted().join()`;
}

/** What follows the last change, and shows what has become of the variable. */
function afterwards(s: Scope, name: string, type: Type, exits: Exits): Node {
  if (isAssignable(type, exits.returns) && !exits.mayGoOn && s.random.chance(0.7))
    return { ...code`return ${name};`, goesOn: false };
  const alias = s.draft.fresh();
  const inner = s.declaring(placeOf(name, type), variable(alias, type));
  // A test tells little of a value, so where it can, the result holds the whole of it.
  const whole = !exits.mayGoOn && s.random.chance(0.7) ? digest(name, type, exits.returns) : undefined;
  if (whole) return { ...code`return ${whole};`, goesOn: false };
  const verdict = { ...lookAt(s, { name: alias, type }), place: alias };
  const shown = code`const ${alias} = ${name} as ${type.text}; if (${verdict}) return ${briefly(inner.after(verdict)).any(exits.returns)};`;
  return followed(shown, within(inner.after(verdict)), exits);
}

function lifeAndAfter(outer: Scope, inner: Scope, first: Node, shown: Place, exits: Exits): Node {
  const { made, after } = life(within(inner), exits);
  if (made.goesOn === false) return { ...narrowing`${first} ${made}`, goesOn: false };
  const rest = afterwards(
    after.with({ depth: outer.state.depth, changing: outer.state.changing }),
    shown.text,
    shown.type,
    exits,
  );
  return { ...narrowing`${first} ${made} ${rest}`, goesOn: rest.goesOn };
}

const isValue = (type: Type): boolean => !isNullish(type) && type !== UNKNOWN;

function typeToChange(s: Scope, { returns }: Exits): Type {
  if (isValue(returns) && s.random.chance(0.5)) return returns;
  const others = [
    () => orNothing(s.draft, randomPrimitive(s.draft)),
    () => s.someType(isValue),
    () => randomObject(s.draft, 0),
  ];
  return s.random.chance(0.6) ? s.random.pick([INTEGER, INTEGER, NUMBER, STRING, BOOLEAN]) : s.random.pick(others)();
}

function declareLet(s: Scope, name: string, type: Type): Node {
  if (has(type, "undefined") && s.random.chance(0.5)) return code`let ${name}: ${type.text};`;
  return code`let ${name}: ${type.text} = ${briefly(s).any(type)};`;
}

function anAlias(s: Scope, name: string, type: Type): Node {
  const held = code`${name}`;
  return s.random.pick([
    () => held,
    () => passedThrough(s, held, type),
    () => code`[${name}][0]!`,
    () => code`[0].map(() => ${name})[0]!`,
    () => code`{ it: ${name} }.it`,
    () => code`required(${name})`,
    () => code`${briefly(s).wide(BOOLEAN)} ? ${name} : ${freshValue(s, type)}`,
    () => code`new Map([[0, ${name}]]).get(0)!`,
    () => code`(() => ${name})()`,
    () => code`[0].reduce((it) => it, ${name})`,
  ])();
}

export const VARIABLES: Table<Exits> = {
  let: always((s, exits: Exits) => {
    const [name, type] = [s.draft.fresh(), typeToChange(s, exits)];
    return lifeAndAfter(s, changeable(s, name, type, false), declareLet(s, name, type), variable(name, type), exits);
  }, 4),
  twoVariables: always((s, exits: Exits) => {
    const [first, second] = [0, 1].map(() => variable(s.draft.fresh(), typeToChange(s, exits))) as [Place, Place];
    const declared = code`${declareLet(s, first.text, first.type)} ${declareLet(s, second.text, second.type)}`;
    const { made, after } = life(
      within(changeable(changeable(s, first.text, first.type, false), second.text, second.type, false)),
      exits,
    );
    if (made.goesOn === false) return { ...narrowing`${declared} ${made}`, goesOn: false };
    const last = after.with({ depth: s.state.depth, changing: s.state.changing });
    const shown = code`if (${lookAt(last, { name: `(${first.text} as ${first.type.text})`, type: first.type })}) return ${briefly(last).any(exits.returns)};`;
    const rest = afterwards(last, second.text, second.type, exits);
    return { ...narrowing`${declared} ${made} ${shown} ${rest}`, goesOn: rest.goesOn };
  }),
  letWithReader: always((s, exits: Exits) => {
    const [name, reader, earlier, type] = [s.draft.fresh(), s.draft.fresh(), s.draft.fresh(), typeToChange(s, exits)];
    const [value, now] = [declareLet(s, name, type), s.draft.fresh()];
    const callable: Callable = { name: reader, parameters: [], returns: type, fit: Fit.Exact };
    const inner = changeable(s, name, type, false).declaring(variable(earlier, type));
    const declared = s.random.chance(0.5)
      ? `const ${reader} = (): ${type.text} => ${name};`
      : `function ${reader}(): ${type.text} { return ${name}; }`;
    const first = code`${value} ${declared} const ${earlier} = ${reader}();`;
    const { made, after } = life(within(inner.with({ functions: [...inner.state.functions, callable] })), exits);
    if (made.goesOn === false) return { ...narrowing`${first} ${made}`, goesOn: false };
    const rest = afterwards(after.with({ depth: s.state.depth, changing: s.state.changing }), now, type, exits);
    return { ...narrowing`${first} ${made} const ${now} = ${reader}(); ${rest}`, goesOn: rest.goesOn };
  }),
  changedParameter: where(
    (_: Exits, s) => !s.state.repeats && s.state.supply?.path.length === 0,
    (s, exits) => {
      const place = s.supplied(s.random.pick([INTEGER, NUMBER, STRING, arrayOf(STRING)]));
      return place && lifeAndAfter(s, changeable(s, place.text, place.type, false), code``, place, exits);
    },
  ),
  freshValue: always((s, exits: Exits) => {
    const others = [
      randomSet,
      randomMap,
      randomObject,
      () => arrayOf(randomPrimitive(s.draft)),
      () => recordOf(randomPrimitive(s.draft)),
    ];
    const type = canBeFresh(exits.returns) && s.random.chance(0.7) ? exits.returns : s.random.pick(others)(s.draft);
    const name = s.draft.fresh();
    const declared = code`const ${name}: ${type.text} = ${freshValue(s, type)};`;
    const shown = s.random.chance(SHARE_OF_EARLY_ALIASES) ? s.draft.fresh() : name;
    const first = shown === name ? declared : code`${declared} const ${shown} = ${anAlias(s, name, type)};`;
    return lifeAndAfter(s, changeable(s, name, type, true), first, variable(shown, type), exits);
  }, 3),
  loop: always((s, exits: Exits) => followed(loop(within(s), exits), s, exits), 2),
  furtherChange: where(
    (_: Exits, s) => s.state.changing.length > 0,
    (s, exits) => followed(change(s), s, exits),
    8,
  ),
};

export const BUILT_VALUES: Table = {
  builtValue: where(
    isValue,
    (s, type) => {
      const [name, outer] = [s.draft.fresh(), s.inClosure()];
      const isFresh = canBeFresh(type) && s.random.chance(0.75);
      const declared = isFresh
        ? code`const ${name}: ${type.text} = ${freshValue(outer, type)};`
        : declareLet(outer, name, type);
      const { made } = life(changeable(outer, name, type, isFresh), { returns: type, mayGoOn: true });
      return code`((): ${type.text} => { ${declared} ${made} return ${name}; })()`;
    },
    0.8,
  ),
};
