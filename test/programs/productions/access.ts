import { someKey } from "../generate/pools.js";
import { orNothing, randomFields } from "../generate/random-type.js";
import type { Scope } from "../generate/scope.js";
import { code, Fit, fitting, narrowing } from "../generate/tree.js";
import {
  accessText,
  arrayOf,
  BOOLEAN,
  INTEGER,
  isNullish,
  objectOf,
  STRING,
  tupleOf,
  type Type,
} from "../generate/types.js";
import { someItem } from "./arrays.js";
import { callback } from "./callbacks.js";
import { givesOptional, type Table, where } from "./production.js";
import { bounds, position } from "./text.js";

/** An object type that has a field of this type, and the field's name. */
export function holderOf(s: Scope, type: Type): [holder: Type, key: string] {
  const name = someKey(s.random);
  const others = randomFields(s.draft, 0, 1, 0).filter((field) => field.name !== name);
  return [objectOf([{ name, type }, ...others]), name];
}

const maybe = (s: Scope, type: Type) => s.exact(orNothing(s.draft, type));
const afterQuestion = (key: string): string => `?.${accessText(key).replace(/^\./, "")}`;

export const ACCESS: Table = {
  field: where(
    (type) => !isNullish(type),
    (s, type) => {
      const [holder, key] = holderOf(s, type);
      return code`${s.exact(holder)}${accessText(key)}`;
    },
    0.5,
  ),
  tupleItem: where(
    (type) => !isNullish(type),
    (s, type) => code`${s.exact(tupleOf([s.someType(), type]))}[1]`,
    0.2,
  ),
  index: givesOptional((s, item) => code`${s.exact(arrayOf(item))}[${position(s)}]`, 2),
  optionalField: givesOptional((s, type) => {
    const [holder, key] = holderOf(s, type);
    return narrowing`${maybe(s, holder)}${afterQuestion(key)}`;
  }, 2),
  longChain: givesOptional((s, type) => {
    const [inner, last] = holderOf(s, type);
    const isSure = s.random.chance(0.6);
    const [outer, first] = holderOf(s, isSure ? inner : orNothing(s.draft, inner));
    return narrowing`${maybe(s, outer)}${afterQuestion(first)}${isSure ? accessText(last) : afterQuestion(last)}`;
  }),
  optionalIndex: givesOptional((s, item) => {
    const items = maybe(s, arrayOf(item));
    return narrowing`${items}?.[${position(s.after(items))}]`;
  }),
  optionalMethod: givesOptional((s, type) => {
    const item = type.kind === "array" ? type.item : someItem(s);
    const isText = type === STRING || (type.kind !== "array" && s.random.chance(0.5));
    if (type.kind !== "array" && ![STRING, INTEGER, BOOLEAN].includes(type)) return undefined;
    const receiver = maybe(s, isText ? STRING : arrayOf(item));
    const inner = s.after(receiver);
    const test = () => callback(inner, { item, isInferred: true });
    const step = !s.random.chance(0.4) ? code`` : isText ? code`trim().` : code`toReversed().`;
    if (type === INTEGER) return fitting(Fit.Loose, narrowing`${receiver}?.${step}length`);
    if (type !== BOOLEAN) return narrowing`${receiver}?.${step}slice(${bounds(inner)})`;
    return narrowing`${receiver}?.${step}${isText ? code`includes(${inner.any(STRING)})` : code`some(${test()})`}`;
  }, 3),
};
