import type { CONDITION_PARTS, ConditionDef } from "../model/code.js";
import { conditionReads } from "../model/dependencies.js";
import { SHARED_CONDITIONS } from "../model/layout.js";
import type { Guards } from "./code/guards.js";
import type { Logic } from "./code/index.js";
import {
  assign,
  call,
  constant,
  dispatch,
  field,
  index,
  libraryModule,
  literal,
  type Module,
  name,
  object,
  type Term,
} from "./tree.js";

const CONDITIONS = `
# A condition with no verdict is unknown: it counts only when we ask what might hold.
# With a sure of null, every condition counts.
holds(condition, sure) if {
	sure == null
} else := verdict_on(condition) if {
	true
} else := sure == false

verdict_or_null(condition) := verdict_on(condition) if {
	true
} else := null

#if conditions
verdict_on(condition) := verdict(condition.name, condition.values) if {
	condition.name
	is_understood(condition)
}
#end

verdict_on(condition) := cel.verdict(in_full(condition).clauses) if not condition.name

in_full(condition) := stored.${SHARED_CONDITIONS.table}[condition.shared].${SHARED_CONDITIONS.column} if {
	condition.shared
} else := condition

# A fact from another build may have values that mean something this build does not know.
is_understood(condition) if {
	stored.vetted
} else if {
	count(object.remove(condition.values, [0])) == 0
} else if {
	accepts(condition.name, condition.values)
}

# A condition as it stands in a permission of this resource. A list may ask of one that has no id.
# The resource's key is a number, which no fact's values can have.
standing(name, resource) := {"name": name, "values": {0: resource}} if {
	indexof(resource, ":") + 1 < count(resource)
} else := {"name": name, "values": {}}

context := input.context if {
	is_object(input.context)
} else := {}
`;

const [INPUT, VALUES, CONTEXT, GIVEN] = ["input", "values", "context", "given"].map(name) as [Term, Term, Term, Term];

const OWN_VALUES = call("object.remove", VALUES, literal([0]));

const PARTS: Record<(typeof CONDITION_PARTS)[number], Term> = {
  subject: field(INPUT, "subject"),
  resource: field(INPUT, "resource"),
  on: index(VALUES, literal(0)),
  context: CONTEXT,
  values: OWN_VALUES,
  params: call("js.merge", CONTEXT, OWN_VALUES),
};

export function conditionsModules(conditions: readonly ConditionDef[], logic: Logic, guards: Guards): Module[] {
  const verdicts = conditions.flatMap((condition) => {
    const given = object(condition.input.fields.map((part) => [part.name, PARTS[part.name as keyof typeof PARTS]]));
    const body = [assign("given", given), ...guards.check(condition.input, GIVEN, `${condition.name}_request`)];
    const rules = dispatch(
      "verdict",
      ["condition", "values"],
      [[condition.name, { value: logic.answer(condition, GIVEN), body }]],
    );
    return rules.map((rule) => ({
      ...rule,
      doc: { title: condition.name, description: condition.description, at: condition.at },
    }));
  });
  const partsRead = conditions.map((condition): [string, Term] => [
    condition.name,
    literal((["subject", "resource"] as const).filter((part) => conditionReads(condition, part))),
  ]);
  const accepts = dispatch(
    "accepts",
    ["condition", "values"],
    conditions.map((condition) => [
      condition.name,
      { body: guards.check(condition.values, VALUES, `${condition.name}_values`) },
    ]),
  );
  const comment = "Conditions. Each is true, false, or has no verdict because its input is missing or ill-typed.";
  return [
    { name: "conditions", comment, members: [...verdicts, ...accepts, constant("parts_read", object(partsRead))] },
    libraryModule("conditions", "How an unknown condition counts.", CONDITIONS),
  ];
}
