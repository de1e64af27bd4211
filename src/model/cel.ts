import { oneOf, type Schema } from "./schema.js";

/** One test of the request. A time is in milliseconds since 1970, and `in` takes a list of strings. */
export type CelTest = {
  readonly attribute: "request.time" | "resource.name" | "resource.type" | "resource.service";
  readonly operator: "==" | "<" | ">" | "in" | "startsWith" | "endsWith";
  readonly value: string | number | readonly string[];
  readonly not?: true;
};

/** A CEL expression in a form that Rego can walk without recursion: true when every test of some clause is. */
export type CelCondition = {
  readonly expression: string;
  readonly title?: string;
  readonly description?: string;
  readonly clauses: readonly (readonly CelTest[])[];
  readonly name?: undefined;
};

const TEXT: Schema = { kind: "string" };
const ON_RESOURCE = oneOf("resource.name", "resource.type", "resource.service");

function testSchema(attribute: Schema, operator: Schema, value: Schema): Schema {
  const fields = Object.entries({ attribute, operator, value }).map(([name, schema]) => ({ name, schema }));
  return { kind: "object", closed: true, fields: [...fields, { name: "not", schema: oneOf(true), optional: true }] };
}

const TEST: Schema = {
  kind: "union",
  members: [
    testSchema(oneOf("request.time"), oneOf("==", "<", ">"), { kind: "number", integer: true }),
    testSchema(ON_RESOURCE, oneOf("==", "startsWith", "endsWith"), TEXT),
    testSchema(ON_RESOURCE, oneOf("in"), { kind: "array", items: TEXT }),
  ],
};

export const CEL_SCHEMA: Schema = {
  kind: "object",
  closed: true,
  fields: [
    { name: "expression", schema: TEXT },
    { name: "title", schema: TEXT, optional: true },
    { name: "description", schema: TEXT, optional: true },
    { name: "clauses", schema: { kind: "array", items: { kind: "array", items: TEST } } },
  ],
};
