import { SHORTCUTS } from "../../model/layout.js";
import { library, type Module } from "../tree.js";
import { doubts } from "./doubts.js";
import { permissions } from "./permissions.js";

const MOVES = `
# The searches that only lists need. Those over goals have a type where a node has its thing.
successors(plan, node) := upwards(plan, node) if {
	plan.kind == "up"
} else := {move[0] | some move in driving_moves(node)} if {
	plan.kind == "drivers"
} else := {move[0] | some move in moves(node, ["any", "all", "except"], 1000000)} if {
	plan.kind == "goals"
} else := below(node, plan.sure) if {
	plan.kind == "all"
#if catalogues
} else := inherited_from(node) if {
	plan.kind == "inherited"
#end
#if all
} else := relations.onward(node, true) if {
	is_clear(schema.goal_at(node), node[1], plan)
#end
}

#if except
below(node, sure) := relations.both(relations.onward(node, sure), relations.beside(schema.goal_at(node), "except", node[1]))
#else
below(node, sure) := relations.onward(node, sure)
#end

# Whoever holds an intersection holds its first part, so a list need follow no other.
driving_moves(node) := moves(node, ["any"], 1000000) | moves(node, ["all"], 1)

# The goals that a goal leads to, each with the table of the facts that lead there.
moves([name, type], fields, most) := {[[part, type], ""] |
	some field in fields
	some part in array.slice(schema.goal(type, name)[field], 0, most)
#if usersets
} | {[[relation, other], "usersets"] |
	"any" in fields
	some kind in kinds_holding(schema.goal(type, name), type)
	[other, relation] := split(split(kind, " [")[0], "#")
#end
#if through
} | {[[relation, other], "links"] |
	"any" in fields
	some label, relations_asked in schema.goal(type, name).through
	some kind, _ in schema.assignable(type, schema.pieces_of(label)[0]).holders
	other := split(kind, " [")[0]
	some relation in relations_asked
	schema.goal(other, relation)
#end
}

kinds_holding(goal, type) := {kind |
	some holders in {schema.declared(type, schema.pieces_of(label)[0]).holders | some label, _ in goal.roles}
	some kind, _ in holders
#if custom
} | {kind |
	count(goal.custom) > 0
	some kind, _ in schema.declared(type, "[custom roles]").holders
#end
}

upwards(plan, [name, thing]) := [[parent, found] |
	some [parent, type, table] in plan.rising[[name, schema.type_of(thing)]]
	some found in above(table, schema.goal(type, parent), type, [name, thing], plan.sure)
]

# The things of a type on which facts make a goal follow from a node.
above(table, goal, type, node, sure) := [node[1]] if {
	table == ""
#if usersets
} else := given_to(concat("#", [node[1], node[0]]), goal, type, table, sure) if {
	table == "usersets"
#end
#if through
} else := [found |
	some found, _ in facts.row("links_by_holder", concat(" ", [type, node[1]]))
	node[0] in facts.asked_through(facts.entry(table, found, node[1]), goal.through, found, node[1], sure)
] if {
	table == "links"
#end
}

given_to(holder, goal, type, table, sure) := [found |
	some found, _ in facts.row(concat("", [table, "_by_holder"]), concat(" ", [type, holder]))
	facts.gives(facts.entry(table, found, holder), goal, table, found, holder, sure)
]
`;

