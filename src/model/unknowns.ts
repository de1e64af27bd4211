import type { UnknownCondition } from "./answers.js";
import type { Catalog } from "./catalog.js";
import type { ConditionDef } from "./code.js";
import { schemaProblem } from "./conform.js";
import { isRecord } from "./json.js";
import { type Path, pathText, type Problem, under } from "./problem.js";
import { resolveSchema, type Schema } from "./schema.js";
import { closest, quote } from "./suggest.js";

/** An unknown condition as an engine reports it: its name or CEL expression, and the keys of its fact's values. */
export interface Unknown {
  readonly condition: string;
  readonly given: readonly string[];
}

/** All that CEL reads of a context. Without a time it takes the present one. */
export const CEL_CONTEXT = optionally("request", optionally("time", { kind: "string", format: "instant" }));

function optionally(name: string, schema: Schema): Schema {
  return { kind: "object", fields: [{ name, schema, optional: true }] };
}

function contextParts({ input }: ConditionDef): { name: string; schema: Schema }[] {
  return input.fields.filter(({ name }) => name === "context" || name === "params");
}

/** The shape that each reader of the context expects of it. */
export function contextSchemas({ model }: Catalog): Schema[] {
  return [CEL_CONTEXT, ...(model.conditions ?? []).flatMap(contextParts).map(({ schema }) => schema)];
}

/** The same, one key further in. None means that nothing reads that key. */
export function schemasAt(catalog: Catalog, schemas: readonly Schema[], key: string): Schema[] {
  return schemas.flatMap((given): Schema[] => {
    const schema = resolveSchema(given, catalog.model.schemas);
    if (schema.kind === "union") return schemasAt(catalog, schema.members, key);
    if (schema.kind === "object")
      return [schema.fields.find(({ name }) => name === key)?.schema ?? schema.others ?? []].flat();
    return schema.kind === "record" ? [schema.values] : schema.kind === "json" ? [schema] : [];
  });
}

/** Says of each condition, once, which fields of the context left it unknown. */
export function describeUnknowns(
  catalog: Catalog,
  found: readonly Unknown[],
  context: object = {},
): UnknownCondition[] {
  return [...new Set(found.map(({ condition }) => condition))].sort().map((condition) => {
    const problems = found.flatMap((one) => (one.condition === condition ? problemsOf(catalog, one, context) : []));
    const byField = new Map(problems.map((problem) => [pathText(problem.path), problem]));
    return { condition, problems: [...byField.keys()].sort().map((field) => byField.get(field)!) };
  });
}

/** What a list adds to itself. A complete one adds nothing. */
export function unknownField(
  catalog: Catalog,
  found: readonly Unknown[],
  context?: object,
): { unknown?: UnknownCondition[] } {
  return found.length > 0 ? { unknown: describeUnknowns(catalog, found, context) } : {};
}

function problemsOf(catalog: Catalog, { condition, given }: Unknown, context: object): Problem[] {
  const { schemas } = catalog.model;
  const [faults, absences]: [Problem[], Problem[]] = [[], []];

  function visit(value: unknown, wanted: Schema, readers: Schema[], path: Path, skipped: readonly string[] = []): void {
    const schema = resolveSchema(wanted, schemas);
    if (schema.kind !== "object" || !isRecord(value)) {
      const problem = schemaProblem(value, schema, schemas);
      return void (problem && faults.push(under(path, problem)));
    }
    const unread = Object.keys(value).filter((key) => schemasAt(catalog, readers, key).length === 0);
    for (const { name, schema: inner, optional } of schema.fields) {
      if (skipped.includes(name)) continue;
      const field = Object.hasOwn(value, name) ? value[name] : undefined;
      const slip = field === undefined ? closest(name, unread) : undefined;
      if (slip !== undefined) {
        const [message, hint] = [`Unknown key ${quote(slip)}.`, `Did you mean ${quote(name)}?`];
        (optional ? absences : faults).push({ path: [...path, slip], message, hint });
      } else if (field === undefined && optional) absences.push({ path: [...path, name], message: "It is missing." });
      else visit(field, inner, schemasAt(catalog, readers, name), [...path, name]);
    }
    for (const key of schema.others ? Object.keys(value) : [])
      if (!schema.fields.some(({ name }) => name === key)) visit(value[key], schema.others!, [], [...path, key]);
  }

  const declared = catalog.condition(condition);
  for (const { name, schema } of declared ? contextParts(declared) : [{ name: "context", schema: CEL_CONTEXT }])
    visit(context, schema, contextSchemas(catalog), ["context"], name === "params" ? given : []);
  // Given well-typed input, a function that has no answer may have required a field that is optional.
  return faults.length > 0 ? faults : absences;
}
