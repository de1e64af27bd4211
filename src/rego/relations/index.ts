import { Namer } from "../namer.js";
import {
  assign,
  type Body,
  call,
  dispatch,
  field,
  literal,
  type Module,
  name,
  not,
  predicate,
  type Rule,
  type Term,
} from "../tree.js";
import { EdgeLowering, GOAL_PARAMS, LOCAL_NAMES, OPPOSITE_SURE, RESOURCE, SUBJECT, SURE } from "./edges.js";
import type { Goal } from "./plan.js";
import { CycleLowering, RECURSION_NAMES } from "./recursion.js";

/** One Rego function for each goal: `room_can_use(subject, resource, sure)`. */
export class RelationLowering {
  readonly #namer = new Namer([...LOCAL_NAMES, ...RECURSION_NAMES, "opposite", "holds_goal"]);
  readonly #functions = new Map<Goal, string>();
  readonly #localFunctions = new Map<Goal, string>();
  readonly #cycles = new Map<ReadonlySet<Goal>, CycleLowering>();
  readonly #edges = new EdgeLowering(this.#namer, (goal) => this.functionOf(goal));

  constructor(private readonly goals: readonly Goal[]) {
    for (const goal of goals)
      this.#functions.set(goal, this.#namer.fresh(`${goal.type}_${goal.name}${goal.relation ? "" : "_part"}`));
    for (const goal of goals) {
      if (goal.cycle.size === 0) continue;
      this.#localFunctions.set(goal, this.#namer.fresh(`${this.functionOf(goal)}_here`));
      if (this.#cycles.has(goal.cycle)) continue;
      this.#cycles.set(
        goal.cycle,
        new CycleLowering([...goal.cycle], (member) => this.#localFunctions.get(member)!, this.#namer),
      );
    }
  }

  functionOf(goal: Goal): string {
    return this.#functions.get(goal)!;
  }

  module(): Module {
    const rules = this.goals.flatMap((goal) => this.#rules(goal));
    const cycles = [...this.#cycles.values()].flatMap((cycle) => cycle.rules());
    return {
      name: "relations",
      comment:
        "Roles and permissions. With `sure` false, each asks whether the subject might hold it, given unknown conditions.",
      members: [...rules, ...this.#edges.helpers, ...cycles, ...this.#byKey()],
    };
  }

  /** Lets a list ask of any goal that another leads to. */
  #byKey(): Rule[] {
    const inner = this.goals.flatMap(({ parts, absent, edges }) => [
      ...parts,
      ...absent,
      ...edges.flatMap(({ to }) => to ?? []),
    ]);
    return dispatch(
      "holds_goal",
      ["goal", ...GOAL_PARAMS],
      [...new Set(inner)].map((goal) => [goal.key, { body: [call(this.functionOf(goal), SUBJECT, RESOURCE, SURE)] }]),
    );
  }

  #rules(goal: Goal): Rule[] {
    const { relation } = goal;
    const lead = relation
      ? { doc: { title: `${goal.type}.${goal.name}`, description: relation.description, at: relation.at } }
      : { comment: `A part of ${goal.type}.${goal.name}.` };
    const recursive = goal.cycle.size > 0;
    const main = {
      ...predicate(
        this.functionOf(goal),
        GOAL_PARAMS,
        recursive ? this.#cycles.get(goal.cycle)!.bodies(goal) : this.#local(goal),
      ),
      ...lead,
    };
    if (!recursive) return [main];
    const local = predicate(this.#localFunctions.get(goal)!, GOAL_PARAMS, this.#local(goal));
    return [main, { ...local, comment: "The same, leaving out the terms that recurse." }];
  }

  #local(goal: Goal): Body[] {
    const ask = (part: Goal, sure: Term = SURE): Term => call(this.functionOf(part), SUBJECT, RESOURCE, sure);
    const parts = goal.parts.filter((part) => !goal.cycle.has(part));
    const conditions = goal.conditions.map((condition) =>
      call("conditions.holds", call("conditions.standing", literal(condition), RESOURCE), SURE),
    );
    if (goal.kind === "any") {
      const edges = goal.edges.filter(({ to }) => !to || !goal.cycle.has(to));
      return [
        ...this.#edges.bodies(edges),
        ...parts.map((part) => [ask(part)]),
        ...conditions.map((condition) => [condition]),
        ...(goal.strays
          ? [
              [
                OPPOSITE_SURE,
                not(field(name("stored"), "vetted")),
                call("strays.cover", literal(goal.key), SUBJECT, RESOURCE),
              ],
            ]
          : []),
      ];
    }
    const absences = goal.absent.map((part) => not(ask(part, name("opposite"))));
    return [
      [
        ...parts.map((part) => ask(part)),
        ...conditions,
        ...(absences.length > 0 ? [assign("opposite", OPPOSITE_SURE)] : []),
        ...absences,
      ],
    ];
  }
}
