import { library, type Module } from "../tree.js";
import { doubts } from "./doubts.js";

const LISTS = `
# The goals that a plan of goals leads to from this one, with their descriptions.
goals_from(plan, key) := {node[0]: moves.goal(node[0]) | some node in search.reach(plan, {[key, ""]}, true)}

# Starts at the subject's own facts and walks up to the resources.
# With sure it keeps to unions, so what it finds is certain. Without, it finds all that might be allowed.
resources(key, subject, sure) := {node[1] | some node in search.reach(plan, start, sure); node[0] == key} if {
	goals := {other: found | some other, found in goals_from("drivers", key); is_followed(found, sure)}
	rising := [[move.to, upwards(other, found, move)] | some other, found in goals; some move in moves.driving(found)]
	plan := {other: [pair[1] | some pair in rising; pair[0] == other] | some other, _ in goals}
	start := {[other, resource] | some other, found in goals; some resource in starts(found, subject, sure)}
}

is_followed(found, sure) if {
	sure != true
} else if {
	found.all == false
}

upwards(key, found, move) := object.union(move, {"to": key, "up": found.type})

starts(found, subject, sure) := named(found.type) if {
	is_open(found, sure)
} else := {resource |
	some edge in moves.edges(found)
	not edge.to
	startswith(subject, edge.prefix)
	some resource in search.targets(upwards("", found, edge), holder_for(edge, subject), sure)
}

holder_for(edge, subject) := trim_suffix(edge.prefix, ":") if {
	edge.everyone
} else := subject

# Can the goal hold with no fact at all?
is_open(found, sure) if {
	found.all == false
	some condition in found.conditions
	conditions.holds({"name": condition, "values": {}}, sure)
} else if {
	found.all
	count(found.parts) == 0
	every condition in found.conditions {
		conditions.holds({"name": condition, "values": {}}, sure)
	}
}

# Everything of a type that any fact names. This reads the whole store, and only an open list needs it.
named(type) := {thing |
	some table in ["roles", "usersets", "links"]
	some resource in facts.rows(table)
	some holder, _ in facts.row(table, resource)
	some thing in [resource, thing_of(table, holder)]
	startswith(thing, concat("", [type, ":"]))
}

thing_of(table, holder) := trim_suffix(holder, concat("", ["#", array.reverse(split(holder, "#"))[0]])) if {
	table == "usersets"
} else := holder

# The nodes below a resource. With sure it keeps to unions.
below(goals, key, resource, sure) := search.reach(plan, {[key, resource]}, sure) if {
	plan := {other: moves.every_move(found) | some other, found in goals; is_followed(found, sure)}
}

# The subjects that the facts below a resource name.
subjects(key, resource, type, sure) := strays.named(nodes, prefix, sure) | {holder |
	some node in nodes
	some edge in leaves[node[0]]
	some holder in search.targets(edge, node[1], sure)
} if {
	goals := goals_from("needs", key)
	nodes := below(goals, key, resource, sure)
	prefix := concat("", [type, ":"])
	leaves := {other: [edge | some edge in moves.edges(found); edge.everyone == false; edge.prefix == prefix] |
		some other, found in goals
	}
}

# What an explanation is made from: the facts that bear on a check, whatever their conditions say.
evidence(key, subject, resource) := {"grants": grants, "conditions": verdicts, "roles": roles} if {
	goals := goals_from("needs", key)
	nodes := below(goals, key, resource, null)
	things := {node[1] | some node in nodes}
	grants := [[table, thing, holder, in_full(grant), verdict_on(grant)] |
		some thing in things
		some table in ["roles", "usersets", "links"]
		some holder in holders_in(table, thing, subject)
		some grant in facts.cell(table, thing, holder)
	]
	verdicts := {[condition, node[1], conditions.verdict_or_null(conditions.standing(condition, node[1]))] |
		some node in nodes
		some condition in goals[node[0]].conditions
	}
	roles := {[role, facts.keys_of(role)] | some found in grants; role := facts.role_of(facts.label_of(found[3]))}
}

holders_in(table, thing, subject) := [subject, request.type_of(subject)] if {
	table == "roles"
} else := [holder | some holder, _ in facts.row(table, thing)]

in_full(grant) := grant if {
	is_string(grant)
} else := {"label": grant.label, "condition": conditions.in_full(grant.condition)}

verdict_on(grant) := true if {
	is_string(grant)
} else := conditions.verdict_or_null(grant.condition)

paging_is_valid if {
	type_name(object.get(input, "after", null)) in {"null", "string"}
	limit_is_valid(object.get(input, "limit", null))
}

limit_is_valid(limit) if {
	limit == null
} else if {
	is_number(limit)
	limit >= 1
	limit <= 1000000000
	limit == floor(limit)
}

# Null sorts before every string, so with no input.after nothing is left out.
page(names) := {"items": items, "next": next(items, count(rest))} if {
	rest := sort({name | some name in names; name > object.get(input, "after", null)})
	items := first_of(rest, object.get(input, "limit", null))
}

first_of(items, limit) := items if {
	limit == null
} else := array.slice(items, 0, floor(limit))

next(items, total) := items[count(items) - 1] if {
	count(items) < total
} else := null
`;

