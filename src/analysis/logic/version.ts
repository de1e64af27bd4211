import { Catalog, relationKey } from "../../model/catalog.js";
import { type Dependency, dependencyGraph } from "../../model/dependencies.js";
import { reach } from "../../model/graph.js";
import { canonicalJson } from "../../model/json.js";
import { definitionOf, type Expr, holderText, type Model } from "../../model/model.js";
import { fingerprint } from "./fingerprints.js";

/** One Model, with what reasoning about it needs at hand. */
export class Version {
  readonly catalog: Catalog;
  readonly graph: ReadonlyMap<string, readonly Dependency[]>;
  /** The fingerprint of each condition. */
  readonly conditions: ReadonlyMap<string, string>;

  constructor(
    readonly model: Model,
    readonly label: string,
  ) {
    this.catalog = new Catalog(model);
    this.graph = dependencyGraph(this.catalog);
    this.conditions = new Map(
      model.conditions?.map((condition) => [
        condition.name,
        fingerprint(model, condition) + canonicalJson(condition.values),
      ]),
    );
  }

  dependsOn(key: string, other: string): boolean {
    return reach([key], (next) => this.graph.get(next)!.map(({ on }) => on)).has(other);
  }

  /** A relation's own definition, in a form that ignores order. */
  shapeOf(type: string, name: string): string | undefined {
    const holders = (owner: string): string[] => {
      const relation = this.catalog.relation(type, owner)!;
      return relation.kind === "permission"
        ? []
        : relation.holders
            .map((holder) => holderText(holder) + (this.conditions.get(holder.condition ?? "") ?? ""))
            .sort();
    };
    const shape = (expr: Expr): unknown => {
      if (expr.kind === "except") return [shape(expr.kept), shape(expr.removed)];
      if ("terms" in expr) return [expr.kind, expr.terms.map((term) => JSON.stringify(shape(term))).sort()];
      if (expr.kind === "through")
        return [expr.link, expr.name, holders(expr.link), this.catalog.linkTargets(type, expr.link, expr.name).sort()];
      if (expr.kind === "assigned")
        return [
          expr.name,
          holders(expr.name),
          this.catalog
            .includers(type, expr.name)
            .map((role) => role.name)
            .sort(),
        ];
      return expr.kind === "condition" ? { condition: this.conditions.get(expr.name) } : expr.name;
    };
    const relation = this.catalog.relation(type, name);
    return relation && JSON.stringify(shape(definitionOf(relation)));
  }
}

/** The relations that are written alike in both, down to all that they depend on. */
export function untouched(before: Version, after: Version): Set<string> {
  const same = new Set<string>();
  for (const { name: type, relations } of before.model.types) {
    for (const { name } of relations)
      if (before.shapeOf(type, name) === after.shapeOf(type, name)) same.add(relationKey(type, name));
  }
  for (let size = -1; size !== same.size;) {
    size = same.size;
    for (const key of same) if (before.graph.get(key)!.some(({ on }) => !same.has(on))) same.delete(key);
  }
  return same;
}
