import { mustBeBoolean } from "../model/code.js";
import { INDEX_FORMAT } from "../model/layout.js";
import type { Model } from "../model/model.js";
import type { Guards } from "./code/guards.js";
import type { Logic } from "./code/index.js";
import { call, constant, dispatch, library, literal, name, type Library, type Rule } from "./tree.js";

const OUTCOME = `
# For clients: the rule's result in a list, which is empty when there is none.
outcome := {"store": store, "results": [result | result := rule_result(input.rule, input.input)]}
`;

const OUTCOME_WITH_ROLES = `
# For clients: the rule's result in a list, which is empty when there is none. Unloaded says that it needs stored roles.
outcome := refusal if {
	true
} else := {"store": store, "results": [rule_result(input.rule, input.input)]} if {
	true
} else := {"store": store, "results": without_roles} if {
	input.storedFacts == false
} else := {"store": store, "results": [], "unloaded": count(without_roles) > 0}

without_roles := [result |
	not stored.format
	result := rule_result(input.rule, input.input) with stored.format as ${INDEX_FORMAT}
]
`;

/** `rules.<name>` for each rule. A boolean rule with no result is false. */
export function ruleEndpoints(model: Model, logic: Logic, guards: Guards): Rule[] {
  const { rules = [] } = model;
  const given = name("given");
  return [
    ...rules.map((rule): Rule => ({
      ...constant("rules", call("rule_result", literal(rule.name), name("input"))),
      key: rule.name,
      fallback: mustBeBoolean(model, rule) ? false : undefined,
      doc: { title: rule.name, description: rule.description, at: rule.at },
    })),
    ...dispatch(
      "rule_result",
      ["rule", "given"],
      rules.map((rule) => [
        rule.name,
        { value: logic.answer(rule, given), body: guards.check(rule.input, given, `${rule.name}_input`) },
      ]),
    ),
  ];
}

export function outcomeEndpoint({ rules = [], statements }: Model): Library[] {
  return rules.length === 0 ? [] : [library(statements ? OUTCOME_WITH_ROLES : OUTCOME)];
}
