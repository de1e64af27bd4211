import { shuffled } from "../generate/pools.js";
import type { Scope } from "../generate/scope.js";
import { code, list, narrowing, type Node, operator } from "../generate/tree.js";
import { INTEGER, isAssignable, isPrimitive, STRING } from "../generate/types.js";
import { keyOf } from "./collections.js";
import { branch, test } from "./guards.js";
import { loop } from "./loops.js";
import { type Table, where } from "./production.js";
import { type Exits, within } from "./statements.js";
import { type Changing, choiceFor, type Step, STEPS } from "./steps.js";
import { SWITCHES } from "./switches.js";

/** With no exits, the statements must come to their end. */
interface Wanted {
  readonly exits?: Exits;
}

/** Where the expressions of a change are made. They are short, or few programs would have room for a loop. */
export const briefly = (s: Scope): Scope => s.with({ depth: Math.min(s.state.depth, s.random.pick([0, 1, 1, 2])) });
const forTest = (s: Scope): Scope => s.with({ depth: s.random.pick([1, 1, 2]) });

/** The latest variable is the likeliest. */
function someChanging({ random, state: { changing } }: Scope): Changing {
  return random.chance(0.6) ? changing.at(-1)! : random.pick(changing);
}

const someStep = (s: Scope): Step => choiceFor(briefly(s), someChanging(s), STEPS);
const asExpression = (step: Step): Node => (step.guard ? operator`${step.guard} && ${step}` : step);

/** One change, as a statement. */
export function change(s: Scope): Node {
  const step = someStep(s);
  return step.guard && s.random.chance(0.8) ? code`if (${step.guard}) { ${step}; }` : code`${asExpression(step)};`;
}

/** A few statements that change what may be changed. The scope is the one after them. */
export function changes(s: Scope, exits: Exits | undefined, most: number): { made: Node; after: Scope } {
  let after = s;
  const parts: Node[] = [];
  for (let left = 1 + s.random.below(most); left > 0 && parts.at(-1)?.goesOn !== false; left--) {
    parts.push(after.choose(CHANGES, { exits: exits && { ...exits, mayGoOn: true } }, { isChange: true }));
    after = after.after(parts.at(-1)!);
  }
  return { made: { ...list(parts, " "), narrows: true, goesOn: parts.at(-1)!.goesOn !== false }, after };
}

/** A round that adds to the latest variable, and ends the loop by its value. Chance alone seldom pairs the two. */
export function untilBuilt(outer: Scope, exits: Exits): Node {
  const s = outer.with({ changing: outer.state.changing.slice(-1) });
  const exit = s.choose({ leaveOnWhatWasBuilt: CHANGES.leaveOnWhatWasBuilt! }, { exits }, { isChange: true });
  return list(shuffled(s.random, [change(s), exit]), " ");
}

/** A test that looks at the variable, and keeps no hold of it. */
export function lookAt(outer: Scope, { name, type }: Pick<Changing, "name" | "type">): Node {
  const s = outer.with({ depth: 0 });
  const isMany = (size: string) => operator`${size} ${s.random.pick([">", ">=", "==="])} ${s.random.pick(["1", "2"])}`;
  const seeks = s.random.chance(0.6);
  switch (type.kind) {
    case "number":
      return operator`${name} ${s.random.pick([">", ">=", "<"])} ${seeks ? s.random.pick(["1", "2", "3"]) : s.operand(INTEGER)}`;
    case "string":
      return seeks ? code`${name}.includes(${s.any(STRING)})` : isMany(`${name}.length`);
    case "array":
      return seeks && isPrimitive(type.item) ? code`${name}.includes(${s.any(type.item)})` : isMany(`${name}.length`);
    case "set":
    case "map":
      return seeks ? code`${name}.has(${s.any(keyOf(type))})` : isMany(`${name}.size`);
    case "record":
      return seeks ? code`Object.hasOwn(${name}, ${s.any(STRING)})` : isMany(`Object.keys(${name}).length`);
    case "object":
      return code`Boolean(${name}[${JSON.stringify(s.random.pick(type.fields).name)}])`;
    case "date":
      return operator`${name} > ${s.operand(type)}`;
    default:
      return code`${s.random.pick(["", "!"])}${name}`;
  }
}

