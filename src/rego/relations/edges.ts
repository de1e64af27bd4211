import { append } from "../../model/catalog.js";
import type { Namer } from "../namer.js";
import { assign, type Body, call, infix, literal, name, predicate, type Rule, some, type Term } from "../tree.js";
import { type Edge, type Goal, labelText } from "./plan.js";

export const GOAL_PARAMS = ["subject", "resource", "sure"];
export const [SUBJECT, RESOURCE, SURE] = GOAL_PARAMS.map(name) as [Term, Term, Term];
export const [HOLDER, ENTRY, LABELS, TARGET] = ["holder", "entry", "labels", "target"].map(name) as [
  Term,
  Term,
  Term,
  Term,
];

export const LOCAL_NAMES = [...GOAL_PARAMS, "holder", "entry", "labels", "target"];

/** Turns edges into lookups of facts. Roles that admit the same holders share one function. */
export class EdgeLowering {
  readonly helpers: Rule[] = [];
  readonly #shared = new Map<string, string>();

  constructor(
    private readonly namer: Namer,
    private readonly functionOf: (goal: Goal) => string,
  ) {}

  /** The alternatives that these edges give, cheapest first. */
  bodies(edges: readonly Edge[]): Body[] {
    const byLabels = new Map<string, Edge[]>();
    for (const edge of edges) if (edge.via !== "link") append(byLabels, labelText(edge), edge);
    return [
      ...[...byLabels].map(([labels, group]) => [call(this.#holds(group), SUBJECT, RESOURCE, literal(labels), SURE)]),
      ...edges.filter(({ via }) => via === "link").map((edge) => this.#link(edge)),
    ];
  }

  #link(edge: Edge): Body {
    const labels = literal(labelText(edge));
    if (!edge.to)
      return [isOfType(SUBJECT, edge.type), call("facts.gives", literal("links"), RESOURCE, SUBJECT, labels, SURE)];
    return [
      some(["holder", "entry"], call("facts.row", literal("links"), RESOURCE)),
      isOfType(HOLDER, edge.type),
      call("facts.grants", ENTRY, labels, SURE),
      call(this.functionOf(edge.to), SUBJECT, HOLDER, SURE),
    ];
  }

  /** Types are checked here as well as on writing, so that a fact which the Model no longer permits grants nothing. */
  #holds(edges: readonly Edge[]): string {
    const of = (via: Edge["via"]): Edge[] => edges.filter((edge) => edge.via === via);
    const gives = (holder: Term): Term => call("facts.gives", literal("roles"), RESOURCE, holder, LABELS, SURE);
    return this.#share(
      "holds_role",
      "Does the subject hold one of these roles, as",
      edges,
      ["subject", "resource", "labels", "sure"],
      () => {
        const bodies: Body[] = of("everyone").map(({ type }) => [isOfType(SUBJECT, type), gives(literal(type))]);
        if (of("subject").length > 0) bodies.unshift([gives(SUBJECT), this.#isOneOf(of("subject"))]);
        if (of("userset").length > 0) {
          bodies.push([
            some(["holder", "entry"], call("facts.row", literal("usersets"), RESOURCE)),
            call("facts.grants", ENTRY, LABELS, SURE),
            call(this.#inUserset(of("userset")), SUBJECT, HOLDER, SURE),
          ]);
        }
        return bodies;
      },
    );
  }

  #isOneOf(edges: readonly Edge[]): Term {
    if (edges.length === 1) return isOfType(SUBJECT, edges[0]!.type);
    const bodies = (): Body[] => edges.map(({ type }) => [isOfType(SUBJECT, type)]);
    return call(this.#share("has_type", "Is the subject's type", edges, ["subject"], bodies), SUBJECT);
  }

  #inUserset(edges: readonly Edge[]): string {
    return this.#share(
      "in_userset",
      "Is the subject in this userset, which is",
      edges,
      ["subject", "holder", "sure"],
      () =>
        edges.map(({ type, to }) => {
          const suffix = literal(`#${to!.name}`);
          return [
            isOfType(HOLDER, type),
            call("endswith", HOLDER, suffix),
            assign("target", call("trim_suffix", HOLDER, suffix)),
            call(this.functionOf(to!), SUBJECT, TARGET, SURE),
          ];
        }),
    );
  }

  #share(wish: string, question: string, edges: readonly Edge[], params: string[], bodies: () => Body[]): string {
    const holders = edges.map(({ via, type, to }) => to?.key ?? (via === "everyone" ? `${type}:*` : type));
    const key = JSON.stringify([wish, holders.toSorted()]);
    if (!this.#shared.has(key)) {
      const helper = this.namer.fresh(wish);
      this.#shared.set(key, helper);
      this.helpers.push({ ...predicate(helper, params, bodies()), comment: `${question} ${holders.join(" or ")}?` });
    }
    return this.#shared.get(key)!;
  }
}

export function isOfType(thing: Term, type: string): Term {
  return call("startswith", thing, literal(`${type}:`));
}

/** Under `except`, a doubt must count against the subject, so "surely" and "possibly" trade places. */
export const OPPOSITE_SURE = infix(SURE, "==", literal(false));
