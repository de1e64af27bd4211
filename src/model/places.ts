import { type NamedSchema, type ResolvedSchema, resolveSchema, type Schema } from "./schema.js";

/** All that the members of a type's unions say of one place in a value. */
export type Place = readonly ResolvedSchema[];

type Named = readonly NamedSchema[] | undefined;

/** What an object's type says of a key that it leaves out. */
export const UNDECLARED: ResolvedSchema = { kind: "json" };

export function placeOf(given: Schema, named: Named): Place {
  const schema = resolveSchema(given, named);
  return schema.kind === "union" ? schema.members.flatMap((member) => placeOf(member, named)) : [schema];
}

/** One step in: to a list's position or an object's key. -1 and null stand for those that no member names. */
export function placeAt(place: Place, key: number | string | null, named: Named): Place {
  const inside = (schema: ResolvedSchema): Schema | undefined => {
    if (schema.kind === "json") return schema;
    if (typeof key === "number")
      return schema.kind === "array" ? schema.items : schema.kind === "tuple" ? schema.items[key] : undefined;
    if (schema.kind === "record") return schema.values;
    if (schema.kind !== "object") return undefined;
    return schema.fields.find(({ name }) => name === key)?.schema ?? schema.others ?? UNDECLARED;
  };
  return [...new Set(place.map(inside).flatMap((schema) => (schema ? placeOf(schema, named) : [])))];
}

/** The keys that some member names, and then null. */
export function keysOf(place: Place): (string | null)[] {
  const names = place.flatMap((schema) => (schema.kind === "object" ? schema.fields.map(({ name }) => name) : []));
  return [...new Set(names), null];
}

/** The positions that some tuple has, and then -1. */
export function positionsOf(place: Place): number[] {
  return [...new Set(place.flatMap((schema) => (schema.kind === "tuple" ? [...schema.items.keys()] : []))), -1];
}
