import { LIMITS } from "../../model/limits.js";
import { libraryModule } from "../tree.js";

/** Working a graph out from the bottom can take its longest path, where finding it took the shortest. */
const MOST_STEPS = LIMITS.chainDepth * 16;

/** Rego cannot loop, so each rung runs the one below it four times, and returns at once when the work is done. */
function ladder(): string {
  const rungs: string[] = [];
  for (let size = 4; size <= MOST_STEPS; size *= 4) {
    const below = size === 4 ? "step" : `take_${size / 4}_steps`;
    // The comprehension keeps OPA's call stack from growing with every step.
    rungs.push(`take_${size}_steps(state) := state if {
	state.done
} else := tidied(result, count(state.seen)) if {
	[result] := [${below}(${below}(${below}(${below}(state)))) | true]
}`);
  }
  return rungs.join("\n\n");
}

export const searchModule = libraryModule(
  "search",
  "Follows chains of facts, such as nested groups, and visits each node once. Cycles are harmless.",
  `
# Every node that a plan leads to from these.
reach(plan, start) := found(take_${LIMITS.chainDepth}_steps(step(step(first(plan, start)))))

# The same among nodes that a search has found already.
spread(plan, start) := found(take_${MOST_STEPS}_steps(step(step(first(plan, start)))))

first(plan, start) := {
	"done": count(start) == 0,
	"plan": plan,
	"frontier": start,
	"seen": [start],
}

found(state) := merged(state.seen) if {
	state.done
} else := depth_limit_exceeded(state)

# Two results for one call is the only way that Rego can fail. An undefined result would read as "no" under except.
depth_limit_exceeded(state) := result if some result in [state.frontier, set()]

step(state) := state if {
	state.done
} else := {"done": count(frontier) == 0, "plan": plan, "frontier": frontier, "seen": array.concat(seen, [frontier])} if {
	plan := state.plan
	seen := state.seen
	frontier := {node |
		some from in state.frontier
		some node in successors(plan, from)
		not is_seen(node, seen)
#if all
		not waits(plan, node, seen)
#end
	}
}

is_seen(node, seen) if {
	some nodes in seen
	nodes[node]
}

# A set cannot grow without being copied. So each step's nodes are a set apart, and each rung joins those of its own steps.
tidied(state, older) := state if {
	state.done
} else := {"done": false, "plan": state.plan, "frontier": state.frontier, "seen": seen} if {
	newer := merged(array.slice(state.seen, older, count(state.seen)))
	seen := array.concat(array.slice(state.seen, 0, older), [newer])
}

merged(sets) := sets[0] if {
	count(sets[1]) == 0
} else := {node | some nodes in sets; some node in nodes}

joined(one, other) := one if {
	count(other) == 0
} else := other if {
	count(one) == 0
} else := one | other

${ladder()}

successors(plan, node) := plan.parents[node] if {
	plan.parents
#if steps
} else := relations.onward(node, plan.sure) if {
	plan.kind == "down"
	not plan.known[node]
} else := lists.successors(plan, node) if {
	plan.kind in {"all", "clear", "up", "drivers", "goals", "inherited"}
#end
#if except
} else := strays.onward(node) if {
	plan.kind == "strays"
#end
}

# On the way up, an intersection waits for all that it needs.
waits(plan, node, seen) if {
	plan.excepted
	plan.parents
	goal := schema.goal_at(node)
	goal.all
	not strata.passes(goal, node[1], plan, seen)
}

# For each first item of these pairs, the second items. Only a rule can gather them in one pass.
grouped(pairs) := groups if groups := by_first with input.pairs as pairs

#if wasm
by_first[key] contains value if some [key, value] in input.pairs
#else
# In this form OPA indexes the inner comprehension. A rule with a key in its head would copy a group for each member.
by_first := {key: values |
	some key in {pair[0] | some pair in input.pairs}
	values := {value | [key, value] = input.pairs[_]}
}
#end
`,
);
