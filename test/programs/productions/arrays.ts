import { shuffled } from "../generate/pools.js";
import { randomType } from "../generate/random-type.js";
import type { Scope } from "../generate/scope.js";
import { around, code, Fit, fitting, list, type Node } from "../generate/tree.js";
import {
  arrayOf,
  BOOLEAN,
  isList,
  membersOf,
  optional,
  STRING,
  tupleOf,
  type Type,
  type TypeOf,
  unionOf,
  UNKNOWN,
  without,
} from "../generate/types.js";
import { callback } from "./callbacks.js";
import { constant, fixed } from "./constants.js";
import { somePrimitive } from "./logic.js";
import { counts } from "./numbers.js";
import { gives, givesKind, givesOptional, type Table } from "./production.js";
import { rankOf } from "./ranks.js";
import { bounds, position } from "./text.js";

export function someItem(s: Scope): Type {
  const type = s.someType(
    ({ kind }) => kind === "array",
    (draft) => arrayOf(randomType(draft, 1)),
  );
  return (type as TypeOf<"array">).item;
}

/** `items.method(callback)`, where the callback is a test unless it `returns` something. */
function each(s: Scope, method: string, item: Type, returns?: Type): Node {
  const items = s.operand(arrayOf(item));
  const given = callback(s, { item, returns, isInferred: items.fit === Fit.Exact });
  // TypeScript takes a test of a union's members for a type predicate.
  const mayNarrow = item.kind === "union" || item === UNKNOWN || item === BOOLEAN;
  const fit = returns ? given.fit : mayNarrow ? Fit.Operand : items.fit;
  return fitting(fit === Fit.Exact ? fit : Fit.Operand, code`${items}.${method}(${given})`);
}

function search(s: Scope, method: string): Node {
  const item = somePrimitive(s);
  return code`${s.wide(arrayOf(item))}.${method}(${s.any(item)})`;
}

function same(s: Scope, type: Type, call: () => Node): Node {
  const items = s.state.need > Fit.Operand ? s.alike(type) : s.operand(type);
  return fitting(items.fit, code`${items}.${call()}`);
}

/** Flattening would go on into such items. */
const mayBeList = (item: Type): boolean => item === UNKNOWN || membersOf(item).some(isList);
const itemOrItems = (s: Scope, item: Type): Type =>
  mayBeList(item) || s.random.chance(0.7) ? arrayOf(item) : unionOf(item, arrayOf(item));
const found = (node: Node): Node => fitting(node.fit === Fit.Exact ? Fit.Exact : Fit.Loose, node);

export const ARRAYS: Table = {
  length: counts((s) => code`${s.operand(arrayOf(someItem(s)))}.length`, 2.5),
  some: gives(BOOLEAN, (s) => fitting(Fit.Exact, each(s, "some", someItem(s))), 4),
  every: gives(BOOLEAN, (s) => fitting(Fit.Exact, each(s, "every", someItem(s))), 3),
  find: givesOptional((s, item) => found(each(s, "find", item)), 2.5),
  findLast: givesOptional((s, item) => {
    const given = callback(s, { item, isInferred: false, isUnordered: true });
    return fitting(Fit.Loose, code`${s.operand(arrayOf(item))}.findLast(${given})`);
  }),
  sortByKey: givesKind(
    "array",
    (s, type) => {
      const [items, key] = [s.exact(type), rankOf(s, type.item)];
      const [first, second] = shuffled(s.random, ["a", "b"]) as [string, string];
      const order = code`(a, b) => ${key(first)} - ${key(second)}`;
      return s.random.chance(0.5) ? code`${items}.toSorted(${order})` : code`[...${items}].sort(${order})`;
    },
    1.5,
  ),
  findIndex: counts((s) => each(s, "findIndex", someItem(s)), 1.5),
  filter: givesKind("array", (s, { item }) => each(s, "filter", item), 4),
  filterPresent: givesKind(
    "array",
    (s, { item }) => {
      if (item === UNKNOWN) return undefined;
      return fitting(Fit.Operand, code`${s.exact(arrayOf(optional(item)))}.filter((it) => it !== undefined)`);
    },
    0.5,
  ),
  map: givesKind("array", (s, { item }) => each(s, "map", someItem(s), item), 4),
  flatMap: givesKind(
    "array",
    (s, { item }) => fitting(Fit.Operand, each(s, "flatMap", someItem(s), itemOrItems(s, item))),
    1.5,
  ),
  flat: givesKind("array", (s, { item }) => code`${s.exact(arrayOf(itemOrItems(s, item)))}.flat()`),
  includes: gives(BOOLEAN, (s) => search(s, "includes"), 4),
  indexOf: counts((s) => search(s, "indexOf")),
  setHas: gives(BOOLEAN, (s) => {
    const item = without(somePrimitive(s), "undefined");
    const set = constant(s, code` = new Set<${item.text}>(${fixed(s, arrayOf(item))})`);
    return code`${set}.has(${s.operand(item)})`;
  }),
  at: givesOptional((s, item) => found(same(s, arrayOf(item), () => code`at(${position(s)})`)), 1.5),
  slice: givesKind("array", (s, type) => same(s, type, () => code`slice(${bounds(s)})`), 1.5),
  concat: givesKind("array", (s, type) => {
    const more = s.random.several(0, 2, () => s.any(itemOrItems(s, type.item)));
    return code`${s.exact(type)}.concat(${list(more)})`;
  }),
  join: gives(
    STRING,
    (s) =>
      code`${s.operand(arrayOf(STRING))}.join(${list(s.random.several(0, 1, () => s.any(s.random.pick([STRING, optional(STRING)]))))})`,
    2,
  ),
  toReversed: givesKind("array", (s, type) => same(s, type, () => code`toReversed()`), 0.7),
  reverseCopy: givesKind("array", (s, type) => same(s, type, () => code`slice().reverse()`), 0.4),
  toSorted: gives(arrayOf(STRING), (s, type) => same(s, type, () => code`toSorted()`), 1.5),
  sortCopy: gives(arrayOf(STRING), (s, type) => code`[...${s.exact(type)}].sort()`, 0.8),
  newSetHas: gives(
    BOOLEAN,
    (s) => {
      const item = somePrimitive(s);
      return code`new Set(${s.exact(arrayOf(item))}).has(${s.operand(item)})`;
    },
    0.4,
  ),
  tupleAsArray: givesKind("array", (s, { item }) => around(s.exact(tupleOf([item, item])), Fit.Loose), 0.4),
};
