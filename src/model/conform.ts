import { DATE_TAG, timeSpelt } from "./dates.js";
import { addressBits, rangeBits } from "./helpers/addresses.js";
import { parseDuration, parseInstant } from "./helpers/time.js";
import { isRecord, kindOf, unknownKey } from "./json.js";
import { LIMITS } from "./limits.js";
import { type Problem, under } from "./problem.js";
import { type Format, literalsOf, type NamedSchema, type ObjectSchema, resolveSchema, type Schema } from "./schema.js";
import { closest, quote } from "./suggest.js";

const FORMATS: Record<Format, [example: string, parse: (text: string) => unknown]> = {
  instant: ['an instant such as "2030-01-31T09:00:00Z"', parseInstant],
  duration: ['a duration such as "1h30m"', parseDuration],
  pattern: [
    `a pattern of at most ${LIMITS.patternLength} characters`,
    (text) => text.length <= LIMITS.patternLength || [...text].length <= LIMITS.patternLength || undefined,
  ],
  address: ["an IP address", addressBits],
  range: ['an IP range such as "10.0.0.0/8"', rangeBits],
};

type Named = readonly NamedSchema[] | undefined;

/** The first place where a JSON value does not have a schema's shape. */
export function schemaProblem(value: unknown, given: Schema, named: Named): Problem | undefined {
  const schema = resolveSchema(given, named);
  if (!hasKind(value, schema, named)) return mismatch(value, schema, named);
  switch (schema.kind) {
    case "string":
      return schema.format && FORMATS[schema.format][1](value as string) === undefined
        ? mismatch(value, schema, named)
        : undefined;
    case "array":
      if (schema.nonEmpty && (value as unknown[]).length === 0) return { path: [], message: "The list is empty." };
      return firstProblem((value as unknown[]).entries(), () => schema.items, named);
    case "tuple":
      return firstProblem((value as unknown[]).entries(), (position) => schema.items[position]!, named);
    case "record":
      return firstProblem(
        Object.entries(value as object).filter(([, inner]) => inner !== undefined),
        () => schema.values,
        named,
      );
    case "object":
      return objectProblem(value as Record<string, unknown>, schema, named);
    case "union":
      return unionProblem(value, schema.members, named);
    default:
      return undefined;
  }
}

function hasKind(value: unknown, given: Schema, named: Named): boolean {
  const schema = resolveSchema(given, named);
  switch (schema.kind) {
    case "json":
      return value !== undefined;
    case "null":
      return value === null;
    case "boolean":
    case "string":
      return typeof value === schema.kind;
    case "number":
      return schema.integer ? Number.isSafeInteger(value) : typeof value === "number";
    case "date":
      return timeSpelt(value) !== undefined;
    case "literal":
      return value === schema.value;
    case "array":
      return Array.isArray(value);
    case "tuple":
      return Array.isArray(value) && value.length === schema.items.length;
    case "record":
    case "object":
      return isRecord(value);
    case "union":
      return schema.members.some((member) => hasKind(value, member, named));
  }
}

function firstProblem<Key extends string | number>(
  entries: Iterable<[Key, unknown]>,
  schemaAt: (key: Key) => Schema,
  named: Named,
): Problem | undefined {
  for (const [key, inner] of entries) {
    const problem = schemaProblem(inner, schemaAt(key), named);
    if (problem) return under([key], problem);
  }
  return undefined;
}

/** As the engines see it, which get the value as JSON. */
function own(value: Record<string, unknown>, key: string): unknown {
  return Object.prototype.propertyIsEnumerable.call(value, key) ? value[key] : undefined;
}

function objectProblem(
  value: Record<string, unknown>,
  { fields, closed, others: rest }: ObjectSchema,
  named: Named,
): Problem | undefined {
  const stray =
    closed &&
    unknownKey(
      value,
      fields.map(({ name }) => name),
    );
  if (stray) return stray;
  for (const { name, schema, optional } of fields) {
    const inner = own(value, name);
    const problem = inner === undefined && optional ? undefined : schemaProblem(inner, schema, named);
    if (!problem) continue;
    const others =
      inner === undefined ? Object.keys(value).filter((key) => !fields.some((field) => field.name === key)) : [];
    const misspelt = closest(name, others);
    if (misspelt === undefined) return under([name], problem);
    return { path: [misspelt], message: `Unknown key ${quote(misspelt)}.`, hint: `Did you mean ${quote(name)}?` };
  }
  const isOther = ([key, inner]: [string, unknown]): boolean =>
    inner !== undefined && !fields.some(({ name }) => name === key);
  return rest && firstProblem(Object.entries(value).filter(isOther), () => rest, named);
}

/** Rules a member out by its kind or its tag, before any time goes into checking it or wording its fault. */
function mayBe(value: unknown, given: Schema, named: Named): boolean {
  const schema = resolveSchema(given, named);
  if (!hasKind(value, schema, named)) return false;
  if (schema.kind !== "object") return true;
  for (const { name, schema: inner, optional } of schema.fields) {
    const isTag = !optional && (inner.kind === "literal" || inner.kind === "union");
    if (isTag && !hasKind(own(value as Record<string, unknown>, name), inner, named)) return false;
  }
  return true;
}

/** Reports on the member that the value was meant to be, which its tag field tells. */
function unionProblem(value: unknown, members: readonly Schema[], named: Named): Problem | undefined {
  if (members.some((member) => mayBe(value, member, named) && !schemaProblem(value, member, named))) return undefined;
  const candidates = members
    .map((member) => resolveSchema(member, named))
    .filter((member) => hasKind(value, member, named));
  const objects = candidates.filter((member) => member.kind === "object");
  const tagOf = (member: ObjectSchema, key: string): Schema | undefined =>
    member.fields.find(({ name, schema }) => name === key && literalsOf(schema))?.schema;
  const tag =
    objects.length > 1
      ? objects[0]!.fields.find(({ name }) => objects.every((member) => tagOf(member, name)))?.name
      : undefined;
  if (tag === undefined) return schemaProblem(value, candidates[0]!, named);
  const given = own(value as Record<string, unknown>, tag);
  const meant = objects.find((member) => hasKind(given, tagOf(member, tag)!, named));
  if (meant) return schemaProblem(value, meant, named);
  return under([tag], mismatch(given, { kind: "union", members: objects.map((member) => tagOf(member, tag)!) }, named));
}

function mismatch(value: unknown, schema: Schema, named: Named): Problem {
  const got = isRecord(value) && value[DATE_TAG] === null ? "an invalid Date" : kindOf(value);
  return { path: [], message: `Expected ${[...new Set(wanted(schema, named))].join(" or ")}, but got ${got}.` };
}

function wanted(given: Schema, named: Named): string[] {
  const schema = resolveSchema(given, named);
  switch (schema.kind) {
    case "string":
      return [schema.format ? FORMATS[schema.format][0] : "text"];
    case "number":
      return [schema.integer ? "a whole number" : "a number"];
    case "literal":
      return [JSON.stringify(schema.value)];
    case "tuple":
      return [`a list of ${schema.items.length}`];
    case "union":
      return schema.members.flatMap((member) => wanted(member, named));
    default:
      return [
        {
          json: "a value",
          date: 'a Date (in JSON, text such as "2030-01-31T09:00:00Z")',
          null: "null",
          boolean: "true or false",
          array: "a list",
          record: "an object",
          object: "an object",
        }[schema.kind],
      ];
  }
}