function wayOut(s: Scope, { returns, mayBreak, jumps = [] }: Exits): Node {
  const way = s.random.pick(["return", ...jumps, ...(mayBreak ? ["break"] : [])]);
  return way === "return" ? code`return ${briefly(s).any(returns)};` : code`${way};`;
}

const mayChange = (_: Wanted, s: Scope): boolean => s.state.changing.length > 0;
const mayLeave = ({ exits }: Wanted): boolean => exits !== undefined;
const mayNest = (_: Wanted, s: Scope): boolean => s.state.depth > 0;
const all =
  (...tests: (typeof mayChange)[]) =>
  (wanted: Wanted, s: Scope) =>
    tests.every((one) => one(wanted, s));
const waysOut = ({ waysOut = [] }: Changing, exits?: Exits) =>
  waysOut.filter((way) => way !== "break" || exits?.breaksLoop);

export const CHANGES: Table<Wanted> = {
  change: where(mayChange, change, 4),
  changeIf: where(
    mayChange,
    (s, { exits }) => {
      const { test, yes, no } = branch(forTest(s));
      const side = (scope: Scope) => {
        const inner = scope.with({ depth: s.state.depth - 1 });
        return s.state.depth > 0 ? changes(inner, exits, 2).made : change(inner);
      };
      const then = side(yes);
      if (s.random.chance(0.65)) return narrowing`if (${test}) { ${then} }`;
      const otherwise = side(no);
      return {
        ...narrowing`if (${test}) { ${then} } else { ${otherwise} }`,
        goesOn: then.goesOn !== false || otherwise.goesOn !== false,
      };
    },
    4,
  ),
  changeByOperator: where(mayChange, (s) => {
    const { test, yes, no } = branch(forTest(s));
    const [then, otherwise] = [yes, no].map((side) => () => asExpression(someStep(side))) as [() => Node, () => Node];
    return s.random.pick([
      () => code`${test} && ${then()};`,
      () => code`${test} || ${otherwise()};`,
      () => code`${test} ? ${then()} : ${otherwise()};`,
    ])();
  }),
  changeBySwitch: where(all(mayChange, mayLeave, mayNest), (s, { exits }) => {
    const made = s.with({ depth: 1 }).choose(SWITCHES, exits!);
    return { ...narrowing`${made}`, goesOn: made.goesOn };
  }),
  leaveIf: where(
    mayLeave,
    (s, { exits }) => {
      const { test, yes } = branch(forTest(s));
      const last = s.state.changing.length > 0 && s.random.chance(0.4) ? change(yes) : code``;
      return narrowing`if (${test}) { ${last} ${wayOut(yes, exits!)} }`;
    },
    2,
  ),
  leaveOnWhatWasBuilt: where(
    ({ exits }: Wanted, s) =>
      exits !== undefined && s.state.changing.some((one) => !one.fold || waysOut(one, exits).length > 0),
    (s, { exits }) => {
      const seen = someChanging(s);
      const way = seen.fold ? s.random.pick(waysOut(seen, exits)) : "return";
      if (!way) return undefined;
      const givesIt = isAssignable(seen.type, exits!.returns) && s.random.chance(0.5);
      const exit =
        way === "return" ? code`return ${givesIt ? seen.name : briefly(s).any(exits!.returns)};` : code`${way};`;
      const looked = lookAt(s, seen);
      return code`if (${s.random.chance(0.2) ? operator`${looked} && ${test(forTest(s))}` : looked}) ${exit}`;
    },
    1.5,
  ),
  innerLoop: where(mayNest, (s, { exits }) => loop(within(s), exits), 1.2),
  anyStatements: where(
    all(mayLeave, mayNest),
    (s, { exits }) => {
      const made = within(s).statements(exits!);
      return { ...narrowing`${made}`, goesOn: made.goesOn };
    },
    1.5,
  ),
};
