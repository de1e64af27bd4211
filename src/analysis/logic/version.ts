import { Catalog, relationKey } from "../../model/catalog.js";
import { type Dependency, dependencyGraph } from "../../model/dependencies.js";
import { reach } from "../../model/graph.js";
import { canonicalJson } from "../../model/json.js";
import { definitionOf, holderText, type Model } from "../../model/model.js";
import { foldTerm } from "../../model/terms.js";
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
    const unordered = (terms: unknown[], { kind }: { kind: string }): unknown => [
      kind,
      terms.map((term) => JSON.stringify(term)).sort(),
    ];
    const relation = this.catalog.relation(type, name);
    if (!relation) return undefined;
    const shape = foldTerm<unknown>(definitionOf(relation), {
      relation: (term) => term.name,
      condition: (term) => ({ condition: this.conditions.get(term.name) }),
      through: ({ link, name }) => [link, name, holders(link), this.catalog.linkTargets(type, link, name).sort()],
      assigned: ({ name }) => [
        name,
        holders(name),
        this.catalog
          .includers(type, name)
          .map((role) => role.name)
          .sort(),
      ],
      anyOf: unordered,
      allOf: unordered,
      except: (kept, removed) => [kept, removed],
    });
    return JSON.stringify(shape);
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
