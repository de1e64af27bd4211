import { append } from "../../model/catalog.js";
import type { Namer } from "../namer.js";
import {
  array,
  assign,
  type Body,
  type Branch,
  call,
  dispatch,
  index,
  literal,
  name,
  type Rule,
  set,
  some,
  type Term,
} from "../tree.js";
import { ENTRY, GOAL_PARAMS, HOLDER, isOfType, RESOURCE, SUBJECT, SURE } from "./edges.js";
import { type Edge, type Goal, labelText, tableOf } from "./plan.js";

export const RECURSION_NAMES = ["node", "nodes", "start", "goal", "ready", "outcome"];
const [NODE, NODES, START, GOAL, OUTCOME] = ["node", "nodes", "start", "goal", "outcome"].map(name) as [
  Term,
  Term,
  Term,
  Term,
  Term,
];
const PARAMS = ["goal", ...GOAL_PARAMS];

/** What a look at the nearest levels finds, in rising order so that `max` joins them. No result means "not held". */
const [DEEPER, HELD] = [literal("deeper"), literal("held")];

/** Rego has no recursion, so goals that lead back to each other share a search, and a test that does not recurse. */
export class CycleLowering {
  readonly #here: string;
  readonly #isUnion: boolean;
  readonly #names: Record<"onward" | "near" | "next" | "last" | "settle", string>;

  /** `local` names each goal's function without its recursive terms. */
  constructor(
    private readonly goals: readonly Goal[],
    private readonly local: (goal: Goal) => string,
    private readonly namer: Namer,
  ) {
    this.#isUnion = goals.every(({ kind }) => kind === "any");
    this.#here = namer.fresh("holds_here");
    const [onward, near, next, last, settle] = ["onward", "within_two", "within_one", "within_none", "settle"].map(
      (wish) => namer.fresh(wish),
    );
    this.#names = { onward: onward!, near: near!, next: next!, last: last!, settle: settle! };
  }

  bodies(goal: Goal): Body[] {
    const here = call(this.local(goal), SUBJECT, RESOURCE, SURE);
    const key = literal(goal.key);
    if (this.#isUnion) {
      const outcome = call(this.#names.near, key, SUBJECT, RESOURCE, SURE);
      return [
        [here],
        [...this.#leadsOn(this.#edges(goal)), call(this.#names.settle, outcome, key, SUBJECT, RESOURCE, SURE)],
      ];
    }
    const ready: Term = {
      kind: "collect",
      into: "set",
      item: NODE,
      body: [some(["node"], NODES), this.#ask(this.#here)],
    };
    const search = [
      assign("start", array([key, RESOURCE])),
      assign("nodes", call("search.reach", literal("recursion"), set([START]), SURE)),
      assign("ready", ready),
      call("search.proves", START, NODES, name("ready"), SURE),
    ];
    return goal.kind === "any" ? [[here], search] : [search];
  }

  rules(): Rule[] {
    const here = dispatch(
      this.#here,
      PARAMS,
      this.goals.map((goal) => [goal.key, { body: [call(this.local(goal), SUBJECT, RESOURCE, SURE)] }]),
    );
    return this.#isUnion ? [...here, ...this.#nearby()] : here;
  }

  /**
   * Most nesting is shallow, and a search costs more to start than to look two levels down. Two levels visit no more
   * facts than a search would, where a third could visit each many times.
   */
  #nearby(): Rule[] {
    const { onward, near, next, last, settle } = this.#names;
    const helpers: Rule[] = [];
    const own = (callee: string): Term => call(callee, GOAL, SUBJECT, RESOURCE, SURE);
    const successors = call(onward, GOAL, RESOURCE, SURE);
    const leadsOn = this.#leadsOn(this.goals.flatMap((goal) => this.#edges(goal)));
    const best = (level: string): Term =>
      call("max", { kind: "collect", into: "array", item: this.#ask(level), body: [some(["node"], successors)] });
    const held: Branch = { value: HELD, body: [own(this.#here)] };
    const search = call("search.reach", literal("recursion"), set([array([GOAL, RESOURCE])]), SURE);
    const rule = (ruleName: string, comment: string, branches: Branch[], params = PARAMS): Rule => ({
      kind: "rule",
      name: ruleName,
      params,
      branches,
      comment,
    });
    return [
      ...dispatch(
        onward,
        ["goal", "resource", "sure"],
        this.goals.map((goal) => [goal.key, { value: this.#onward(goal, helpers), body: [] }]),
      ),
      ...helpers,
      rule(near, "Looks two steps on: held, deeper if the facts go on from there, or no result.", [
        { value: best(next), body: [] },
      ]),
      rule(next, "The same, here and one step on.", [held, { value: best(last), body: leadsOn }]),
      rule(last, "The same, here alone.", [held, { value: DEEPER, body: [...leadsOn, index(successors, literal(0))] }]),
      rule(
        settle,
        "Searches in full only when the facts go deeper.",
        [
          { body: [{ kind: "infix", operator: "==", left: OUTCOME, right: HELD }] },
          { body: [some(["node"], search), this.#ask(this.#here)] },
        ],
        ["outcome", ...PARAMS],
      ),
    ];
  }

  #ask(callee: string): Term {
    return call(callee, index(NODE, literal(0)), SUBJECT, index(NODE, literal(1)), SURE);
  }

  #edges(goal: Goal): Edge[] {
    return goal.edges.filter(({ to }) => to && goal.cycle.has(to));
  }

  /** A quick way out for a resource with no facts of the kind that recurses. */
  #leadsOn(edges: readonly Edge[]): Body {
    const tables = new Set(edges.map(tableOf));
    return tables.size === 1 ? [call("facts.row", literal([...tables][0]!), RESOURCE)] : [];
  }

  /** The nodes one step on, with one pass over each table. */
  #onward(goal: Goal, helpers: Rule[]): Term {
    const byTable = new Map<string, Edge[]>();
    for (const edge of this.#edges(goal)) append(byTable, JSON.stringify([tableOf(edge), labelText(edge)]), edge);
    const lists = [...byTable.values()]
      .flatMap((edges) => splitByHolder(edges))
      .map((edges): Term => {
        const helper = this.namer.fresh("node_for");
        helpers.push({ kind: "rule", name: helper, params: ["holder"], branches: edges.map(nodeFor) });
        return {
          kind: "collect",
          into: "array",
          item: call(helper, HOLDER),
          body: [
            some(["holder", "entry"], call("facts.row", literal(tableOf(edges[0]!)), RESOURCE)),
            call("facts.grants", ENTRY, literal(labelText(edges[0]!)), SURE),
          ],
        };
      });
    return lists.reduce((left, right) => call("array.concat", left, right));
  }
}

/** One link can lead on to several goals, and a function gives only one, so those go in groups of their own. */
function splitByHolder(edges: readonly Edge[]): Edge[][] {
  const groups: Edge[][] = [];
  for (const edge of edges) {
    const group = groups.find((others) => edge.via === "userset" || others.every(({ type }) => type !== edge.type));
    if (group) group.push(edge);
    else groups.push([edge]);
  }
  return groups;
}

function nodeFor({ via, type, to }: Edge): Branch {
  if (via !== "userset") return { value: array([literal(to!.key), HOLDER]), body: [isOfType(HOLDER, type)] };
  const suffix = literal(`#${to!.name}`);
  return {
    value: array([literal(to!.key), call("trim_suffix", HOLDER, suffix)]),
    body: [isOfType(HOLDER, type), call("endswith", HOLDER, suffix)],
  };
}
