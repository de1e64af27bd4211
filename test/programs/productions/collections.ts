import { randomMap, randomMember, randomSet } from "../generate/random-type.js";
import type { Scope } from "../generate/scope.js";
import { code, list, type Node, operator } from "../generate/tree.js";
import {
  arrayOf,
  BOOLEAN,
  isCollection,
  isPrimitive,
  mapOf,
  setOf,
  STRING,
  tupleOf,
  type Type,
  type TypeOf,
  UNKNOWN,
  optional,
} from "../generate/types.js";
import { counts } from "./numbers.js";
import { gives, givesKind, givesOptional, type Table } from "./production.js";

export type Collection = TypeOf<"set" | "map">;

export function someCollection(s: Scope): Collection {
  return s.someType(isCollection, (draft) =>
    draft.random.chance(0.5) ? randomSet(draft) : randomMap(draft),
  ) as Collection;
}

export const keyOf = (type: Collection): Type => (type.kind === "map" ? type.key : type.item);

/** What going through it gives. */
export const entryOf = (type: Collection): Type => (type.kind === "map" ? tupleOf([type.key, type.item]) : type.item);

function mapWith(s: Scope, item: Type): TypeOf<"map"> {
  const known = s.place(({ type }) => type.kind === "map" && type.item.text === item.text);
  return (known?.type ?? mapOf(randomMember(s.draft), item)) as TypeOf<"map">;
}

/** Something that can be gone through, and is no array. */
function iterable(s: Scope, item: Type): Node {
  if (item === STRING && s.random.chance(0.25)) return s.operand(STRING);
  if (item.kind === "tuple" && item.items.length === 2 && isPrimitive(item.items[0]!))
    return code`${s.exact(mapOf(item.items[0]!, item.items[1]!))}${s.random.pick(["", ".entries()"])}`;
  if (!isPrimitive(item) || s.random.chance(0.25)) return code`${s.exact(mapWith(s, item))}.values()`;
  if (s.random.chance(0.3)) return code`${s.exact(mapOf(item, s.someType()))}.keys()`;
  return code`${s.exact(setOf(item))}${s.random.pick(["", "", ".values()", ".keys()"])}`;
}

export const COLLECTION_LITERALS: Table = {
  setLiteral: givesKind(
    "set",
    (s, { text, item }) => code`new ${text}([${list(s.random.several(0, 3, () => s.any(item)))}])`,
    3,
  ),
  mapLiteral: givesKind(
    "map",
    (s, { text, key, item }) =>
      code`new ${text}([${list(s.random.several(0, 3, () => code`[${s.any(key)}, ${s.any(item)}]`))}])`,
    3,
  ),
};

export const COLLECTIONS: Table = {
  newSet: givesKind(
    "set",
    (s, type) => {
      const source = s.random.pick([arrayOf(type.item), arrayOf(type.item), optional(arrayOf(type.item)), type]);
      return code`new ${type.text}(${s.any(source)})`;
    },
    6,
  ),
  newMap: givesKind(
    "map",
    (s, type) => code`new ${type.text}(${s.any(s.random.chance(0.8) ? arrayOf(entryOf(type)) : type)})`,
    6,
  ),
  collectionHas: gives(
    BOOLEAN,
    (s) => {
      const type = someCollection(s);
      return code`${s.exact(type)}.has(${s.any(keyOf(type))})`;
    },
    1.5,
  ),
  mapGet: givesOptional((s, item) => {
    const type = mapWith(s, item);
    return code`${s.exact(type)}.get(${s.any(type.key)})`;
  }, 1.5),
  size: counts((s) => code`${s.exact(someCollection(s))}.size`, 0.7),
  listOfIterable: givesKind(
    "array",
    (s, { item }) => {
      const items = iterable(s, item);
      return s.random.chance(0.7) ? code`[...${items}]` : code`Array.from(${items})`;
    },
    1.2,
  ),
  instanceOf: gives(
    BOOLEAN,
    (s) => operator`(${s.any(UNKNOWN)} as unknown) instanceof ${s.random.pick(["Date", "Set", "Map", "Array"])}`,
    0.3,
  ),
};
