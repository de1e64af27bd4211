import type { JsonObject } from "../../model/model.js";
import { call, dispatch, literal, type Module, name, predicate, type Rule } from "../tree.js";
import { type Edge, type Goal, labelText } from "./plan.js";

/** Tells the search which goals each goal leads to, and through which facts. */
export function movesModule(goals: readonly Goal[]): Module {
  const recursive = goals.filter(({ cycle }) => cycle.size > 0);
  const intersections = recursive.filter(({ kind }) => kind === "all");
  return {
    name: "moves",
    comment: "For each goal, the goals that a search goes on to, and the facts that lead there.",
    members: [
      ...dispatch("of", ["plan", "goal"], [["recursion", { value: call("recursion", name("goal")), body: [] }]]),
      ...table("recursion", recursive, (goal) => [
        ...goal.edges.filter(({ to }) => to && goal.cycle.has(to)).map(downwards),
        ...goal.parts.filter((part) => goal.cycle.has(part)).map((part) => ({ to: part.key })),
      ]),
      ...dispatch(
        "needs_all",
        ["goal"],
        intersections.map(({ key }) => [key, { body: [] }]),
      ),
    ],
  };
}

function table(plan: string, goals: readonly Goal[], moves: (goal: Goal) => JsonObject[]): Rule[] {
  if (goals.length === 0) return [{ ...predicate(plan, ["goal"], []), branches: [{ value: literal([]), body: [] }] }];
  return dispatch(
    plan,
    ["goal"],
    goals.map((goal) => [goal.key, { value: literal(moves(goal)), body: [] }]),
  );
}

function downwards(edge: Edge): JsonObject {
  const suffix = edge.via === "userset" ? `#${edge.to!.name}` : "";
  return { to: edge.to!.key, table: `${edge.via}s`, prefix: `${edge.type}:`, suffix, labels: labelText(edge) };
}
