import { type Place, variable } from "../generate/places.js";
import { randomType } from "../generate/random-type.js";
import type { Scope } from "../generate/scope.js";
import { code, Fit, narrowing, type Node } from "../generate/tree.js";
import { BOOLEAN, has, INTEGER, isPrimitive, STRING, type Type } from "../generate/types.js";
import { change } from "./changes.js";
import { declareFunction } from "./functions.js";
import { branch } from "./guards.js";
import { maybeShadowing, pattern } from "./patterns.js";
import { always, type Table, where } from "./production.js";

export interface Exits {
  readonly returns: Type;
  /** Whether the statements may end without a `return`. */
  readonly mayGoOn: boolean;
  readonly mayBreak?: boolean;
  /** Whether a plain `break` would end a loop, and not a `switch`. */
  readonly breaksLoop?: boolean;
  /** The other ways out of the loops around, such as `continue` and `break outer`. */
  readonly jumps?: readonly string[];
}

/** The expressions of a statement are a level down, though the statements after it need not be. */
export const within = (s: Scope): Scope => s.with({ depth: s.state.depth - 1 });

/** A statement, and what follows it unless it never goes on. */
export function followed(first: Node, s: Scope, exits: Exits): Node {
  if (first.goesOn === false) return first;
  const rest = s.random.chance(0.35) ? s.statements(exits) : within(s).statements(exits);
  return { ...narrowing`${first} ${rest}`, goesOn: rest.goesOn };
}

function declaration(s: Scope, name: string, exits: Exits): Node {
  const type = s.someType();
  const value = within(s.hiding(name)).any(type);
  const isUnion = type.kind === "union" || type === BOOLEAN;
  const isInferred = (value.fit === Fit.Exact || (isPrimitive(type) && !isUnion)) && s.random.chance(0.8);
  const fit = isInferred || (isUnion && value.fit !== Fit.Exact) ? value.fit : Fit.Exact;
  // A test that is kept in a constant narrows wherever the constant is tested.
  const inner = (type === BOOLEAN ? s.after(value) : s).declaring(variable(name, type, fit));
  return followed(code`const ${name}${isInferred ? "" : `: ${type.text}`} = ${value};`, inner, exits);
}

export const ENDINGS: Table<Exits> = {
  return: always(
    (s, { returns }: Exits) => ({
      ...code`return ${s.with({ depth: Math.max(1, s.state.depth) }).any(returns)};`,
      goesOn: false,
    }),
    3,
  ),
  bareReturn: where(
    ({ returns }: Exits) => has(returns, "undefined"),
    () => ({ ...code`return;`, goesOn: false }),
    0.5,
  ),
  break: where(
    ({ mayBreak }: Exits) => mayBreak === true,
    () => ({ ...code`break;`, goesOn: false }),
  ),
  jump: where(
    ({ jumps }: Exits) => jumps !== undefined,
    (s, { jumps }) => ({ ...code`${s.random.pick(jumps!)};`, goesOn: false }),
    2,
  ),
  throw: where(
    ({ mayGoOn }: Exits) => mayGoOn,
    () => ({ ...code`throw new Error("No.");`, goesOn: false }),
    0.25,
  ),
  lastChange: where(
    ({ mayGoOn }: Exits, s) => mayGoOn && s.state.changing.length > 0,
    (s) => ({ ...change(s), goesOn: true }),
    10,
  ),
  goOn: where(
    ({ mayGoOn }: Exits) => mayGoOn,
    () => ({ ...code``, goesOn: true }),
    0.7,
  ),
};

export const STATEMENTS: Table<Exits> = {
  const: always((s, exits: Exits) => declaration(s, s.draft.fresh(), exits), 2.5),
  shadowingBlock: always((s, exits: Exits) => {
    const inner = declaration(s, maybeShadowing(s), exits);
    return { ...narrowing`{ ${inner} }`, goesOn: inner.goesOn };
  }, 0.7),
  destructuring: always((s, exits: Exits) => {
    const type = s.someType(({ kind }) => ["object", "array", "tuple"].includes(kind), randomType);
    const value = within(s).exact(type);
    const { places, ...target } = pattern(within(s), type);
    return followed(code`const ${target}: ${type.text} = ${value};`, s.declaring(...places), exits);
  }, 2),
  localFunction: always((s, exits: Exits) => {
    const returns = s.random.pick([exits.returns, exits.returns, BOOLEAN, STRING, INTEGER]);
    const { callable, node } = declareFunction(
      within(s),
      returns,
      s.random.several(0, 2, () => s.someType()),
    );
    return followed(node, s.with({ functions: [...s.state.functions, callable] }), exits);
  }, 1.2),
  if: always((s, exits: Exits) => {
    const { test, yes, no } = branch(within(s));
    const then = yes.statements({ ...exits, mayGoOn: true });
    const after = then.goesOn ? s.after(test, then) : no.with({ depth: s.state.depth });
    return followed(narrowing`if (${test}) { ${then} }`, after, exits);
  }, 3),
  ifElse: always((s, exits: Exits) => {
    const { test, yes, no } = branch(within(s));
    const [then, otherwise] = [yes, no].map((side) => side.statements({ ...exits, mayGoOn: true })) as [Node, Node];
    const whole = narrowing`if (${test}) { ${then} } else { ${otherwise} }`;
    return followed({ ...whole, goesOn: then.goesOn || otherwise.goesOn }, s.after(whole), exits);
  }, 1.2),
  guardClause: always((s, exits: Exits) => {
    const { test, yes, no } = branch(within(s));
    return followed(
      narrowing`if (${test}) return ${yes.any(exits.returns)};`,
      no.with({ depth: s.state.depth }),
      exits,
    );
  }, 1.5),
  twoConstants: always((s, exits: Exits) => {
    const [first, second] = [0, 1].map(() => variable(s.draft.fresh(), s.random.pick([STRING, INTEGER]))) as [
      Place,
      Place,
    ];
    const declarator = ({ text, type }: Place, scope: Scope) =>
      code`${text}: ${type.text} = ${within(scope).any(type)}`;
    const both = code`const ${declarator(first, s)}, ${declarator(second, s.declaring(first))};`;
    return followed(both, s.declaring(first, second), exits);
  }, 0.4),
};
