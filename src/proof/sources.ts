import {
  A_BOOLEAN,
  A_DATE,
  A_NUMBER,
  A_TEXT,
  ANY_JSON,
  exactly,
  listOf,
  NOTHING,
  objectOf,
  type Possible,
  tupleOf,
} from "../builtins/possible.js";
import type { Json } from "../model/model.js";
import { type NamedSchema, resolveSchema, type Schema } from "../model/schema.js";

/** What looking at a constant proves. */
export function ofValue(value: Json): Possible {
  if (typeof value !== "object" || value === null) return exactly(value);
  if (Array.isArray(value)) return tupleOf(value.map(ofValue));
  return objectOf(
    Object.entries(value).map(([key, field]) => [key, { holds: ofValue(field), optional: false }]),
    NOTHING,
  );
}

/** What an input's check proves. It says nothing of the keys that the schema leaves out. */
export function ofSchema(given: Schema, named?: readonly NamedSchema[], known = new Map<Schema, Possible>()): Possible {
  const schema = resolveSchema(given, named);
  const inner = (part: Schema): Possible => ofSchema(part, named, known);
  const read = (): Possible => {
    switch (schema.kind) {
      case "json":
        return ANY_JSON;
      case "null":
        return exactly(null);
      case "boolean":
        return A_BOOLEAN;
      case "string":
        return A_TEXT;
      case "number":
        return A_NUMBER;
      case "date":
        return A_DATE;
      case "literal":
        return exactly(schema.value);
      case "array":
        return listOf(inner(schema.items));
      case "tuple":
        return tupleOf(schema.items.map(inner));
      case "record":
        return objectOf([], inner(schema.values));
      case "union":
        return schema.members.flatMap(inner);
      case "object":
        return objectOf(
          schema.fields.map((field) => [field.name, { holds: inner(field.schema), optional: field.optional ?? false }]),
          schema.closed ? NOTHING : inner(schema.others ?? { kind: "json" }),
        );
    }
  };
  if (!known.has(schema)) known.set(schema, read());
  return known.get(schema)!;
}
