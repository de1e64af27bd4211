import { libraryModule, type Module } from "../tree.js";

/** A search costs more to start than most checks do in all, so a check first looks this many steps on. */
const LONGEST_LOOK = 7;

/**
 * A look can reach one thing by many paths, so each step spends a character for each way on, and a look with none left
 * stops. That bounds the paths to any thing. It is text since arithmetic in WASM costs more than a step does.
 */
const ALLOWANCE = "-".repeat(15);

const RELATIONS = (look: string): string => `
# Does the subject hold a goal, of this name, on the thing? With sure false: might it, given unknown conditions?
holds(goal, name, subject, thing, sure) if {
	outcome := look(goal, subject, thing, sure)
	is_held(outcome, name, subject, thing, sure)
}

is_held(outcome, name, subject, thing, sure) if {
	outcome == "held"
#if chains
} else if {
	strata.holds([name, thing], subject, sure)
#end
}

# "held", "deeper" if only a search can tell, or no result.
look(goal, subject, thing, sure) := ${look}(goal, subject, thing, sure, "${ALLOWANCE}")

# Is the goal met on the thing itself, with no step to another goal?
given(goal, subject, thing, sure) if {
	facts.gives(facts.entry("roles", thing, subject), goal, "roles", thing, subject, sure)
#if everyone
} else if {
	goal.everyone
	type := schema.type_of(subject)
	facts.gives(facts.entry("roles", thing, type), goal, "roles", thing, type, sure)
#end
#if link_roles
} else if {
	goal.links
	facts.gives_directly(facts.entry("links", thing, subject), goal, "links", thing, subject, sure)
#end
#if or_when
} else if {
	some condition in goal.or_when
	conditions.holds(conditions.standing(condition, thing), sure)
#end
#if except
} else if {
	sure == false
	not stored.vetted
	strays.cover(goal, subject, thing)
#end
}

fails_condition(goal, thing, sure) if {
	some condition in goal.when
	not conditions.holds(conditions.standing(condition, thing), sure)
}

# The nodes that a node is worked out from, apart from those that it excepts.
onward(node, sure) := {next |
	goal := schema.goal_at(node)
	some nodes in [
#if usersets
		by_usersets(goal, node[1], sure),
#end
#if through
		by_links(goal, node[1], sure),
#end
#if any
		beside(goal, "any", node[1]),
#end
#if all
		beside(goal, "all", node[1]),
#end
	]
	some next in nodes
}

by_usersets(goal, thing, sure) := [schema.userset(holder) |
	some holder, grants in facts.row("usersets", thing)
	facts.gives(grants, goal, "usersets", thing, holder, sure)
]

by_links(goal, thing, sure) := [[name, target] |
	goal.through
	some target, grants in facts.row("links", thing)
	some name in facts.asked_through(grants, goal, thing, target, sure)
	schema.goal(schema.type_of(target), name)
]

beside(goal, field, thing) := [[name, thing] | some name in goal[field]]

leads_on(goal, thing, sure) if {
	some field in ["any", "all"]
	goal[field]
#if usersets
} else if {
	count(by_usersets(goal, thing, sure)) > 0
#end
#if through
} else if {
	count(by_links(goal, thing, sure)) > 0
#end
}

spend(allowance, ways) := substring(allowance, count(ways), -1)
`;

const lookName = (steps: number): string => (steps === 0 ? "look_here" : `look_${steps}_on`);

function lookOn(steps: number, isFirst: boolean): string {
  const next = lookName(steps - 1);
  const stop = `\n} else := "deeper" if {\n\tallowance == ""\n\tleads_on(goal, thing, sure)`;
  return `
${isFirst ? "# Rego has no recursion, so each look calls the next. Outcomes are in rising order, so max and min join them.\n" : ""}${lookName(steps)}(goal, subject, thing, sure, allowance) := "held" if {
	given(goal, subject, thing, sure)${isFirst ? "" : stop}
#if usersets
} else := outcome if {
	row := facts.row("usersets", thing)
	left := spend(allowance, row)
	outcome := max([${next}(schema.goal_of(holder), subject, schema.thing_of(holder), sure, left) |
		some holder, grants in row
		facts.gives(grants, goal, "usersets", thing, holder, sure)
	])
#end
#if through
} else := outcome if {
	goal.through
	row := facts.row("links", thing)
	left := spend(allowance, row)
	outcome := max([${next}(schema.goal(schema.type_of(target), name), subject, target, sure, left) |
		some target, grants in row
		some name in facts.asked_through(grants, goal, thing, target, sure)
	])
#end
#if any
} else := outcome if {
	left := spend(allowance, goal.any)
	type := schema.type_of(thing)
	outcome := max([${next}(schema.goal(type, name), subject, thing, sure, left) | some name in goal.any])
#end
#if all
} else := outcome if {
	left := spend(allowance, goal.all)
#if when
	not fails_condition(goal, thing, sure)
#end
	type := schema.type_of(thing)
	needed := [${next}(schema.goal(type, name), subject, thing, sure, left) | some name in goal.all]
	count(needed) == count(goal.all)
#if except
	opposite := sure == false
	excepted := [${next}(schema.goal(type, name), subject, thing, opposite, allowance) | some name in goal.except]
	not "held" in excepted
	outcome := min(array.concat(array.concat(needed, excepted), ["held"]))
#else
	outcome := min(array.concat(needed, ["held"]))
#end
#end
}`;
}

function lookHere(isCutShort: boolean): string {
  const deeper = ` else := "deeper" if {\n\tleads_on(goal, thing, sure)\n}`;
  return `${lookName(0)}(goal, subject, thing, sure, allowance) := "held" if {\n\tgiven(goal, subject, thing, sure)\n}${isCutShort ? deeper : ""}`;
}

/** `depth` is the most steps that lead from one of the policy's goals to another. An intersection takes one at least. */
export function relationsModule(depth: number): Module {
  const longest = Math.min(depth, LONGEST_LOOK);
  const looks = Array.from({ length: longest }, (_, done) => lookOn(longest - done, done === 0));
  return libraryModule(
    "relations",
    "What the goals in the policy's tables mean, and a quick look at the nearest facts.",
    [RELATIONS(lookName(longest)), ...looks, lookHere(depth > longest)].join("\n\n"),
  );
}
