import { library } from "../tree.js";

const MOST_TRIALS = 2000;
/** In nodes visited. It keeps the trials of one list near 100 MB of WASM memory. */
const TRIAL_BUDGET = 10_000;

/** Part of the package `lists`. */
export const doubts = library(`
# Can a condition be unknown? CEL may ride on any fact, but lacks a verdict only when the time cannot be read.
#if conditions
may_doubt := true
#else
may_doubt if {
	cel.has_time
	not cel.attributes["request.time"]
}
#end

# Can a condition on the way to this goal tell one subject, or one resource, from another?
reads(type, name, part) if {
#if steps
	some node in search.reach({"kind": "goals"}, {[name, type]})
	goal := schema.goal_at(node)
#else
	goal := schema.goal(type, name)
#end
	carried := [schema.pieces_of(label)[1] | some field in ["roles", "links", "through"]; some label, _ in goal[field]]
	some condition in array.concat(standing_in(goal), carried)
	part in conditions.parts_read[condition]
}

# The unknown conditions that leave the answers for these [subject, resource] pairs in doubt.
culprits(name, pairs) := set() if {
	count(pairs) == 0
} else := named_culprits(survey(name, pairs), name, pairs)

named_culprits(scene, name, pairs) := {found |
	some [subject, resource] in pairs
	own := blame([name, resource], subject) with input.subject as subject with input.resource as resource
	some found in own
} if {
	needs_trial(scene, name, pairs)
} else := scene.suspects

# A thing with no id leaves unknown each condition that reads it, whatever the context. An open list says so already.
unnamed_culprits(name, subject, resource, part) := {found |
	some found in lone_culprits(survey(name, {[subject, resource]}), name, subject, resource)
#if conditions
	not part in object.get(conditions.parts_read, found.condition, [])
#end
}

lone_culprits(scene, name, subject, resource) := blame([name, resource], subject) if {
	needs_trial(scene, name, {[subject, resource]})
} else := scene.suspects

# One search below all the pairs. Its suspects are every unknown condition there, even one that makes no difference.
survey(name, pairs) := {"nodes": nodes, "suspects": suspects} if {
	nodes := all_below({[name, pair[1]] | some pair in pairs}, false)
	askers := {holder | some pair in pairs; some holder in [pair[0], schema.type_of(pair[0])]}
	suspects := {unknown[0] | some node in nodes; some unknown in unknowns_at(node, askers)}
}

# Something is to blame, so a lone suspect needs no trial. A trial works out all below each pair, which can cost far
# more than the list did, so past a budget every suspect is named.
needs_trial(scene, name, pairs) if {
	count(scene.suspects) > 1
	count(pairs) <= ${MOST_TRIALS}
	paths := paths_among(scene.nodes)
	sum([count(graph.reachable(paths, {[name, pair[1]]})) | some pair in pairs]) <= ${TRIAL_BUDGET}
}

#if steps
paths_among(nodes) := {node: {next | some next in below(node, false); nodes[next]} | some node in nodes}
#else
paths_among(nodes) := {node: set() | some node in nodes}
#end

# Walks down from an answer in doubt through only what is in doubt too. What is settled hides all below it.
blame(root, subject) := {found |
	some node in graph.reachable(paths_among(doubtful), {root})
	some [found, next] in unknowns_at(node, {subject, schema.type_of(subject)})
	may_matter(next, possible)
} if {
	nodes := all_below({root}, false)
	possible := nodes & strata.held(nodes, subject, false, set())
	doubtful := {root} | (possible - strata.held(nodes, subject, true, set()))
}

may_matter(next, possible) if {
	next == null
} else if {
	possible[next]
}

# Each unknown condition at a node, with the node that its fact leads to, or null.
unknowns_at(node, askers) := {[described(grant.condition), next] |
	some table in ["roles", "usersets", "links"]
	some holder in holders_on(table, node[1], askers)
	some grant in facts.cell(table, node[1], holder)
	is_object(grant)
	some next in leads([grant], schema.goal_at(node), table, node[1], holder, askers)
	conditions.verdict_or_null(grant.condition) == null
#if conditions
} | {[{"condition": name, "given": []}, null] |
	some name in standing_in(schema.goal_at(node))
	conditions.verdict_or_null(conditions.standing(name, node[1])) == null
#end
}

holders_on(table, thing, askers) := askers if {
	table == "roles"
	count(askers) < count(facts.row(table, thing))
} else := [holder | some holder, _ in facts.row(table, thing)]

leads(grants, goal, table, thing, holder, askers) := {null |
	askers[holder]
	facts.gives_directly(grants, goal, table, thing, holder, null)
#if usersets
} | {schema.userset(holder) |
	table == "usersets"
	facts.gives(grants, goal, table, thing, holder, null)
#end
#if through
} | {[name, holder] |
	table == "links"
	some name in facts.asked_through(grants, goal.through, thing, holder, null)
	schema.goal_at([name, holder])
#end
}

# The keys that a fact gives are not wanted of the context.
described(condition) := {"condition": condition.name, "given": sort(object.keys(condition.values))} if {
	condition.name
} else := {"condition": conditions.in_full(condition).expression, "given": []}

with_unknown(list, found) := list if {
	count(found) == 0
} else := object.union(list, {"unknown": sort(found)})
`);