const RESOURCES = `
# The things of a type on which the subject holds a goal, and those that only a check of their own can settle.
resources(type, name, subject) := {"held": held, "open": open} if {
	goals := drivers(type, name)
	unions := {goal | some goal in goals; not schema.goal_at(goal).all}
	ways := ways_up(goals)
	known := rise(unions, ways, type, subject, true)
	certain := things(known, type, name)
	candidates := things(rise(goals, ways, type, subject, false), type, name) - certain
#if all
	ready := {thing | some thing in candidates; has_known_parts(schema.goal(type, name), thing, known)}
	rest := among(candidates - ready, name, subject, true, known)
	confirmed := search.joined(open_among(ready, schema.goal(type, name), subject, known), rest)
	held := certain | confirmed
	open := among(candidates - confirmed, name, subject, false, known)
#else
	held := certain
	open := candidates
#end
}

#if steps
drivers(type, name) := search.reach({"kind": "drivers"}, {[name, type]})

ways_up(goals) := [[goal, move] | some goal in goals; some move in driving_moves(goal)]
#else
drivers(type, name) := {[name, type]}

ways_up(goals) := []
#end

things(nodes, type, name) := {node[1] | some node in nodes; node[0] == name; startswith(node[1], concat("", [type, ":"]))}

has_known_parts(goal, thing, known) if {
	every name in goal.all {
		known[[name, thing]]
	}
}

# The usual list under an except: what it keeps is known, so only what it excepts is left to work out.
open_among(ready, goal, subject, known) := {thing | some thing in ready; strata.is_open(goal, thing, plan)} if {
	roots := {[name, thing] | some thing in ready; some name in goal.except}
	plan := {"sure": true, "excepted": strata.held(roots, subject, false, known)}
}

# All are worked out together. A condition that reads the resource is unknown meanwhile.
among(candidates, name, subject, sure, known) := candidates if {
	count(candidates) == 0
} else := {thing | some thing in candidates; held[[name, thing]]} if {
	held := strata.held({[name, thing] | some thing in candidates}, subject, sure, known)
}

# Starts at the subject's own facts and walks up, through these goals.
rise(goals, ways, listed, subject, sure) := nodes if {
	start := {[name, thing] |
		some [name, type] in goals
		some thing in starts(schema.goal(type, name), type, listed, subject, sure)
	}
#if steps
	rising := search.grouped([[move[0], [goal[0], goal[1], move[1]]] | some [goal, move] in ways; goals[goal]])
	nodes := search.reach({"kind": "up", "sure": sure, "rising": rising}, start)
#else
	nodes := start
#end
}

#if conditions
starts(goal, type, listed, subject, sure) := every_thing(type, listed) if {
	needs_no_fact(goal, concat("", [type, ":"]), sure)
} else := started_by_facts(goal, type, subject, sure)
#else
starts(goal, type, listed, subject, sure) := started_by_facts(goal, type, subject, sure)
#end

# A thing of another type than the list's matters only if a userset or a link leads to it.
every_thing(type, listed) := named(type) if {
	type == listed
} else := {thing_of(table, holder) |
	some table in ["usersets", "links"]
	some key in facts.rows(concat("", [table, "_by_holder"]))
	contains(key, concat("", [" ", type, ":"]))
	holder := substring(key, indexof(key, " ") + 1, -1)
	startswith(holder, concat("", [type, ":"]))
}

started_by_facts(goal, type, subject, sure) := {thing |
	some found in [
		given_to(subject, goal, type, "roles", sure),
#if everyone
		given_to(schema.type_of(subject), goal, type, "roles", sure),
#end
#if link_roles
		given_to(subject, {"roles": object.get(goal, "links", {})}, type, "links", sure),
#end
	]
	some thing in found
}

needs_no_fact(goal, nameless, sure) if {
	some condition in goal.or_when
	conditions.holds(conditions.standing(condition, nameless), sure)
} else if {
	goal.all == []
	not relations.fails_condition(goal, nameless, sure)
}

# Everything of a type that any fact names. This reads the whole store, and only an open list needs it.
named(type) := {thing |
	some table in ["roles", "usersets", "links"]
	some resource in facts.rows(table)
	some holder, _ in facts.row(table, resource)
	some thing in [resource, thing_of(table, holder)]
	startswith(thing, concat("", [type, ":"]))
}

thing_of(table, holder) := schema.userset(holder)[1] if {
	table == "usersets"
} else := holder
`;

