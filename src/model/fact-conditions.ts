import type { Catalog } from "./catalog.js";
import { CEL_SCHEMA, type CelCondition } from "./cel.js";
import { schemaProblem } from "./conform.js";
import { canonicalJson, isRecord, jsonProblem, kindOf, unknownKey } from "./json.js";
import type { Holder, JsonObject } from "./model.js";
import { type Problem, under } from "./problem.js";
import { partViews, sendable } from "./sending.js";
import { quote, suggest } from "./suggest.js";

/** A declared condition, with the values that one fact gives it. */
export type DeclaredCondition = { readonly name: string; readonly values: JsonObject };

export type FactCondition = DeclaredCondition | CelCondition;

/** Of the conditions that are our own copies. Many facts may carry one long condition, which is then read once. */
const texts = new WeakMap<object, string>();

/** Equal conditions have equal text. */
export function conditionText(condition: FactCondition): string {
  return texts.get(condition) ?? canonicalJson(condition);
}

export function parseCondition(condition: unknown, catalog?: Catalog): FactCondition | Problem {
  if (!isRecord(condition)) return { path: [], message: `Expected { name, values }, but got ${kindOf(condition)}.` };
  if ("expression" in condition) return parseCel(condition);
  const { name, values: given = {} } = condition;
  const notJson = jsonProblem(condition);
  const [declared, schemas] = [notJson && catalog?.condition(name as string), catalog?.model.schemas];
  const sent = declared && sendable(given, partViews(declared, "values", schemas), schemas, "fact");
  const values = sent ? sent.value : given;
  const problem =
    unknownKey(condition, ["name", "values"]) ?? (sent ? sent.problem && under(["values"], sent.problem) : notJson);
  if (problem) return problem;
  if (typeof name !== "string") return { path: ["name"], message: `Expected a name, but got ${kindOf(name)}.` };
  if (!isRecord(values)) return { path: ["values"], message: `Expected an object, but got ${kindOf(values)}.` };
  // A copy with sorted keys, so that equal conditions have equal text, and the caller cannot change a stored one.
  return { name, values: JSON.parse(canonicalJson(values)) as JsonObject };
}

function parseCel(condition: Record<string, unknown>): CelCondition | Problem {
  if (texts.has(condition)) return condition as CelCondition;
  if (condition.clauses === undefined) {
    const hint = "Write it through rolesmith serve or rolesmith import iam, which add its clauses.";
    return { path: ["expression"], message: "This CEL expression has not been compiled.", hint };
  }
  const problem = jsonProblem(condition) ?? schemaProblem(condition, CEL_SCHEMA, []);
  if (problem) return problem;
  const text = canonicalJson(condition);
  const copy = JSON.parse(text) as CelCondition;
  texts.set(copy, text);
  return copy;
}

/** `holders` are those of the role that fit the fact's subject. CEL may narrow any fact that needs no condition. */
export function conditionProblem(
  catalog: Catalog,
  holders: readonly Holder[],
  condition: FactCondition | undefined,
): Problem | undefined {
  if (holders.some((holder) => holder.condition === condition?.name)) {
    if (condition?.name === undefined) return undefined;
    const problem = schemaProblem(condition.values, catalog.condition(condition.name)!.values, catalog.model.schemas);
    return problem && under(["condition", "values"], problem);
  }
  const names = holders.flatMap((holder) => holder.condition ?? []);
  if (condition?.name === undefined)
    return { path: [], message: `This fact must carry the condition ${names.map(quote).join(" or ")}.` };
  return {
    path: ["condition", "name"],
    message: `This fact cannot carry the condition ${quote(condition.name)}.`,
    hint:
      names.length > 0 ? suggest(condition.name, names) : "Permit it in the policy with provided(holder, condition).",
  };
}

/** What a condition's function is given. */
export function conditionInput(
  { subject, resource, context = {} }: { subject?: string; resource?: string; context?: object },
  values: JsonObject,
  on?: string,
): object {
  return { subject, resource, on, context, values, params: { ...context, ...values } };
}
