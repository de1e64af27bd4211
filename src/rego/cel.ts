import { celAttributes } from "../cel/attributes.js";
import { CEL_SCHEMA } from "../model/cel.js";
import type { Model } from "../model/model.js";
import type { Guards } from "./code/guards.js";
import { dispatch, library, literal, type Module, name, predicate } from "./tree.js";

const CEL = `
# True if every test of some clause passes, false if some test of each fails, and otherwise no verdict.
verdict(clauses) if {
	some clause in clauses
	every test in clause {
		passes(test) == true
	}
} else := false if {
	every clause in clauses {
		some test in clause
		passes(test) == false
	}
}

passes(test) := compare(test.operator, attributes[test.attribute], test.value) != object.get(test, "not", false)

compare("==", actual, value) := actual == value

compare("<", actual, value) := actual < value

compare(">", actual, value) := actual > value

compare("in", actual, value) := actual in value

compare("startsWith", actual, value) := startswith(actual, value)

compare("endsWith", actual, value) := endswith(actual, value)

# A time in the context comes before the request's own.
attributes["request.time"] := helpers.instant(given_time) if is_string(given_time)

attributes["request.time"] := request.now if not has_time

given_time := input.context.request.time

has_time if js.defined(given_time)

#if resources
attributes["resource.name"] := concat("/", [described.collection, id]) if {
	id := substring(input.resource, indexof(input.resource, ":") + 1, -1)
}

attributes["resource.type"] := described.type

attributes["resource.service"] := described.service
#end

described := describe(request_type)

request_type := substring(input.resource, 0, indexof(input.resource, ":"))
`;

export function celModule(model: Model, guards: Guards): Module {
  const types = model.types.filter(({ relations }) => relations.length > 0);
  return {
    name: "cel",
    isLibrary: true,
    comment: "Evaluates the CEL conditions of IAM bindings, which are data, so a new one needs no new build.",
    members: [
      library(CEL),
      ...dispatch(
        "describe",
        ["type"],
        types.map((type) => [type.name, { value: literal(celAttributes(model.name, type)), body: [] }]),
      ),
      predicate("is_condition", ["condition"], [guards.check(CEL_SCHEMA, name("condition"), "cel")]),
    ],
  };
}