const SUBJECTS = `
#if steps
all_below(roots, sure) := search.reach({"kind": "all", "sure": sure}, roots)
#else
all_below(roots, sure) := roots
#end

# The subjects that the facts below a node name. A prefix is a type and its colon.
subjects_below(root, prefix) := subjects if {
	nodes := all_below({root}, false)
	given := {pair[0] | some pair in holders(nodes, prefix, false)}
#if except
	subjects := given | strays.named(nodes, prefix)
#else
	subjects := given
#end
}

# Each subject that a fact on these nodes names, with the node.
holders(nodes, prefix, sure) := [[holder, node] |
	some node in nodes
	goal := schema.goal_at(node)
	not goal.all
	some table in facts.direct_tables
	some holder, grants in facts.row(table, node[1])
	startswith(holder, prefix)
	facts.gives_directly(grants, goal, table, node[1], holder, sure)
]

# The candidates that hold a node, and those that only a check of their own can settle.
subjects(root, prefix, candidates) := {"held": held, "open": open} if {
	layers := strata.layers_of({root}, true, set())
#if except
	lower := array.slice(layers, 1, count(layers))
	odd := {subject | some layer in lower; some subject in strays.named(layer.nodes, prefix)}
	touched := odd | {pair[0] | some layer in lower; some pair in holders(layer.nodes, prefix, layer.sure)}
#else
	odd := set()
	touched := set()
#end
	certain := {pair[0] | some pair in holders(clear(root, layers, prefix), prefix, true)} - touched
	rest := (candidates - certain) - odd
	confirmed := by_class(root, layers, prefix, rest)
	held := certain | confirmed
	open := odd | may_hold(root, prefix, rest - confirmed)
}

may_hold(root, prefix, candidates) := candidates if {
	count(candidates) == 0
} else := by_class(root, strata.layers_of({root}, false, set()), prefix, candidates)

# The nodes that are each enough for a subject that no fact under an except names.
#if all
clear(root, layers, nameless) := search.reach({"kind": "clear", "sure": true, "excepted": excepted}, {root}) if {
	excepted := strata.excepted_for(layers, nameless)
}
#else
clear(root, layers, nameless) := layers[0].nodes
#end

is_clear(goal, thing, plan) if {
	not goal.all
} else if {
	count(goal.all) == 1
	strata.is_open(goal, thing, plan)
}

# Subjects that are given the same nodes are worked out together. A condition that reads the subject is unknown meanwhile.
by_class(root, found, nameless, candidates) := candidates if {
	count(candidates) == 0
} else := {subject |
	some own, members in classes
	seeds := [(nodes | {pair[1] | some pair in own; pair[0] == level}) | some level, nodes in common]
	strata.held_from(layers, seeds)[root]
	some subject in members
} if {
	layers := [strata.linked(layer, set(), true) | some layer in found]
	common := [strata.seeds_in(layer, nameless, set()) | some layer in found]
	given := search.grouped([[holder, [level, node]] |
		some level, layer in found
		some [holder, node] in holders(layer.nodes, nameless, layer.sure)
		candidates[holder]
	])
	classes := search.grouped([[object.get(given, subject, set()), subject] | some subject in candidates])
}
`;

const EVIDENCE = `
# What an explanation is made from: the facts that bear on a check, whatever their conditions say.
evidence(root, subject) := {"grants": grants, "conditions": verdicts, "roles": roles} if {
	nodes := all_below({root}, null)
	grants := [[table, thing, holder, in_full(grant), verdict_on(grant)] |
		some thing in {node[1] | some node in nodes}
		some table in ["roles", "usersets", "links"]
		some holder in holders_in(table, thing, subject)
		some grant in facts.cell(table, thing, holder)
	]
#if conditions
	verdicts := {[condition, node[1], conditions.verdict_or_null(conditions.standing(condition, node[1]))] |
		some node in nodes
		some condition in standing_in(schema.goal_at(node))
	}
#else
	verdicts := []
#end
	names := {trim(facts.label_of(found[3]), "[]") | some found in grants}
	roles := [[name, facts.keys_of(name)] | some name in names]
}

standing_in(goal) := [condition | some field in ["when", "or_when"]; some condition in goal[field]]

holders_in(table, thing, subject) := [subject, schema.type_of(subject)] if {
	table == "roles"
} else := [holder | some holder, _ in facts.row(table, thing)]

in_full(grant) := grant if {
	is_string(grant)
} else := {"label": grant.label, "condition": conditions.in_full(grant.condition)}

verdict_on(grant) := true if {
	is_string(grant)
} else := conditions.verdict_or_null(grant.condition)
`;

const PAGES = `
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
#if wasm
# WASM sorts in quadratic time, so the runtime takes the names whole and does that.
page(names) := {"items": names, "next": null} if {
	data.${SHORTCUTS.types}
} else := {"items": items, "next": next(items, count(rest))} if {
#else
page(names) := {"items": items, "next": next(items, count(rest))} if {
#end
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
  isLibrary: true,
  comment: "Works a list out from only the facts that bear on it.",
  members: [...[MOVES, RESOURCES, SUBJECTS, EVIDENCE, PAGES].map(library), permissions, doubts],
};
