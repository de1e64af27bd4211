import { append } from "../../model/catalog.js";
import { reach } from "../../model/graph.js";
import type { JsonObject } from "../../model/model.js";
import {
  array,
  type Branch,
  constant,
  dispatch,
  library,
  literal,
  type Module,
  name,
  object,
  type Rule,
  type Term,
} from "../tree.js";
import { type Edge, type Goal, labelText, tableOf } from "./plan.js";

const MOVES = `
# A plan is the name of one of these three, or a table of moves by goal.
of(plan, key) := recursion(key) if {
	plan == "recursion"
} else := [{"to": to} | some to in needs(goal(key))] if {
	plan == "needs"
} else := [{"to": move.to} | some move in driving(goal(key))] if {
	plan == "drivers"
} else := plan[key]

edges(found) := [object.union(way, {"labels": group.labels}) | some group in found.edges; some way in group.ways]

downwards(found, parts) := array.concat([edge | some edge in edges(found); edge.to], [{"to": part} | some part in parts])

every_move(found) := downwards(found, array.concat(found.parts, found.absent))

needs(found) := {move.to | some move in every_move(found)}

# Whoever holds an intersection holds its first part, so a list need follow no other.
driving(found) := downwards(found, array.slice(found.parts, 0, 1)) if {
	found.all
} else := downwards(found, found.parts)
`;

/** Tells the search which goals each goal leads to, and through which facts. */
export function movesModule(goals: readonly Goal[]): Module {
  const recursive = goals.filter(({ cycle }) => cycle.size > 0);
  const recursion = (goal: Goal): JsonObject[] => [
    ...goal.edges
      .filter(({ to }) => to && goal.cycle.has(to))
      .map((edge) => ({ ...wayOf(edge), labels: labelText(edge) })),
    ...goal.parts.filter((part) => goal.cycle.has(part)).map((part) => ({ to: part.key })),
  ];
  const ways = new Map<string, Rule>();
  const descriptions = goals.map((goal): [string, Branch] => [goal.key, { value: describe(goal, ways), body: [] }]);
  return {
    name: "moves",
    comment: "For each goal, the goals that a search goes on to, and the facts that lead there.",
    members: [
      library(MOVES),
      ...dispatch(
        "recursion",
        ["key"],
        recursive.map((goal) => [goal.key, { value: literal(recursion(goal)), body: [] }]),
        [],
      ),
      ...dispatch(
        "needs_all",
        ["key"],
        recursive.filter(({ kind }) => kind === "all").map(({ key }) => [key, { body: [] }]),
      ),
      ...dispatch("goal", ["key"], descriptions, {
        type: "",
        all: false,
        edges: [],
        parts: [],
        absent: [],
        conditions: [],
      }),
      ...ways.values(),
    ],
  };
}

function describe(goal: Goal, ways: Map<string, Rule>): Term {
  const byLabels = new Map<string, JsonObject[]>();
  for (const edge of goal.edges) append(byLabels, labelText(edge), wayOf(edge));
  const groups = [...byLabels].map(([labels, group]) => {
    const key = JSON.stringify(group);
    if (!ways.has(key)) ways.set(key, constant(`ways_${ways.size + 1}`, literal(group)));
    return object([
      ["labels", literal(labels)],
      ["ways", name(ways.get(key)!.name)],
    ]);
  });
  const parts = goal.kind === "all" ? goal.parts.toSorted((a, b) => breadth(a) - breadth(b)) : goal.parts;
  return object([
    ["type", literal(goal.type)],
    ["all", literal(goal.kind === "all")],
    ["edges", array(groups)],
    ["parts", literal(parts.map(({ key }) => key))],
    ["absent", literal(goal.absent.map(({ key }) => key))],
    ["conditions", literal(goal.conditions)],
  ]);
}

/** A guess at how many resources one subject holds a goal on: few by a role, more by a link, all by a condition. */
function breadth(root: Goal): number {
  const goals = [...reach([root], ({ parts }) => parts).keys()];
  if (goals.some(({ kind, conditions, parts }) => conditions.length > 0 && (kind === "any" || parts.length === 0)))
    return 3;
  const vias = goals.flatMap(({ edges }) => edges.map(({ via }) => via));
  return vias.includes("everyone") ? 2 : Number(vias.includes("link"));
}

function wayOf(edge: Edge): JsonObject {
  const { via, type, to } = edge;
  const way = { table: tableOf(edge), prefix: `${type}:`, suffix: via === "userset" ? `#${to!.name}` : "" };
  return to ? { to: to.key, ...way } : { ...way, everyone: via === "everyone" };
}
