import type { RuleDef } from "../model/code.js";
import type { Guards } from "./code/guards.js";
import type { Logic } from "./code/index.js";
import { call, constant, dispatch, library, literal, name, type Library, type Rule, type Term } from "./tree.js";

const OUTCOME = `
# For clients: the rule's result in a list, which is empty when there is none.
outcome := {"store": store, "results": [result | result := rule_result(input.rule, input.input)]}
`;

/** The result of a rule whose input is known to be well-typed. */
export function ruleValue(rule: RuleDef, logic: Logic, input: Term): Term {
  const value = logic.apply(rule.function, input);
  return logic.returnsBoolean(rule.function) ? value : call("js.or_default", value, literal(null));
}

/** `rules.<name>` for each rule. A boolean rule with no result is false. */
export function ruleEndpoints(rules: readonly RuleDef[], logic: Logic, guards: Guards): (Rule | Library)[] {
  const given = name("given");
  return [
    ...rules.map((rule): Rule => ({
      ...constant("rules", call("rule_result", literal(rule.name), name("input"))),
      key: rule.name,
      fallback: logic.returnsBoolean(rule.function) ? false : undefined,
      doc: { title: rule.name, description: rule.description, at: rule.at },
    })),
    ...dispatch(
      "rule_result",
      ["rule", "given"],
      rules.map((rule) => [
        rule.name,
        { value: ruleValue(rule, logic, given), body: guards.check(rule.input, given, `${rule.name}_input`) },
      ]),
    ),
    library(OUTCOME),
  ];
}
