/** The shape of a JSON value, read from a TypeScript type. */
export type Schema =
  | { readonly kind: "json" | "null" | "boolean" }
  /** dates.ts says how JSON spells one. */
  | { readonly kind: "date" }
  | { readonly kind: "string"; readonly format?: Format }
  | { readonly kind: "number"; readonly integer?: true }
  | { readonly kind: "literal"; readonly value: string | number | boolean }
  | { readonly kind: "array"; readonly items: Schema; readonly nonEmpty?: true }
  | { readonly kind: "tuple"; readonly items: readonly Schema[] }
  | { readonly kind: "record"; readonly values: Schema }
  | ObjectSchema
  | { readonly kind: "union"; readonly members: readonly Schema[] }
  | { readonly kind: "named"; readonly name: string };

export type Format = "instant" | "duration" | "address" | "range" | "pattern";

export interface ObjectSchema {
  readonly kind: "object";
  readonly fields: readonly Field[];
  /** Refuses other keys. As in TypeScript, they are otherwise ignored. */
  readonly closed?: true;
  /** What any other key holds, by an index signature. */
  readonly others?: Schema;
}

export interface Field {
  readonly name: string;
  readonly schema: Schema;
  readonly optional?: true;
}

export interface NamedSchema {
  readonly name: string;
  readonly schema: Schema;
}

export type ResolvedSchema = Exclude<Schema, { kind: "named" }>;

// A rule's input is checked on every call, so each name is looked up only once.
const resolved = new WeakMap<Schema, ResolvedSchema>();

export function resolveSchema(schema: Schema, named: readonly NamedSchema[] = []): ResolvedSchema {
  if (schema.kind !== "named") return schema;
  const known = resolved.get(schema);
  if (known) return known;
  const found = resolveSchema(named.find(({ name }) => name === schema.name)!.schema, named);
  resolved.set(schema, found);
  return found;
}

/** The schemas one level down. */
export function schemasIn(schema: ResolvedSchema): readonly Schema[] {
  if (schema.kind === "object") return [...schema.fields.map((field) => field.schema), schema.others ?? []].flat();
  if (schema.kind === "union") return schema.members;
  return "items" in schema ? [schema.items].flat() : "values" in schema ? [schema.values] : [];
}

/** The literal values that a schema admits, if it admits nothing else. */
export function literalsOf(schema: Schema): (string | number | boolean)[] | undefined {
  const members = schema.kind === "union" ? schema.members : [schema];
  return members.every((member) => member.kind === "literal") ? members.map(({ value }) => value) : undefined;
}

export function oneOf(...values: readonly (string | number | true)[]): Schema {
  return { kind: "union", members: values.map((value) => ({ kind: "literal", value })) };
}
