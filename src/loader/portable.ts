import { relative, sep } from "node:path";
import { type Code, partsOf } from "../model/code.js";
import type { Expr, Located, Model, Relation, Span } from "../model/model.js";

/** Plain JSON with relative paths, so that a build is the same bytes on any machine. */
export function portable(model: Model, folder: string): Model {
  // By identity, because a policy's constants may have any shape, that of a span included.
  const located = new Set<unknown>(locatedIn(model));
  const holders = new Set<unknown>(
    model.types.flatMap(({ relations }) => relations.flatMap((one) => (one.kind === "permission" ? [] : one.holders))),
  );
  const text = JSON.stringify(model, function (this: unknown, key, value: unknown) {
    if (key !== "at" || value === undefined) return value;
    // A holder's position serves only to report errors.
    if (holders.has(this)) return undefined;
    if (!located.has(this)) return value;
    const span = value as Span;
    return { ...span, file: relative(folder, span.file).replaceAll(sep, "/") };
  });
  return JSON.parse(text) as Model;
}

function locatedIn(model: Model): (Located | Code | undefined)[] {
  const { types, conditions = [], rules = [], statements, functions = [], constants = [] } = model;
  return [
    model,
    ...types.flatMap((type) => [type, type.iam, ...type.relations.flatMap(inRelation)]),
    ...conditions,
    ...rules,
    statements,
    ...(statements?.roles ?? []),
    ...functions.flatMap((one) => [one, ...inCode(one.body)]),
    ...constants,
  ];
}

function inRelation(relation: Relation): Located[] {
  const expr = relation.kind === "link" ? undefined : relation.expr;
  return [relation, ...(relation.kind === "role" ? relation.includes : []), ...(expr ? inExpr(expr) : [])];
}

function inExpr(expr: Expr): Expr[] {
  const parts = expr.kind === "except" ? [expr.kept, expr.removed] : "terms" in expr ? expr.terms : [];
  return [expr, ...parts.flatMap(inExpr)];
}

function inCode(root: Code): Set<Code> {
  const all = new Set([root]);
  for (const code of all) for (const part of partsOf(code)) all.add(part);
  return all;
}
