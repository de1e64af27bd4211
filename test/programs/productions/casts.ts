import { orNothing } from "../generate/random-type.js";
import type { Scope } from "../generate/scope.js";
import { code, Fit, fitting, type Node, operator, print } from "../generate/tree.js";
import {
  accessText,
  arrayOf,
  BOOLEAN,
  INTEGER,
  isNullish,
  NUMBER,
  STRING,
  type Type,
  UNKNOWN,
} from "../generate/types.js";
import { holderOf } from "./access.js";
import { callback } from "./callbacks.js";
import { passedThrough } from "./functions.js";
import { type Table, where } from "./production.js";

// These are true. The casts that may be false are in `lies.ts`.

export function cast(s: Scope, value: Node, { text }: Type): Node {
  return s.random.chance(0.75) ? operator`${value} as ${text}` : operator`<${text}>${value}`;
}

/** A value to cast. TypeScript sees a literal through any cast, and then objects to a test of it. */
export function subject(s: Scope, type: Type): Node {
  const value = s.any(type);
  const mayBeLiteral = value.needsBrackets || /^([["`\d]|null|undefined|true|false)/.test(print(value));
  return mayBeLiteral && s.state.need > Fit.Loose ? passedThrough(s, value, type) : value;
}

/** An operation that gives the type, on values that TypeScript knows only as `any`. */
export function usedAsAny(s: Scope, type: Type, given: (type: Type) => Node): Node {
  const ways = [
    () => {
      const [holder, key] = holderOf(s, type);
      return code`${given(holder)}${accessText(key)}`;
    },
  ];
  const between = (signs: string[], of: Type) => () =>
    operator`${given(of)} ${s.random.pick(signs)} ${s.random.chance(0.5) ? given(of) : s.operand(of)}`;
  const textOrList = () => given(s.random.pick([STRING, arrayOf(STRING)]));
  const each = (method: string, item: Type) =>
    code`${given(arrayOf(item))}.${method}(${callback(s, { item, isInferred: false })})`;
  if (type === STRING)
    ways.push(
      between(["+"], STRING),
      () => code`${given(STRING)}.trim()`,
      () => code`String(${given(INTEGER)})`,
    );
  if (type === INTEGER) ways.push(between(["+", "-", "*"], INTEGER), () => code`${textOrList()}.length`);
  if (type === BOOLEAN)
    ways.push(
      between(["<", ">=", "==="], s.random.pick([NUMBER, STRING])),
      () => code`${textOrList()}.includes(${s.any(STRING)})`,
      () => each("some", s.someType()),
    );
  if (type.kind === "array")
    ways.push(
      () => each("filter", type.item),
      () => code`${given(type)}.slice(1)`,
      () => code`[...${given(type)}]`,
    );
  return cast(s, s.random.pick(ways)(), type);
}

const isValue = (type: Type): boolean => !isNullish(type) && type !== UNKNOWN;

export const CASTS: Table = {
  cast: where(isValue, (s, type) => cast(s, subject(s, type), type), 0.2),
  castTwice: where(
    isValue,
    (s, type) => cast(s, operator`${subject(s, type)} as ${s.random.pick(["unknown", "any"])}`, type),
    0.15,
  ),
  nonNull: where(
    (type) => isValue(type) && type.kind !== "union",
    (s, type) => code`${cast(s, s.any(type), orNothing(s.draft, type))}!`,
    0.15,
  ),
  asAny: where(
    (type, s) => isValue(type) && s.state.need === Fit.Loose,
    (s, type) => fitting(Fit.Loose, operator`${subject(s, type)} as any`),
    0.1,
  ),
  useOfAny: where(isValue, (s, type) => usedAsAny(s, type, (of) => operator`${s.any(of)} as any`), 0.35),
};
