import { CUSTOM_ROLES } from "../../model/layout.js";
import { customRoleWith } from "../../model/model.js";
import { library } from "../tree.js";

/**
 * The writer of the index marks what its own Model forbids, but it may run another build, so each fact is judged here
 * too. Past a stray the search cannot call the relations, which call it. It follows `definitions` instead, which find
 * all who hold a relation and perhaps more.
 */
export const strays = library(`
# Might a fact on this resource, which the policy does not permit, make the subject meet the goal?
cover(key, subject, resource) if {
	some table in ["roles", "links"]
	some holder in [subject, type_of(subject)]
	gives(stored[table][resource][holder], [table, resource, holder], goals[key].held, true)
} else if {
	some node in beyond(key, resource)
	admits(node, subject)
}

# Where the strays on a resource lead. A node is [relation, resource].
beyond(key, resource) := search.reach("strays", start, false) if {
	start := steps(goals[key], resource, true)
	count(start) > 0
}

onward(node) := union({same, permitted, steps(terms, node[1], true)}) if {
	terms := definition(node)
	same := {[name, node[1]] | some name in terms.same}
	permitted := {next | some next in steps(terms, node[1], false); definition(next)}
} else := set()

steps(terms, resource, strays_only) := {[name, trim_suffix(holder, concat("", ["#", name]))] |
	some holder, entry in facts.row("usersets", resource)
	gives(entry, ["usersets", resource, holder], terms.held, strays_only)
	name := relation_of(holder)
} | {[name, holder] |
	some [link, name] in terms.through
	some table in tables_for(link, resource)
	some holder, entry in facts.row(table, resource)
	contains(holder, ":")
	gives(entry, [table, resource, holder], [link], strays_only)
}

# A writer whose build has no such link files it as a role.
tables_for(link, resource) := ["links", "roles"] if {
	stored.link_names
	not stored.link_names[concat("#", [type_of(resource), link])]
} else := ["links"]

# Anyone might hold a relation that the policy lacks, or one that a condition alone can give.
admits(node, subject) if {
	not definition(node)
} else if {
	definition(node).open
} else if {
	some table in ["roles", "links"]
	some holder in [subject, type_of(subject)]
	gives(facts.cell(table, node[1], holder), [table, node[1], holder], [node[0]], false)
}

definition(node) := object.union({"held": [node[0]], "same": [], "through": []}, found) if {
	found := definitions[type_of(node[1])][node[0]]
}

# The subjects that strays at these [goal, resource] nodes name or lead to, for a list of "everyone except".
named(nodes, prefix, sure) := {holder |
	sure == false
	not stored.vetted
	some node in nodes
	further := [[[next[0]], next[1]] | some next in beyond(node[0], node[1])]
	some [names, thing] in array.concat([[goals[node[0]].held, node[1]]], further)
	some table in ["roles", "links"]
	some holder, entry in facts.row(table, thing)
	startswith(holder, prefix)
	gives(entry, [table, thing, holder], names, false)
}

# Might a grant in the cell's entry give one of these names?
gives(entry, cell, names, strays_only) if {
	some grant in facts.as_list(entry)
	pieces := split(facts.role_of(facts.label_of(grant)), "#")
	is_among(pieces[0], names)
	not is_passed_over(cell, pieces, strays_only)
	may_hold(grant)
}

is_among(name, names) if {
	name in names
} else if {
	role := custom_role(name)
	some key in object.get(role, "stray", role).includedPermissions
	concat("", ["${customRoleWith("")}", key]) in names
} else if {
	# A role that cannot be read may list any key.
	not is_array(object.get(custom_role(name).stray, "includedPermissions", null))
	custom_role(name).stray
	some other in names
	startswith(other, "${customRoleWith("")}")
}

custom_role(name) := stored.${CUSTOM_ROLES.table}[concat("", ["${CUSTOM_ROLES.prefix}", name])].${CUSTOM_ROLES.column}

# A label's pieces are its relation and, if it has one, its condition or the writer's mark.
is_passed_over(cell, pieces, true) if {
	relation := schema.assignable(type_of(cell[1]), pieces[0])
	is_link := cell[0] == "links"
	relation.link == is_link
	suffix := concat("", [concat("", [" [", condition, "]"]) | some condition in array.slice(pieces, 1, 2)])
	concat("", [kind_of(cell[0], cell[2]), suffix]) in relation.holders
	not is_unread(pieces[0])
}

is_unread(name) if {
	custom_role(name).stray
	not facts.keys_of(name)
}

kind_of(table, holder) := concat("#", [type_of(holder), relation_of(holder)]) if {
	table == "usersets"
} else := type_of(holder) if {
	contains(holder, ":")
} else := concat("", [holder, ":*"])

may_hold(grant) if {
	is_string(grant)
} else if {
	conditions.holds(grant.condition, false)
}

type_of(name) := substring(name, 0, indexof(name, ":"))

relation_of(userset) := array.reverse(split(userset, "#"))[0]
`);

/** With no `except`, no fact can take access away. */
export const noStrays = library(`
onward(_) := set()

named(_, _, _) := set()
`);
