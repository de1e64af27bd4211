import { CUSTOM_ROLES } from "../../model/layout.js";
import { libraryModule } from "../tree.js";

/**
 * The writer of the index marks what its own Model forbids, but it may run another build, so each fact is judged here
 * too. A stray may lead an `except` back to itself, so past one the search takes all who hold a goal, and perhaps more.
 */
export const straysModule = libraryModule(
  "strays",
  "A stored fact that the policy does not permit grants nothing, and still counts under an except.",
  `
# The nodes at which a stray leads to where the subject might be. One search serves them all.
covered(nodes, subject) := {node | some [node, next] in first; reached[next]} if {
	first := leading_on(nodes)
	count(first) > 0
	all_beyond := beyond(first)
	parents := search.grouped([[next, node] | some node in all_beyond; some next in onward(node)])
	reached := search.spread({"parents": parents}, {node | some node in all_beyond; admits(node, subject)})
} else := set()

# Each node with a stray that leads on, and where to.
leading_on(nodes) := [[node, next] |
	not stored.vetted
	some node in nodes
	some next in steps(schema.goal_at(node), node[1], true)
]

beyond(first) := search.reach({"kind": "strays"}, {pair[1] | some pair in first})

# Might a fact on this thing name the subject for the goal?
names_subject(goal, subject, thing, strays_only) if {
	some table in ["roles", "links"]
	some holder in [subject, schema.type_of(subject)]
	gives(facts.entry(table, thing, holder), goal, table, thing, holder, strays_only)
}

# Whoever holds an intersection holds its first part.
onward(node) := union({beside, permitted, steps(goal, node[1], true)}) if {
	goal := goal_at(node)
	parts := array.concat(object.get(goal, "any", []), array.slice(object.get(goal, "all", []), 0, 1))
	beside := {[name, node[1]] | some name in parts}
	permitted := {next | some next in steps(goal, node[1], false); schema.goal_at(next)}
}

steps(goal, thing, strays_only) := {schema.userset(holder) |
	some holder, grants in facts.row("usersets", thing)
	gives(grants, goal, "usersets", thing, holder, strays_only)
} | {[name, holder] |
	some label, names in goal.through
	link := schema.pieces_of(label)[0]
	some table in tables_for(link, thing)
	some holder, grants in facts.row(table, thing)
	contains(holder, ":")
	gives(grants, {"strays": [link]}, table, thing, holder, strays_only)
	some name in names
}

# A writer whose build has no such link files it as a role.
tables_for(link, thing) := ["links", "roles"] if {
	stored.link_names
	not stored.link_names[concat("#", [schema.type_of(thing), link])]
} else := ["links"]

# Anyone might hold a relation that the policy lacks, or one that a condition alone can give.
admits(node, subject) if {
	not schema.goal_at(node)
} else if {
	schema.goal_at(node).or_when
} else if {
	schema.goal_at(node).all == []
} else if {
	names_subject(goal_at(node), subject, node[1], false)
}

# A stray may name the goal itself, which is a role in another build.
goal_at(node) := object.union(goal, {"strays": array.concat(object.get(goal, "strays", []), [node[0]])}) if {
	goal := schema.goal_at(node)
}

# The subjects that the strays at these nodes name or lead to.
named(nodes, prefix) := {holder |
	not stored.vetted
	own := [[schema.goal_at(node), node[1], true] | some node in nodes]
	further := [[goal_at(next), next[1], false] | some next in beyond(leading_on(nodes))]
	some [goal, thing, strays_only] in array.concat(own, further)
	some table in ["roles", "links"]
	some holder, grants in facts.row(table, thing)
	startswith(holder, prefix)
	gives(grants, goal, table, thing, holder, strays_only)
}

# Might a grant in the entry meet the goal?
gives(grants, goal, table, thing, holder, strays_only) if {
	some grant in facts.as_list(grants)
	label := facts.label_of(grant)
	is_among(schema.pieces_of(label)[0], goal)
	not is_passed_over(label, table, thing, holder, strays_only)
	may_hold(grant)
}

is_among(name, goal) if {
	some field in ["roles", "links"]
	goal[field][concat("", ["[", name, "]"])]
} else if {
	name in goal.strays
#if custom
} else if {
	some key, _ in goal.custom
	may_list(custom_role(name), key)
#end
}

# A role that cannot be read may list any key.
may_list(role, key) if {
	key in object.get(role, "stray", role).includedPermissions
} else if {
	not is_array(object.get(role.stray, "includedPermissions", null))
	role.stray
}

custom_role(name) := stored.${CUSTOM_ROLES.table}[concat("", ["${CUSTOM_ROLES.prefix}", name])].${CUSTOM_ROLES.column}

is_passed_over(label, table, thing, holder, true) if {
	schema.permits(label, table, thing, holder)
#if custom
	not is_unread(schema.pieces_of(label)[0])
#end
}

is_unread(name) if {
	custom_role(name).stray
	not facts.keys_of(name)
}

may_hold(grant) if {
	is_string(grant)
} else if {
	conditions.holds(grant.condition, false)
}
`,
);
