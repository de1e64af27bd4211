import type { Features } from "../features.js";
import { libraryModule, type Module } from "../tree.js";

/** A search costs more to start than most checks do in all, so a check first looks this many steps on. */
const LONGEST_LOOK = 7;

/**
 * A look can reach one thing by many paths, so each step spends a character for each way on, and a look with none left
 * stops. That bounds the paths to any thing. It is text since arithmetic in WASM costs more than a step does.
 */
const ALLOWANCE = "-".repeat(15);

function joinedWays({ usersets, through, any, all }: Features): string {
  const ways = [
    usersets && "by_usersets(goal, thing, sure)",
    through && "by_links(goal, thing, sure)",
    any && 'beside(goal, "any", thing)',
    all && 'beside(goal, "all", thing)',
  ].filter((way) => way !== false);
  return ways.length === 0 ? "[]" : ways.reduce((one, other) => `both(${one}, ${other})`)!;
}

const RELATIONS = (look: string, features: Features): string => `
# Does the subject hold a goal, of this name, on the thing? With sure false: might it, given unknown conditions?
#if chains
holds(goal, name, subject, thing, sure) if is_held(look(goal, subject, thing, sure), name, subject, thing, sure)
#else
holds(goal, name, subject, thing, sure) if look(goal, subject, thing, sure) == "held"
#end

is_held(outcome, name, subject, thing, sure) if {
	outcome == "held"
#if chains
} else if {
	strata.holds([name, thing], subject, sure)
#end
}

# Gives "held", "deeper" if only a search can tell, or no result. Those are in order, so max and min join them.
# Rego has no recursion, so each look calls the next.
look(goal, subject, thing, sure) := ${look}(goal, subject, thing, sure)

# Is the goal met on the thing itself, with no step to another goal?
given(goal, subject, thing, sure) if {
	facts.gives(facts.role_entry(thing, subject), goal, "roles", thing, subject, sure)
#if everyone
} else if {
	goal.everyone
	type := schema.type_of(subject)
	facts.gives(facts.role_entry(thing, type), goal, "roles", thing, type, sure)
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
	strays.names_subject(goal, subject, thing, true)
#end
}

fails_condition(goal, thing, sure) if {
	some condition in goal.when
	not conditions.holds(conditions.standing(condition, thing), sure)
}

# The nodes that a node is worked out from, apart from those that it excepts.
onward([name, thing], sure) := nodes if {
	goal := schema.goal(schema.type_of(thing), name)
	nodes := ${joinedWays(features)}
}

both(one, other) := one if {
	count(other) == 0
} else := other if {
	count(one) == 0
} else := array.concat(one, other)

by_usersets(goal, thing, sure) := [schema.userset(holder) |
	some holder, grants in facts.usersets_on(thing)
	facts.gives(grants, goal, "usersets", thing, holder, sure)
]

by_links(goal, thing, sure) := [[name, target] |
	through := goal.through
	some target, grants in facts.links_on(thing)
	some name in facts.asked_through(grants, through, thing, target, sure)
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

# What is left to look on with, at a goal that was one of these ways.
spend(allowance, ways) := substring(allowance, count(ways), -1)

best(outcomes, left) := "deeper" if {
	left == ""
} else := max(outcomes)
`;

const lookName = (steps: number): string => (steps === 0 ? "look_here" : `look_${steps}_on`);

const PAST_STRAYS = `
#if except
} else := "deeper" if {
	sure == false
	not stored.vetted
	count(strays.steps(goal, thing, true)) > 0
#end`;

function lookOn(steps: number, isFirst: boolean, { catalogues, wide_links: isWide }: Features): string {
  const beyond = `schema.${catalogues ? "goal_beyond(goal, " : "goal("}schema.type_of(target), name)`;
  const next = (goal: string, thing: string, ways: string, sure = "sure", rest = "left"): string =>
    `${lookName(steps - 1)}(${goal}, subject, ${thing}, ${sure}${steps > 1 ? `, ${rest}, ${ways}` : ""})`;
  const spend = !isFirst ? "\n\tleft := spend(allowance, ways)" : steps > 1 ? `\n\tleft := "${ALLOWANCE}"` : "";
  // An intersection has looked at what is left already, so it works that out only to pass it on.
  const passOn = steps > 1 ? spend : "";
  const guard = isFirst ? "" : '\n\t\tleft != ""';
  const [best, left] = isFirst ? ["max", ""] : ["best", ", left"];
  return `${lookName(steps)}(goal, subject, thing, sure${isFirst ? "" : ", allowance, ways"}) := "held" if {
	given(goal, subject, thing, sure)${PAST_STRAYS}
#if usersets
} else := outcome if {
	row := facts.usersets_on(thing)
	goal.roles${spend}
	outcome := ${best}([${next("schema.goal_of(holder)", "schema.thing_of(holder)", "row")} |${guard}
		some holder, grants in row
		facts.gives(grants, goal, "usersets", thing, holder, sure)
	]${left})
#end
#if through
} else := outcome if {
	through := goal.through
	row := facts.links_on(thing)${spend}
	outcome := ${best}([${next(beyond, "target", "row", "sure", isWide ? "spend(left, others)" : "left")} |${guard}
		some target, grants in row
		names := facts.asked_through(grants, through, thing, target, sure)${isWide && steps > 1 ? "\n\t\tothers := array.slice(names, 1, count(names))" : ""}
		some name in names
	]${left})
#end
#if any
} else := outcome if {
	names := goal.any${spend}
	type := schema.type_of(thing)
	outcome := ${best}([${next("schema.goal(type, name)", "thing", "names")} |${guard}
		some name in names
	]${left})
#end
#if all${isFirst ? "" : '\n} else := "deeper" if {\n\tgoal.all\n\tspend(allowance, ways) == ""'}
} else := outcome if {
	names := goal.all${passOn}
#if when
	not fails_condition(goal, thing, sure)
#end
	type := schema.type_of(thing)
	needed := [${next("schema.goal(type, name)", "thing", "names")} | some name in names]
	count(needed) == count(names)
#if except
	opposite := sure == false
	excepted := [${next("schema.goal(type, name)", "thing", "goal.except", "opposite")} | some name in goal.except]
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
  return `${lookName(0)}(goal, subject, thing, sure) := "held" if {\n\tgiven(goal, subject, thing, sure)${PAST_STRAYS}\n}${isCutShort ? deeper : ""}`;
}

/** `depth` is the most steps that lead from one of the policy's goals to another. */
export function relationsModule(depth: number, features: Features): Module {
  const longest = Math.min(depth, LONGEST_LOOK);
  const looks = Array.from({ length: longest }, (_, done) => lookOn(longest - done, done === 0, features));
  return libraryModule(
    "relations",
    "What the goals in the policy's tables mean, and a quick look at the nearest facts.",
    [RELATIONS(lookName(longest), features), ...looks, lookHere(depth > longest)].join("\n\n"),
  );
}
