import { isRecord } from "../../src/model/json.js";
import type { Model } from "../../src/model/model.js";
import { resolveSchema, type Schema } from "../../src/model/schema.js";
import { JUNK } from "../../src/samples/pools.js";

/** Whether a damaged sample still has its type. Apart from the product's own check, which is under test. */
export function fitsIn(model: Model, value: unknown, given: Schema): boolean {
  const fits = (inner: unknown, part: Schema) => fitsIn(model, inner, part);
  const schema = resolveSchema(given, model.schemas);
  switch (schema.kind) {
    case "json":
      return value !== undefined;
    case "null":
      return value === null;
    case "boolean":
      return typeof value === "boolean";
    case "literal":
      return value === schema.value;
    case "string":
      return typeof value === "string" && !(schema.format && schema.format !== "pattern" && JUNK.includes(value));
    case "number":
      return schema.integer ? Number.isSafeInteger(value) : typeof value === "number";
    case "array":
      return (
        Array.isArray(value) &&
        !(schema.nonEmpty && value.length === 0) &&
        value.every((item) => fits(item, schema.items))
      );
    case "tuple":
      return (
        Array.isArray(value) &&
        value.length === schema.items.length &&
        schema.items.every((item, at) => fits(value[at], item))
      );
    case "record":
      return isRecord(value) && Object.values(value).every((item) => fits(item, schema.values));
    case "union":
      return schema.members.some((member) => fits(value, member));
    case "object":
      return (
        isRecord(value) &&
        !(schema.closed && Object.keys(value).some((key) => !schema.fields.some(({ name }) => name === key))) &&
        schema.fields.every((field) =>
          Object.hasOwn(value, field.name) ? fits(value[field.name], field.schema) : field.optional,
        )
      );
  }
}
