import { type Catalog, relationKey } from "../../model/catalog.js";
import { keysUnderExcept } from "../../model/dependencies.js";
import { components, reach } from "../../model/graph.js";
import { type ForwardTable, label } from "../../model/layout.js";
import { definitionOf, type Expr, type Holder, type Relation } from "../../model/model.js";

/** One way that a fact on a resource can lead to a holder. */
export interface Edge {
  readonly via: "subject" | "everyone" | "userset" | "link";
  /** The holder's type. */
  readonly type: string;
  /** What the subject must then hold on the holder: for a userset or a link. */
  readonly to?: Goal;
  /** The roles or links that count, with inheritance already worked out. */
  readonly labels: Set<string>;
}

/** A relation, or a nested part of one, in normal form: a flat union, or a flat intersection. */
export interface Goal {
  readonly key: string;
  readonly type: string;
  readonly name: string;
  /** Absent for a nested part. */
  readonly relation?: Relation;
  kind: "any" | "all";
  /** Only an `any` goal has edges. */
  edges: Edge[];
  /** Goals on the same resource. */
  parts: Goal[];
  /** Names of conditions, which join the other terms as the goal's kind says. */
  conditions: string[];
  /** Only an `all` goal has these: goals on the same resource that must not hold. */
  absent: Goal[];
  /** The goals that this one recurses with, itself among them. Empty when it does not recurse. */
  cycle: ReadonlySet<Goal>;
  /** Only an `any` goal under an `except` has these. */
  strays?: StrayTerms;
}

/** The facts that would meet a goal if the Model permitted every fact. */
export type StrayTerms = {
  /** Names that a fact may give. A permission is among them, since it may be a role in another build. */
  readonly held: string[];
  readonly through: [link: string, name: string][];
};

/** Works the Model into goals, keyed by `relationKey`. */
export function planGoals(catalog: Catalog): Map<string, Goal> {
  const goals = new Map<string, Goal>();
  const exprs = new Map<Goal, Expr>();
  const parts = new Map<Expr, Goal>();

  function addGoal(type: string, name: string, expr: Expr, relation?: Relation): Goal {
    const key = relation ? relationKey(type, name) : `${relationKey(type, name)}#${parts.size + 1}`;
    const goal: Goal = {
      key,
      type,
      name,
      relation,
      kind: "any",
      edges: [],
      parts: [],
      conditions: [],
      absent: [],
      cycle: new Set(),
    };
    goals.set(key, goal);
    exprs.set(goal, expr);
    return goal;
  }

  const named = (type: string, name: string): Goal => goals.get(relationKey(type, name))!;

  function goalFor(owner: Goal, expr: Expr): Goal {
    if (expr.kind === "relation") return named(owner.type, expr.name);
    const known = parts.get(expr);
    if (known?.type === owner.type) return known;
    parts.set(expr, addGoal(owner.type, owner.name, expr));
    return parts.get(expr)!;
  }

  function fillIntersection(goal: Goal, expr: Expr): void {
    goal.kind = "all";
    if (expr.kind === "allOf") return expr.terms.forEach((term) => fillIntersection(goal, term));
    if (expr.kind === "condition") return void goal.conditions.push(expr.name);
    if (expr.kind !== "except") return void goal.parts.push(goalFor(goal, expr));
    fillIntersection(goal, expr.kept);
    goal.absent.push(goalFor(goal, expr.removed));
  }

  /** Flattens every union that this one mentions, which is where role closure happens. */
  function fillUnion(goal: Goal, root: Expr): void {
    const { type } = goal;
    const edges = new Map<string, Edge>();
    const addEdge = (via: Edge["via"], holder: string, to: Goal | undefined, mark: string): void => {
      const key = `${via} ${to?.key ?? holder}`;
      if (!edges.has(key)) edges.set(key, { via, type: holder, to, labels: new Set() });
      edges.get(key)!.labels.add(mark);
    };
    const pending = new Set([root]);
    const held = new Set(goal.relation?.kind === "permission" ? [goal.name] : []);
    const through: StrayTerms["through"] = [];
    const include = (name: string): void => {
      const other = named(type, name);
      if (other.relation!.kind === "permission") held.add(name);
      if (isIntersection(exprs.get(other)!)) goal.parts.push(other);
      else pending.add(exprs.get(other)!);
    };
    for (const expr of pending) {
      switch (expr.kind) {
        case "anyOf":
          for (const term of expr.terms) pending.add(term);
          break;
        case "allOf":
        case "except":
          goal.parts.push(goalFor(goal, expr));
          break;
        case "relation":
          include(expr.name);
          break;
        case "condition":
          goal.conditions.push(expr.name);
          break;
        case "through":
          through.push([expr.link, expr.name]);
          for (const holder of holdersOf(catalog.relation(type, expr.link)!)) {
            if (catalog.relation(holder.type, expr.name))
              addEdge("link", holder.type, named(holder.type, expr.name), label(expr.link, holder.condition));
          }
          break;
        case "assigned": {
          const relation = catalog.relation(type, expr.name)!;
          held.add(expr.name);
          for (const holder of holdersOf(relation)) {
            const mark = label(expr.name, holder.condition);
            if (relation.kind === "link") addEdge("link", holder.type, undefined, mark);
            else if (holder.relation !== undefined)
              addEdge("userset", holder.type, named(holder.type, holder.relation), mark);
            else addEdge(holder.everyone ? "everyone" : "subject", holder.type, undefined, mark);
          }
          for (const role of catalog.includers(type, expr.name)) include(role.name);
          break;
        }
      }
    }
    goal.edges = [...edges.values()];
    if (held.size + through.length > 0) goal.strays = { held: [...held], through };
  }

  const underExcept = keysUnderExcept(catalog);
  for (const [type, relations] of catalog.types) {
    for (const relation of relations.values()) {
      const expr = definitionOf(relation);
      // A stray that names the permission is one more way to hold it, and only a union has room for that.
      const needsUnion =
        relation.kind === "permission" && isIntersection(expr) && underExcept.has(relationKey(type, relation.name));
      addGoal(type, relation.name, needsUnion ? { kind: "anyOf", terms: [expr] } : expr, relation);
    }
  }
  // Filling a goal can add nested parts, which this loop then reaches too.
  for (const [goal, expr] of exprs) {
    (isIntersection(expr) ? fillIntersection : fillUnion)(goal, expr);
    goal.parts = [...new Set(goal.parts)];
  }
  markCycles([...goals.values()]);
  const against = reach(
    [...goals.values()].flatMap(({ absent }) => absent),
    leadsTo,
  );
  for (const goal of goals.values()) if (!against.has(goal)) delete goal.strays;
  return goals;
}

function holdersOf(relation: Relation): readonly Holder[] {
  return relation.kind === "permission" ? [] : relation.holders;
}

function isIntersection({ kind }: Expr): boolean {
  return kind === "allOf" || kind === "except";
}

function leadsTo({ parts, edges }: Goal): Goal[] {
  return [...parts, ...edges.flatMap(({ to }) => to ?? [])];
}

function markCycles(goals: readonly Goal[]): void {
  for (const members of components(goals, leadsTo)) {
    if (members.length === 1 && !leadsTo(members[0]!).includes(members[0]!)) continue;
    const cycle = new Set(members);
    for (const goal of members) goal.cycle = cycle;
  }
}

/** An edge's labels as one string, for `contains`. */
export function labelText(edge: Edge): string {
  return [...edge.labels].join(" ");
}

export function tableOf({ via }: Edge): ForwardTable {
  return via === "link" ? "links" : via === "userset" ? "usersets" : "roles";
}
