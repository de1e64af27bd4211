import type { Catalog } from "../model/catalog.js";
import type { RuleDef } from "../model/code.js";
import { type DecisionHook, observed } from "./decisions.js";
import { InputError } from "./errors.js";

export type RuleFunctions<Result> = Record<string, (input?: unknown, options?: unknown) => Result>;

/** One function for each rule. It has no prototype, so a name that is no rule is undefined. */
export function ruleFunctions<Result>(
  catalog: Catalog,
  hook: DecisionHook | undefined,
  run: (rule: RuleDef, input: unknown, options: unknown) => Result,
): RuleFunctions<Result> {
  const functions = Object.create(null) as RuleFunctions<Result>;
  for (const rule of catalog.model.rules ?? [])
    functions[rule.name] = (input = rule.input.kind === "json" ? null : undefined, options) =>
      hook ? observed(hook, [{ rule: rule.name, input }], () => run(rule, input, options)) : run(rule, input, options);
  return functions;
}

export function noAnswer({ name }: RuleDef): InputError {
  const hint =
    "The code threw, or met a value of the wrong type, NaN, an invalid Date or text that it cannot read. The manual has all causes, under No answer.";
  return new InputError([{ path: [], message: `The rule ${name} has no answer for this input.`, hint }]);
}
