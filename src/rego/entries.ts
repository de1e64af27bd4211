import type { Model } from "../model/model.js";
import { fingerprintOf } from "../model/questions.js";
import type { Logic } from "./code/index.js";
import { constant, field, library, literal, type Module, name } from "./tree.js";

const DIRECT = `
# The runtime has checked the request, and keeps each goal that it has asked for.
plain_check if settles(relations.look(input.goal, input.subject, input.resource, true))

settles(outcome) if {
	outcome == "held"
} else if {
	relations.is_held(outcome, input.permission, input.subject, input.resource, true)
}

goal := schema.goal(input.type, input.permission)

check if {
	found := schema.goal_at([input.permission, input.resource])
	relations.holds(found, input.permission, input.subject, input.resource, true)
}

tables := [schema.types_text, schema.catalogues_text]

echo := stored.probe[input.subject]
`;

/** The WASM's entry points for the runtime. `fingerprint` keeps it from misreading a module from another build. */
export function directModule(model: Model, logic: Logic): { module: Module; entries: string[] } {
  // A rule that reads the clock is given `{ input, now }`.
  const rules = (model.rules ?? []).map((rule, position) =>
    constant(`rule_${position}`, logic.answer(rule, rule.clock ? field(name("input"), "input") : name("input"))),
  );
  const members = [library(DIRECT), constant("fingerprint", literal(fingerprintOf(model))), ...rules];
  return {
    module: { name: "direct", isLibrary: true, comment: "Entry points for the in-process runtime.", members },
    entries: ["plain_check", "goal", "check", "tables", "echo", "fingerprint", ...rules.map((rule) => rule.name)],
  };
}
