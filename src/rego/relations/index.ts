import { Namer } from "../namer.js";
import {
  array,
  assign,
  type Body,
  call,
  dispatch,
  index,
  literal,
  type Module,
  name,
  not,
  predicate,
  type Rule,
  set,
  some,
  type Term,
} from "../tree.js";
import { EdgeLowering, GOAL_PARAMS, LOCAL_NAMES, OPPOSITE_SURE, RESOURCE, SUBJECT, SURE } from "./edges.js";
import type { Goal } from "./plan.js";

const NODE = name("node");

/** One Rego function for each goal: `room_can_use(subject, resource, sure)`. */
export class RelationLowering {
  readonly #namer = new Namer([...LOCAL_NAMES, "node", "nodes", "start", "goal", "opposite", "ready"]);
  readonly #functions = new Map<Goal, string>();
  readonly #localFunctions = new Map<Goal, string>();
  readonly #cycleFunctions = new Map<ReadonlySet<Goal>, string>();
  readonly #edges = new EdgeLowering(this.#namer, (goal) => this.functionOf(goal));

  constructor(private readonly goals: readonly Goal[]) {
    for (const goal of goals)
      this.#functions.set(goal, this.#namer.fresh(`${goal.type}_${goal.name}${goal.relation ? "" : "_part"}`));
    for (const goal of goals) {
      if (goal.cycle.size === 0) continue;
      this.#localFunctions.set(goal, this.#namer.fresh(`${this.functionOf(goal)}_here`));
      if (!this.#cycleFunctions.has(goal.cycle)) this.#cycleFunctions.set(goal.cycle, this.#namer.fresh("holds_here"));
    }
  }

  functionOf(goal: Goal): string {
    return this.#functions.get(goal)!;
  }

  module(): Module {
    const rules = this.goals.flatMap((goal) => this.#rules(goal));
    const cycles = [...this.#cycleFunctions].flatMap(([cycle, helper]) =>
      dispatch(
        helper,
        ["goal", ...GOAL_PARAMS],
        [...cycle].map((goal) => [goal.key, { body: [this.#callLocal(goal)] }]),
      ),
    );
    return {
      name: "relations",
      comment:
        "Roles and permissions. With `sure` false, each asks whether the subject might hold it, given unknown conditions.",
      members: [...rules, ...this.#edges.helpers, ...cycles],
    };
  }

  #rules(goal: Goal): Rule[] {
    const { relation } = goal;
    const lead = relation
      ? { doc: { title: `${goal.type}.${goal.name}`, description: relation.description, at: relation.at } }
      : { comment: `A part of ${goal.type}.${goal.name}.` };
    const recursive = goal.cycle.size > 0;
    const main = {
      ...predicate(this.functionOf(goal), GOAL_PARAMS, recursive ? this.#recursion(goal) : this.#local(goal)),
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
      call("conditions.holds", literal(condition), literal({}), SURE),
    );
    if (goal.kind === "any") {
      const edges = goal.edges.filter(({ to }) => !to || !goal.cycle.has(to));
      return [
        ...this.#edges.bodies(edges),
        ...parts.map((part) => [ask(part)]),
        ...conditions.map((condition) => [condition]),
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

  #callLocal(goal: Goal): Term {
    return call(this.#localFunctions.get(goal)!, SUBJECT, RESOURCE, SURE);
  }

  /** Rego has no recursion, so gather the goals that facts lead to, then test each without recursing. */
  #recursion(goal: Goal): Body[] {
    const start = assign("start", array([literal(goal.key), RESOURCE]));
    const nodes = call("search.reach", literal("recursion"), set([name("start")]), SURE);
    const holdsHere = call(
      this.#cycleFunctions.get(goal.cycle)!,
      index(NODE, literal(0)),
      SUBJECT,
      index(NODE, literal(1)),
      SURE,
    );
    if ([...goal.cycle].every(({ kind }) => kind === "any")) {
      const tables = new Set(goal.edges.filter(({ to }) => to && goal.cycle.has(to)).map(({ via }) => `${via}s`));
      const leadsOn = tables.size === 1 ? [call("facts.row", literal([...tables][0]!), RESOURCE)] : [];
      return [[this.#callLocal(goal)], [...leadsOn, start, some(["node"], nodes), holdsHere]];
    }
    const ready: Term = { kind: "collect", into: "set", item: NODE, body: [some(["node"], name("nodes")), holdsHere] };
    return [
      ...(goal.kind === "any" ? [[this.#callLocal(goal)]] : []),
      [
        start,
        assign("nodes", nodes),
        assign("ready", ready),
        call("search.proves", name("start"), name("nodes"), name("ready"), SURE),
      ],
    ];
  }
}
