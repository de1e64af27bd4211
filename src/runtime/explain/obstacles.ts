import type { Reason } from "../../model/answers.js";
import { definitionOf, type Expr, type Relation } from "../../model/model.js";
import { typeOf } from "../../model/names.js";
import { factReason, type Prover } from "./prover.js";

export interface Obstacles {
  /** Exceptions that apply, and conditions that failed. */
  readonly reasons: Reason[];
  /** The roles that were looked for and not found, nearest first. */
  readonly missing: { readonly relation: Relation; readonly resource: string }[];
}

/** Walks all that does not hold below an expression. Each relation is visited once, so cycles end. */
export function obstaclesTo(prover: Prover, root: Expr, rootResource: string, sure: boolean): Obstacles {
  const { catalog } = prover;
  const found: Obstacles = { reasons: [], missing: [] };
  const seen = new Set<string>();
  const pending: [Expr, string][] = [[root, rootResource]];
  const relation = (name: string): Expr => ({ kind: "relation", name });

  for (const [expr, resource] of pending) {
    if (prover.prove(expr, resource, sure)) continue;
    const type = typeOf(resource);
    if (expr.kind === "relation") {
      const key = `${expr.name}#${resource}`;
      if (!seen.has(key)) pending.push([definitionOf(catalog.relation(type, expr.name)!), resource]);
      seen.add(key);
    } else if (expr.kind === "condition") {
      if (!seen.has(expr.name)) found.reasons.push(prover.conditionReason(expr.name, resource));
      seen.add(expr.name);
    } else if (expr.kind === "except") {
      const because = prover.prove(expr.removed, resource, !sure);
      if (because) found.reasons.push({ kind: "blocked", text: `is excepted on ${resource}`, at: expr.at, because });
      pending.push([expr.kept, resource]);
    } else if (expr.kind === "anyOf" || expr.kind === "allOf") {
      for (const term of expr.terms) pending.push([term, resource]);
    } else {
      for (const { witness, next } of prover.steps(expr, resource)) {
        const because = next ? prover.prove(relation(next.name), next.resource, sure) : [];
        // With all the rest in place, only the fact's own condition can be in the way.
        if (because)
          found.reasons.push({
            ...factReason(witness, because),
            kind: "condition",
            at: catalog.condition(witness.fact.condition!.name ?? "")?.at,
          });
        else pending.push([relation(next!.name), next!.resource]);
      }
      if (expr.kind === "through") continue;
      found.missing.push({ relation: catalog.relation(type, expr.name)!, resource });
      for (const role of catalog.includers(type, expr.name)) pending.push([relation(role.name), resource]);
    }
  }
  return found;
}
