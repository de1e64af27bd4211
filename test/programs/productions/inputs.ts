import type { Random } from "../../support/random.js";
import { someKey } from "../generate/pools.js";
import { randomPrimitive } from "../generate/random-type.js";
import type { Scope } from "../generate/scope.js";
import { code, Fit, fitting, operator } from "../generate/tree.js";
import {
  accessText,
  arrayOf,
  has,
  isJson,
  isNullish,
  isOptional,
  objectOf,
  type Type,
  unionOf,
} from "../generate/types.js";
import { givesKind, givesOptional, type Table, where } from "./production.js";
import { key } from "./records.js";

class Decimal {
  readonly digits = [1n];

  toFixed(): string {
    return "1";
  }
}

const FOREIGN: readonly (readonly [text: string, sample: unknown])[] = [
  ["bigint", 2n ** 70n],
  ["{ toFixed(): string }", new Decimal()],
  ["Uint8Array", new Uint8Array(2)],
  ["Map<string, bigint>", new Map([["a", 1n]])],
  ["() => void", () => {}],
  ["{ total: bigint }[]", [{ total: 1n }]],
];

/** A type that JSON lacks, for a field that nothing reads. */
export function someForeign(random: Random): Type {
  const [text, sample] = random.pick(FOREIGN);
  return { kind: "foreign", text, sample, isUndeclared: random.chance(0.4) };
}

/** As a database gives it: with one field to read, and one that must be left alone. */
function rowWith(s: Scope, type: Type): [row: Type, access: string] {
  const name = someKey(s.random);
  const row = objectOf([
    { name, type },
    { name: "unread", type: someForeign(s.random) },
  ]);
  return [{ ...row, isInstance: s.random.chance(0.3) }, accessText(name)];
}

/** An input with an index signature beside a named field. */
function indexed(s: Scope, named: Type, others: Type) {
  const name = someKey(s.random);
  const suits = isJson(others) && !isOptional(others);
  const place = suits ? s.reserved(objectOf([{ name, type: named }], others)) : undefined;
  return place && { whole: place.text, field: place.text + accessText(name) };
}

const oneMember = (s: Scope, type: Type): Type => (type.kind === "union" ? s.random.pick(type.members) : type);

export const INPUTS: Table = {
  fieldOfRow: where(
    (type) => !isNullish(type),
    (s, type) => {
      const [row, access] = rowWith(s, type);
      const place = s.reserved(row);
      return place && code`${place.text}${access}`;
    },
    0.3,
  ),
  fieldOfRows: givesKind(
    "array",
    (s, { item }) => {
      const [row, access] = rowWith(s, item);
      const place = s.reserved(arrayOf(row));
      return place && code`${place.text}.map((it) => it${access})`;
    },
    0.5,
  ),
  fieldBesideIndex: where(
    (type) => !isNullish(type) && !has(type, "object"),
    (s, type) => {
      const input = indexed(s, type, unionOf(type, randomPrimitive(s.draft)));
      return input && code`${input.field}`;
    },
    0.2,
  ),
  indexBesideField: givesOptional((s, item) => {
    const input = indexed(s, oneMember(s, item), item);
    return input && fitting(Fit.Loose, code`${input.whole}[${key(s)}]`);
  }),
  indexedAsRecord: givesKind(
    "record",
    (s, type) => {
      const input = indexed(s, oneMember(s, type.item), type.item);
      return input && operator`${input.whole} as ${type.text}`;
    },
    2,
  ),
};
