import { createHash } from "node:crypto";
import { BUILTINS } from "../../builtins/index.js";
import type { ConditionDef, RuleDef } from "../../model/code.js";
import { canonicalJson, isRecord } from "../../model/json.js";
import type { Model } from "../../model/model.js";
import { resolveSchema, type Schema } from "../../model/schema.js";
import { checkedCode } from "../../proof/index.js";

function digest(value: unknown): string {
  return createHash("sha256").update(canonicalJson(value)).digest("base64");
}

/** Equal for two rules or conditions that differ at most in names, places and the order of declarations. */
export function fingerprint(model: Model, entry: RuleDef | ConditionDef): string {
  // Checked code, in which more spellings of one meaning are alike.
  const checked = checkedCode(model, [entry]);
  const functions = new Map<string, string>();

  function ofFunction(wanted: string): string {
    const { params, body } = checked.functions.find((candidate) => candidate.name === wanted)!;
    const numbers = new Map(params.map((param, position) => [param, position]));
    const numberOf = (variable: string): number =>
      numbers.get(variable) ?? numbers.set(variable, numbers.size).size - 1;
    const plain = (code: unknown): unknown => {
      if (Array.isArray(code)) return code.map(plain);
      if (!isRecord(code) || code.kind === "literal") return code;
      const named = code.name as string;
      if (code.kind === "constant")
        return { kind: "literal", value: model.constants!.find((constant) => constant.name === named)!.value };
      const renamed = {
        at: undefined,
        form: undefined,
        ...((code.kind === "variable" || code.kind === "let") && { name: numberOf(named) }),
        ...(code.kind === "each" && {
          item: numberOf(code.item as string),
          index: code.index && numberOf(code.index as string),
        }),
        ...(code.kind === "call" && { name: functions.get(named) ?? ofFunction(named) }),
        ...(code.kind === "builtin" &&
          BUILTINS.get(named)?.reads.includes("statements") && { roles: statementRoles(model) }),
      };
      return {
        ...Object.fromEntries(
          Object.entries(code).map(([key, part]) => [key, key in renamed ? undefined : plain(part)]),
        ),
        ...renamed,
      };
    };
    functions.set(wanted, digest(plain(body)));
    return functions.get(wanted)!;
  }

  return digest([
    ofFunction(entry.function),
    checked.finishes.get(entry)!.checkBoolean,
    plainSchema(model, entry.input),
  ]);
}

function statementRoles({ statements }: Model): unknown {
  const sorted = (items: readonly unknown[]): string[] => [...new Set(items.map(canonicalJson))].sort();
  return sorted(
    (statements?.roles ?? []).map(({ name, statements: list }) => [
      name,
      sorted(list.map(({ effect, actions, resources }) => [effect, sorted(actions), sorted(resources)])),
    ]),
  );
}

function plainSchema(model: Model, given: Schema): unknown {
  const schema = resolveSchema(given, model.schemas);
  const inner = (part: Schema): string => digest(plainSchema(model, part));
  if (schema.kind === "object")
    return {
      ...schema,
      fields: schema.fields.map((field) => canonicalJson({ ...field, schema: inner(field.schema) })).sort(),
      others: schema.others && inner(schema.others),
    };
  if (schema.kind === "union") return schema.members.map(inner).sort();
  if (schema.kind === "array" || schema.kind === "tuple") return { ...schema, items: [schema.items].flat().map(inner) };
  return schema.kind === "record" ? { values: inner(schema.values) } : schema;
}
