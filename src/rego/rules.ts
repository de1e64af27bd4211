import { mustBeBoolean } from "../model/code.js";
import { INDEX_FORMAT } from "../model/layout.js";
import type { Model } from "../model/model.js";
import type { Guards } from "./code/guards.js";
import type { Logic } from "./code/index.js";
import { call, constant, dispatch, library, literal, name, type Library, type Rule } from "./tree.js";

const RESULTS = `
asked_result := rule_result(input.rule, input.input) if request.now_is_valid

# Here all of the input is the rule's own, so a field of it that is called "now" must not set the time.
result_by_clock(rule, given) := result if result := rule_result(rule, given) with input as {}
`;

const OUTCOME = `
# For clients: the rule's result in a list, which is empty when there is none.
outcome := {"store": store, "results": [result | result := asked_result]}
`;

const OUTCOME_WITH_ROLES = `
# For clients: the rule's result in a list, which is empty when there is none. Unloaded says that it needs stored roles.
outcome := refusal if {
	true
} else := {"store": store, "results": [asked_result]} if {
	true
} else := {"store": store, "results": without_roles} if {
	input.storedFacts == false
} else := {"store": store, "results": [], "unloaded": count(without_roles) > 0}

without_roles := [result |
	not stored.format
	result := asked_result with stored.format as ${INDEX_FORMAT}
]
`;

/** `rules.<name>` for each rule. A boolean rule with no result is false. */
export function ruleEndpoints(model: Model, logic: Logic, guards: Guards): Rule[] {
  const { rules = [] } = model;
  const given = name("given");
  return [
    ...rules.map((rule): Rule => ({
      ...constant("rules", call(rule.clock ? "result_by_clock" : "rule_result", literal(rule.name), name("input"))),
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
  return rules.length === 0 ? [] : [statements ? OUTCOME_WITH_ROLES : OUTCOME, RESULTS].map(library);
}
