import type { Catalog } from "../model/catalog.js";
import { definitionOf, type Expr, type JsonObject, type Leaf, type Relation } from "../model/model.js";
import { noStrays, strays } from "./library/strays.js";
import type { Goal } from "./relations/plan.js";
import { constant, literal, type Module } from "./tree.js";

export function straysModule(catalog: Catalog, goals: readonly Goal[]): Module {
  const against = goals.flatMap(({ key, strays: terms }) => (terms ? [[key, terms] as const] : []));
  const definitions = (): JsonObject =>
    Object.fromEntries(
      catalog.model.types.map(({ name: type, relations }) => [
        type,
        Object.fromEntries(relations.map((relation) => [relation.name, describe(catalog, type, relation)])),
      ]),
    );
  return {
    name: "strays",
    comment: "A stored fact that the policy does not permit grants nothing, and still counts under an except.",
    members:
      against.length === 0
        ? [noStrays]
        : [
            strays,
            constant("goals", literal(Object.fromEntries(against))),
            constant("definitions", literal(definitions())),
          ],
  };
}

function describe(catalog: Catalog, type: string, relation: Relation): JsonObject {
  const grounds = groundsOf(definitionOf(relation));
  if (!grounds) return { open: true };
  const same = grounds.flatMap((leaf) => {
    if (leaf.kind === "assigned") return [...catalog.includers(type, leaf.name), leaf].map(({ name }) => name);
    return leaf.kind === "relation" ? leaf.name : [];
  });
  const others = [...new Set(same)].filter((name) => name !== relation.name);
  const through = grounds.flatMap((leaf) => (leaf.kind === "through" ? [[leaf.link, leaf.name]] : []));
  return { ...(others.length > 0 && { same: others }), ...(through.length > 0 && { through }) };
}

/** Whoever meets the expression meets one of these leaves. Undefined when conditions alone may be enough. */
function groundsOf(expr: Expr): Leaf[] | undefined {
  switch (expr.kind) {
    case "condition":
      return undefined;
    case "except":
      return groundsOf(expr.kept);
    case "allOf":
      return expr.terms.map(groundsOf).find(Boolean);
    case "anyOf": {
      const each = expr.terms.map(groundsOf);
      return each.includes(undefined) ? undefined : (each as Leaf[][]).flat();
    }
    default:
      return [expr];
  }
}
