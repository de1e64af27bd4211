import type { RuleDef } from "../model/code.js";
import { schemaProblem } from "../model/conform.js";
import { isRecord, kindOf } from "../model/json.js";
import type { Model } from "../model/model.js";
import type { Problem } from "../model/problem.js";
import { sendable, viewOf } from "../model/sending.js";
import { quote, suggest } from "../model/suggest.js";

export function findRule({ rules }: Model, name: unknown): RuleDef | undefined {
  return rules?.find((rule) => rule.name === name);
}

export function unknownRule({ name: policy, rules = [] }: Model, name: unknown): Problem {
  if (typeof name !== "string") return { path: [], message: `Expected a name, but got ${kindOf(name)}.` };
  const names = rules.map((rule) => rule.name);
  return { path: [], message: `${policy} has no rule ${quote(name)}.`, hint: suggest(name, names) };
}

export function inputProblem(model: Model, rule: RuleDef, input: unknown): Problem | undefined {
  const { value, problem } = sendable(input, [viewOf(rule, model.schemas)], model.schemas, "json");
  return problem ?? schemaProblem(value, rule.input, model.schemas);
}

/** Whether the problem is a key that stands where a missing one, spelt much like it, should. */
export function isMisspelling({ path, message, hint = "" }: Problem, input: unknown): boolean {
  const [, meant] = /^Did you mean (".*")\?$/.exec(hint) ?? [];
  if (meant === undefined || !message.startsWith("Unknown key")) return false;
  const parent = path.slice(0, -1).reduce((value, step) => (value as Record<string, unknown>)[step], input);
  return isRecord(parent) && !Object.hasOwn(parent, JSON.parse(meant) as string);
}
