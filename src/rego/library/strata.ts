import { libraryModule, type Module } from "../tree.js";

/** `depth` is the most `except`s that one answer can pass through. */
export function strataModule(depth: number): Module {
  const levels = Array.from({ length: depth + 1 }, (_, level) => level);
  const below = levels.slice(1).map((level) => `\n\tunder_${level} := excepted_by(under_${level - 1}, known)`);
  const solvedFrom = (top: number): string =>
    levels.slice(top).reduceRight((inner, level) => `solved(layers[${level}], seeds[${level}], ${inner})`, "set()");
  return libraryModule(
    "strata",
    "Works goals out as sets: first what is under the most excepts, and then each layer above it, once.",
    `
holds(node, subject, sure) if {
#if all
	held({node}, subject, sure, set())[node]
#else
	some other in search.reach({"kind": "down", "sure": sure}, {node})
	relations.given(schema.goal_at(other), subject, other[1], sure)
#end
}

# The nodes that the subject holds, among the roots and all that they need. It surely holds those that are known.
held(roots, subject, sure, known) := held_from(layers, seeds) if {
	found := layers_of(roots, sure, known)
	seeds := [seeds_in(layer, subject, known) | some layer in found]
	layers := [linked(layer, known, count(seeds[level]) > 0) | some level, layer in found]
}

layers_of(roots, sure, known) := [${levels.map((level) => `under_${level}`).join(", ")}] if {
	under_0 := layer_of(roots, sure, known)${below.join("")}
}

layer_of(roots, sure, known) := {"sure": sure, "nodes": nodes} if {
	nodes := search.reach({"kind": "down", "sure": sure, "known": known}, roots)
}

# Under an except a doubt must count against the subject, so "surely" and "possibly" trade places.
excepted_by(layer, known) := layer_of(roots, layer.sure == false, known) if {
	roots := {[name, node[1]] | some node in layer.nodes; some name in schema.goal_at(node).except}
}

# The nodes that need no other. An intersection of conditions alone needs only "start".
#if except
seeds_in(layer, subject, known) := search.joined(own_seeds(layer, subject, known), strays.covered(layer.nodes, subject)) if {
	layer.sure == false
} else := own_seeds(layer, subject, known)

own_seeds(layer, subject, known) := {seed |
#else
seeds_in(layer, subject, known) := {seed |
#end
	some node in layer.nodes
	some seed in seeds_at(node, subject, layer.sure, known)
}

seeds_at(node, subject, sure, known) := [node] if {
	known[node]
} else := [node] if {
	relations.given(schema.goal_at(node), subject, node[1], sure)
#if when
} else := ["start"] if {
	schema.goal_at(node).all == []
#end
}

# Adds the way up from each node.
linked(layer, known, is_needed) := {"sure": layer.sure, "parents": search.grouped(pairs)} if {
	is_needed
	pairs := [[next, node] |
		some node in layer.nodes
		not known[node]
		some next in needs(node, layer.sure)
	]
} else := {"sure": layer.sure, "parents": {}}

needs(node, sure) := ["start"] if {
	schema.goal_at(node).all == []
#if steps
} else := relations.onward(node, sure) if {
	true
#end
}

held_from(layers, seeds) := ${solvedFrom(0)}

# The nodes that the subject holds in the first layer under the top.
#if except
excepted_for(found, subject) := ${solvedFrom(1)} if {
	seeds := array.concat([set()], [seeds_in(layer, subject, set()) | some level, layer in found; level > 0])
	layers := [linked(layer, set(), count(seeds[level]) > 0) | some level, layer in found]
}
#else
excepted_for(found, subject) := set()
#end

solved(layer, seeds, excepted) := search.spread({"parents": layer.parents, "sure": layer.sure, "excepted": excepted}, seeds)

# Does an intersection hold, once these sets of nodes do?
passes(goal, thing, plan, seen) if {
	has_parts(goal, thing, seen)
	is_open(goal, thing, plan)
}

# The search has come from a part, so a lone one holds.
has_parts(goal, thing, seen) if {
	count(goal.all) == 1
} else if {
	every name in goal.all {
		search.is_seen([name, thing], seen)
	}
}

# The same, apart from what it needs.
is_open(goal, thing, plan) if {
	not is_excepted(goal, thing, plan)
#if when
	not relations.fails_condition(goal, thing, plan.sure)
#end
}

is_excepted(goal, thing, plan) if {
	some name in goal.except
	plan.excepted[[name, thing]]
}
`,
  );
}
