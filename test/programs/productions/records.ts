import { shuffled, someKey } from "../generate/pools.js";
import { enumeration, randomPrimitive, randomType } from "../generate/random-type.js";
import type { Scope } from "../generate/scope.js";
import { code, Fit, fitting, list, type Node, operator } from "../generate/tree.js";
import {
  accessText,
  arrayOf,
  BOOLEAN,
  canBeInput,
  has,
  INTEGER,
  isNullish,
  mapOf,
  membersOf,
  objectOf,
  recordOf,
  STRING,
  tupleOf,
  type Type,
  type TypeOf,
} from "../generate/types.js";
import { callback } from "./callbacks.js";
import { constant, fixed } from "./constants.js";
import { somePrimitive } from "./logic.js";
import { counts } from "./numbers.js";
import { gives, givesKind, givesOptional, type Table, where } from "./production.js";

/** Only a record that cannot hold undefined may have its keys tested or listed. */
export function someRecord(s: Scope): TypeOf<"record"> {
  const suits = (type: Type) => type.kind === "record" && !has(type.item, "undefined");
  return s.someType(suits, (draft) => recordOf(randomType(draft, 1))) as TypeOf<"record">;
}

export const key = (s: Scope): Node => s.operand(s.random.chance(0.7) ? STRING : INTEGER);

/** Keys, values or entries, perhaps filtered, in an order that what follows must not depend on. */
function listed(s: Scope): { items: Node; item: Type } {
  const type = someRecord(s);
  const [method, item] = s.random.pick([
    ["keys", STRING],
    ["values", type.item],
    ["entries", tupleOf([STRING, type.item])],
  ] as const);
  const items = code`Object.${method}(${s.exact(type)})`;
  return { item, items: s.random.chance(0.3) ? code`${items}.filter(${unordered(s, item)})` : items };
}

const unordered = (s: Scope, item: Type, returns?: Type): Node =>
  callback(s, { item, returns, isInferred: false, isUnordered: true });

export const RECORDS: Table = {
  lookUp: givesOptional((s, item) => code`${s.exact(recordOf(item))}[${key(s)}]`, 3),
  namedLookUp: givesOptional((s, item) => code`${s.exact(recordOf(item))}${accessText(someKey(s.random))}`, 0.7),
  in: gives(
    BOOLEAN,
    (s) => operator`${s.wide(s.random.pick([STRING, STRING, INTEGER]))} in ${s.exact(someRecord(s))}`,
    1.5,
  ),
  hasOwn: gives(BOOLEAN, (s) => code`Object.hasOwn(${s.exact(someRecord(s))}, ${key(s)})`),
  testEntries: gives(
    BOOLEAN,
    (s) => {
      const { items, item } = listed(s);
      return code`${items}.${s.random.pick(["some", "every"])}(${unordered(s, item)})`;
    },
    1.5,
  ),
  valuesInclude: gives(
    BOOLEAN,
    (s) => {
      const item = somePrimitive(s);
      return has(item, "undefined")
        ? undefined
        : code`Object.values(${s.exact(recordOf(item))}).includes(${s.any(item)})`;
    },
    0.5,
  ),
  countEntries: counts((s) => code`${listed(s).items}.length`),
  sortedKeys: gives(arrayOf(STRING), (s) => code`Object.keys(${s.exact(someRecord(s))}).toSorted()`),
  sortedEntries: gives(arrayOf(STRING), (s) => {
    const { items, item } = listed(s);
    return fitting(Fit.Operand, code`${items}.map(${unordered(s, item, STRING)}).toSorted()`);
  }),
  lookUpByChoice: where(
    (type) => !isNullish(type),
    (s, type) => {
      const isKey = (member: Type) => member.kind === "literal" && !(member.value in {});
      const choice = s.someType((other) => other.kind === "union" && other.members.every(isKey));
      const names = membersOf(choice).map((member) => String((member as TypeOf<"literal">).value));
      return code`${s.exact(objectOf(names.map((name) => ({ name, type }))))}[${s.wide(choice)}]`;
    },
    0.5,
  ),
  computedKey: givesKind(
    "record",
    (s, type) => {
      const entry = () => code`[${key(s)}]: ${s.any(type.item)}`;
      const others = s.random.several(0, 2, () => (s.random.chance(0.5) ? entry() : code`...${s.exact(type)}`));
      return fitting(Fit.Loose, operator`{ ${list(shuffled(s.random, [entry(), ...others]))} }`);
    },
    2,
  ),
  fromEntries: givesKind(
    "record",
    (s, { item }) => {
      const keys = s.random.chance(0.8) ? STRING : INTEGER;
      const entries = s.random.pick([arrayOf(tupleOf([keys, item])), mapOf(keys, item)]);
      return code`Object.fromEntries(${s.exact(entries)})`;
    },
    2,
  ),
  constantListing: givesKind("array", (s, { item }) => {
    if (!canBeInput(recordOf(item))) return undefined;
    const table = (of: Type) => constant(s, code`: ${recordOf(of).text} = ${fixed(s, recordOf(of))}`);
    if (item === STRING && s.random.chance(0.6)) return code`Object.keys(${table(randomPrimitive(s.draft))})`;
    if (s.random.chance(0.5)) return code`Object.values(${table(item)})`;
    const of = randomPrimitive(s.draft);
    const given = callback(s, { item: tupleOf([STRING, of]), returns: item, isInferred: true });
    return fitting(Fit.Operand, code`Object.entries(${table(of)}).map(${given})`);
  }),
  enumListing: gives(arrayOf(STRING), (s) => {
    const method = s.random.pick(["keys", "values", "entries"]);
    const text = { values: ".map((it) => String(it))", entries: ".map(([key, it]) => key + it)" }[method];
    return code`Object.${method}(${enumeration(s.draft).text})${text ?? ""}`;
  }),
  constantKeys: gives(
    BOOLEAN,
    (s) => {
      const keys = constant(s, code` = ${fixed(s, recordOf(randomPrimitive(s.draft)))}`);
      const wanted = s.wide(STRING);
      return s.random.chance(0.5)
        ? code`Object.hasOwn(${keys}, ${wanted})`
        : code`Object.keys(${keys}).includes(${wanted})`;
    },
    0.5,
  ),
};