export const listsModule: Module = {
  name: "lists",
  comment: "Gathers the candidates for a list, from only the facts that bear on it.",
  members: [library(LISTS), doubts],
};

export const listEndpoints = library(`
# METADATA
# title: list_resources
# description: The resources of input.type on which input.subject has input.permission.
list_resources := lists.with_unknown(list, unknown) if {
	request.has_only(input, {"subject", "permission", "type", "context", "facts", "after", "limit"})
	schema.is_type(request.type_of(input.subject))
	list_extras_are_valid
	nameless := concat("", [input.type, ":"])
	unnamed := unnamed_holds(input.type, input.subject, nameless, "resource")
	key := concat("#", [input.type, input.permission])
	certain := lists.resources(key, input.subject, true)
	candidates := lists.resources(key, input.subject, false) - certain
	confirmed := {resource |
		some resource in candidates
		decide(input.type, input.permission, input.subject, resource, true) with input.resource as resource
	}
	page := lists.page(certain | confirmed)
	list := {"store": store, "resources": page.items, "next": page.next, "open": unnamed != false}
	doubtful := {[input.subject, resource] |
		lists.may_doubt(key)
		some resource in candidates - confirmed
		decide(input.type, input.permission, input.subject, resource, false) with input.resource as resource
	}
	unknown := lists.culprits(key, doubtful) | unnamed_doubts(unnamed, key, input.subject, nameless, "resource")
} else := refusal

# METADATA
# title: list_subjects
# description: The subjects of input.type that have input.permission on input.resource, or everyone with exceptions.
list_subjects := lists.with_unknown(list, unknown) if {
	request.has_only(input, {"resource", "permission", "type", "context", "facts", "after", "limit"})
	schema.is_type(input.type)
	list_extras_are_valid
	type := request.type_of(input.resource)
	nameless := concat("", [input.type, ":"])
	unnamed := unnamed_holds(type, nameless, input.resource, "subject")
	key := concat("#", [type, input.permission])
	certain := lists.subjects(key, input.resource, input.type, true)
	candidates := subject_candidates(unnamed, key)
	allowed := certain | {subject |
		some subject in candidates - certain
		decide(type, input.permission, subject, input.resource, true) with input.subject as subject
	}
	list := object.union(subjects_page(unnamed, candidates, allowed), {"store": store})
	doubtful := {[subject, input.resource] |
		lists.may_doubt(key)
		some subject in candidates - allowed
		decide(type, input.permission, subject, input.resource, false) with input.subject as subject
	}
	unknown := lists.culprits(key, doubtful) | unnamed_doubts(unnamed, key, nameless, input.resource, "subject")
} else := refusal

subject_candidates(unnamed, key) := lists.named(input.type) if {
	unnamed == null
} else := lists.subjects(key, input.resource, input.type, false)

subjects_page(unnamed, candidates, allowed) := {"everyone": true, "except": page.items, "next": page.next, "open": false} if {
	unnamed == true
	page := lists.page(candidates - allowed)
} else := {"everyone": false, "subjects": page.items, "next": page.next, "open": unnamed == null} if {
	page := lists.page(allowed)
}

# The answer for a thing that no fact can name, as it has no id. Null when a condition would tell such things apart.
unnamed_holds(type, subject, resource, part) if {
	decide(type, input.permission, subject, resource, true)
} else := null if {
	schema.reads(concat("#", [type, input.permission]), part)
	decide(type, input.permission, subject, resource, false)
} else := false if {
	input.permission in schema.checkable(type)[_]
}

unnamed_doubts(unnamed, key, subject, resource, part) := lists.unnamed_culprits(key, subject, resource, part) if {
	unnamed != true
	lists.may_doubt(key)
	decide(split(key, "#")[0], input.permission, subject, resource, false)
} else := set()

# METADATA
# title: list_permissions
# description: What input.subject has on input.resource.
list_permissions := lists.with_unknown(list, unknown) if {
	request.has_only(input, {"subject", "resource", "context", "facts", "after", "limit"})
	schema.is_type(request.type_of(input.subject))
	list_extras_are_valid
	type := request.type_of(input.resource)
	names := schema.checkable(type)
	roles := {role | some role in names.roles; decide(type, role, input.subject, input.resource, true)}
	permissions := {name | some name in names.permissions; decide(type, name, input.subject, input.resource, true)}
	page := lists.page(permissions)
	list := {"store": store, "permissions": page.items, "next": page.next, "roles": sort(roles)}
	unknown := {found |
		lists.may_doubt(type)
		some name in array.concat(names.permissions, names.roles)
		not roles[name]
		not permissions[name]
		key := concat("#", [type, name])
		lists.may_doubt(key)
		decide(type, name, input.subject, input.resource, false)
		some found in lists.culprits(key, {[input.subject, input.resource]})
	}
} else := refusal

list_extras_are_valid if {
	not facts.trouble
	request.extras_are_valid
	lists.paging_is_valid
}

# A check's answer, with the facts and verdicts that a client explains it from.
evidence := object.union(found, {"store": store, "allowed": allowed}) if {
	allowed := answer
	key := concat("#", [request.type_of(input.resource), input.permission])
	found := lists.evidence(key, input.subject, input.resource)
} else := refusal
`);
