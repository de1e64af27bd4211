import { library } from "../tree.js";

const MOST_TRIALS = 2000;
/** In nodes visited. It keeps the trials of one list near 100 MB of WASM memory. */
const TRIAL_BUDGET = 500_000;

/** Part of the package `lists`. */
export const doubts = library(`
# Can a condition be unknown for this relation, or this whole type?
# CEL may ride on any fact, but lacks a verdict only when the time cannot be read.
may_doubt(key) if {
	schema.is_conditional(key)
} else if {
	cel.has_time
	not cel.attributes["request.time"]
}

# The unknown conditions that leave the answers for these [subject, resource] pairs in doubt.
culprits(key, pairs) := set() if {
	count(pairs) == 0
} else := named_culprits(survey(key, pairs), key, pairs)

named_culprits(scene, key, pairs) := {found |
	some [subject, resource] in pairs
	own := blame(scene.goals, key, subject, resource) with input.subject as subject with input.resource as resource
	some found in own
} if {
	needs_trial(scene, key, pairs)
} else := scene.suspects

# A thing with no id leaves unknown each condition that reads it, whatever the context. An open list says so already.
unnamed_culprits(key, subject, resource, part) := {found |
	some found in lone_culprits(survey(key, {[subject, resource]}), key, subject, resource)
	not schema.condition_reads(found.condition, part)
}

lone_culprits(scene, key, subject, resource) := blame(scene.goals, key, subject, resource) if {
	needs_trial(scene, key, {[subject, resource]})
} else := scene.suspects

# One search below all the pairs. Its suspects are every unknown condition there, even one that makes no difference.
survey(key, pairs) := {"goals": goals, "plan": plan, "nodes": nodes, "suspects": suspects} if {
	goals := goals_from("needs", key)
	plan := {other: moves.every_move(goal) | some other, goal in goals}
	nodes := search.reach(plan, {[key, pair[1]] | some pair in pairs}, false)
	askers := {pair[0] | some pair in pairs}
	suspects := {found | some node in nodes; some found in unknowns_at(goals[node[0]], node[1], askers)}
}

# Something is to blame, so a lone suspect needs no trial. A trial checks each node below each pair, which can cost far
# more than the list did, so past a budget every suspect is named.
needs_trial(scene, key, pairs) if {
	count(scene.suspects) > 1
	count(pairs) <= ${MOST_TRIALS}
	paths := {node: search.successors(scene.plan, node, false) | some node in scene.nodes}
	costs := [cost | some pair in pairs; size := count(graph.reachable(paths, {[key, pair[1]]})); cost := size * size]
	sum(costs) <= ${TRIAL_BUDGET}
}

unknowns_at(goal, resource, askers) := unknown_terms(goal, resource) | {found |
	some edge in moves.edges(goal)
	some holder in holders_on(edge, resource, askers)
	some found in unknown_grants(edge, resource, holder)
}

# Walks down from an answer in doubt through only what is in doubt too. What is settled hides all below it.
blame(goals, key, subject, resource) := {found |
	some node in graph.reachable(paths, {[key, resource]})
	some found in blame_at(goals[node[0]], subject, node[1], possible)
} if {
	plan := {other: moves.every_move(goal) | some other, goal in goals}
	nodes := search.reach(plan, {[key, resource]}, false)
	possible := {node | some node in nodes; relations.holds_goal(node[0], subject, node[1], false)}
	doubtful := {[key, resource]} | {node | some node in possible; not relations.holds_goal(node[0], subject, node[1], true)}
	paths := {node: onward | some node in doubtful; onward := search.successors(plan, node, false) & doubtful}
}

blame_at(goal, subject, resource, possible) := unknown_terms(goal, resource) | {found |
	some edge in moves.edges(goal)
	some holder in holders_on(edge, resource, {subject})
	leads_into(edge, holder, possible)
	some found in unknown_grants(edge, resource, holder)
}

leads_into(edge, holder, nodes) if {
	not edge.to
} else if {
	nodes[[edge.to, trim_suffix(holder, edge.suffix)]]
}

holders_on(edge, resource, askers) := {holder |
	some holder, _ in facts.row(edge.table, resource)
	startswith(holder, edge.prefix)
	endswith(holder, edge.suffix)
} if {
	edge.to
} else := {holder_for(edge, subject) | some subject in askers; startswith(subject, edge.prefix)}

unknown_terms(goal, resource) := {{"condition": name, "given": []} |
	some name in goal.conditions
	conditions.verdict_or_null(conditions.standing(name, resource)) == null
}

unknown_grants(edge, resource, holder) := {described(grant.condition) |
	some grant in facts.cell(edge.table, resource, holder)
	is_object(grant)
	facts.counts(grant, edge.labels, null)
	conditions.verdict_or_null(grant.condition) == null
}

# The keys that a fact gives are not wanted of the context.
described(condition) := {"condition": condition.name, "given": sort(object.keys(condition.values))} if {
	condition.name
} else := {"condition": conditions.in_full(condition).expression, "given": []}

with_unknown(list, found) := list if {
	count(found) == 0
} else := object.union(list, {"unknown": sort(found)})
`);
