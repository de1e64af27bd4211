import { LIMITS } from "../../model/limits.js";
import { library, type Module } from "../tree.js";

/** Rego cannot loop, so each rung runs the one below it four times, and returns at once when the work is done. */
function ladder(step: string, limit: number): string {
  const rungs: string[] = [];
  for (let size = 4; size <= limit; size *= 4) {
    const below = size === 4 ? step : `${step}_${size / 4}`;
    rungs.push(`${step}_${size}(state) := state if {
	state.done
} else := result if {
	# The comprehension keeps OPA's call stack from growing with every step.
	[result] := [${below}(${below}(${below}(${below}(state)))) | true]
}`);
  }
  return rungs.join("\n\n");
}

const SEARCH = `
# Every node that the moves of a plan lead to. A node is [goal, resource].
reach(plan, start, sure) := state.older | state.recent if {
	first := {"done": false, "plan": plan, "sure": sure, "frontier": start, "recent": start, "older": set()}
	state := finished(step_${LIMITS.chainDepth}(step(step(first))))
}

# Nodes gather in a small set that joins the large one now and then, so a long chain is not copied at every step.
step(state) := state if {
	state.done
} else := next if {
	frontier := {node |
		some from in state.frontier
		some node in successors(state.plan, from, state.sure)
		not state.recent[node]
		not state.older[node]
	}
	[recent, older] := regroup(state.recent | frontier, state.older)
	next := {
		"done": count(frontier) == 0,
		"plan": state.plan,
		"sure": state.sure,
		"frontier": frontier,
		"recent": recent,
		"older": older,
	}
}

regroup(recent, older) := [set(), older | recent] if {
	count(recent) > 64
	count(recent) * count(recent) > count(older)
} else := [recent, older]

${ladder("step", LIMITS.chainDepth)}

successors(plan, node, sure) := strays.onward(node) if {
	plan == "strays"
} else := {[move.to, target] |
	some move in moves.of(plan, node[0])
	some target in targets(move, node[1], sure)
}

targets(move, resource, sure) := [resource] if {
	not move.table
} else := [found |
	holder := concat("", [resource, move.suffix])
	some found, _ in facts.row(concat("", [move.table, "_by_holder"]), concat(" ", [move.up, holder]))
	facts.gives(move.table, found, holder, move.labels, sure)
] if {
	move.up
} else := [trim_suffix(holder, move.suffix) |
	some holder, entry in facts.row(move.table, resource)
	startswith(holder, move.prefix)
	endswith(holder, move.suffix)
	facts.grants(entry, move.labels, sure)
]

# Recursion through allOf or except. A ready node has passed the terms that do not recurse:
# that settles a union, and lets an intersection go on to its other terms.
proves(start, nodes, ready, sure) if {
	next := {node: successors("recursion", node, sure) | some node in nodes}
	gates := {node | some node in nodes; moves.needs_all(node[0])}
	joins := {node | some node in gates & ready; count(next[node]) > 1}
	closed := (gates - ready) | joins
	paths := {node: onward(next[node], node in closed) | some node in nodes}
	first := {
		"done": false,
		"goal": graph.reachable(paths, {start}),
		"proven": ready - gates,
		"joins": {join: [graph.reachable(paths, {term}) | some term in next[join]] | some join in joins},
	}
	state := finished(settle_${LIMITS.joinDepth}(settle(first)))
	meets(state.goal, state.proven)
}

onward(_, true) := set()

onward(nodes, false) := nodes

meets(nodes, proven) if count({node | some node in nodes; proven[node]}) > 0

# One round: a join is proven once each of its terms reaches something proven.
settle(state) := state if {
	state.done
} else := next if {
	fresh := {join |
		some join, terms in state.joins
		not state.proven[join]
		every term in terms {
			meets(term, state.proven)
		}
	}
	proven := state.proven | fresh
	next := {"done": is_settled(fresh, state.goal, proven), "goal": state.goal, "proven": proven, "joins": state.joins}
}

is_settled(fresh, goal, proven) if {
	count(fresh) == 0
} else if {
	meets(goal, proven)
} else := false

${ladder("settle", LIMITS.joinDepth)}

finished(state) := state if {
	state.done
} else := depth_limit_exceeded(state)

# Two results for one call is the only way that Rego can fail. An undefined result would read as "no" under except.
depth_limit_exceeded(state) := result if some result in [state, {"done": true}]
`;

export const searchModule: Module = {
  name: "search",
  comment: "Follows chains of facts, such as nested groups. Cycles are harmless.",
  members: [library(SEARCH)],
};
