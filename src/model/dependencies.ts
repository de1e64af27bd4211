import { type Catalog, relationKey } from "./catalog.js";
import type { ConditionDef } from "./code.js";
import { reach } from "./graph.js";
import { definitionOf, isStandIn, type Leaf, leavesOf, type Relation, type Span } from "./model.js";
import { typeOf } from "./names.js";

/** One relation that another is worked out from. */
export interface Dependency {
  /** The other relation's `relationKey`. */
  readonly on: string;
  /** Whether it stands on the removed side of an `except`. */
  readonly removed: boolean;
  /** Whether it is asked of the same resource, with no fact in between. */
  readonly local: boolean;
  readonly at?: Span;
}

/** What each relation depends on, by `relationKey`. */
export function dependencyGraph(catalog: Catalog): Map<string, Dependency[]> {
  const graph = new Map<string, Dependency[]>();
  for (const [type, relations] of catalog.types) {
    for (const relation of relations.values()) {
      graph.set(relationKey(type, relation.name), dependenciesOf(catalog, type, relation));
    }
  }
  return graph;
}

function dependenciesOf(catalog: Catalog, type: string, relation: Relation): Dependency[] {
  return leavesOf(definitionOf(relation)).flatMap(({ leaf, removed }) =>
    leafTargets(catalog, type, leaf).map((target) => ({ ...target, removed, at: leaf.at })),
  );
}

function leafTargets(catalog: Catalog, type: string, leaf: Leaf): { on: string; local: boolean }[] {
  switch (leaf.kind) {
    case "relation":
      return [{ on: relationKey(type, leaf.name), local: true }];
    case "condition":
      return [];
    case "through":
      return catalog
        .linkTargets(type, leaf.link, leaf.name)
        .map((target) => ({ on: relationKey(target, leaf.name), local: false }));
    case "assigned": {
      const role = catalog.relation(type, leaf.name);
      const holders = role && role.kind !== "permission" ? role.holders : [];
      return [
        ...catalog.includers(type, leaf.name).map(({ name }) => ({ on: relationKey(type, name), local: true })),
        ...holders.flatMap((holder) =>
          holder.relation === undefined ? [] : { on: relationKey(holder.type, holder.relation), local: false },
        ),
      ];
    }
  }
}

/** The relations and links, by `relationKey`, whose facts can take access away: from one relation, or from any. */
export function keysUnderExcept(catalog: Catalog, from?: string): Set<string> {
  const graph = dependencyGraph(catalog);
  const keys = new Set<string>();
  const visit = (key: string, isUnder: boolean): void => {
    const [type, name] = key.split("#") as [string, string];
    for (const { leaf, removed } of leavesOf(definitionOf(catalog.relation(type, name)!), isUnder)) {
      if (!removed || leaf.kind === "condition") continue;
      keys.add(relationKey(type, leaf.kind === "through" ? leaf.link : leaf.name));
      for (const { on } of leafTargets(catalog, type, leaf)) keys.add(on);
    }
  };
  const roots = from === undefined ? graph : reach([from], (key) => graph.get(key)!.map(({ on }) => on));
  for (const key of roots.keys()) visit(key, false);
  for (const key of keys) visit(key, true);
  return keys;
}

/** Tells whether a fact can take access away. An undeclared name may be a custom role, and stands for any of its type's stand-ins. */
export function countsAgainst(
  catalog: Catalog,
  from?: string,
): (fact: { relation: string; resource: string }) => boolean {
  const keys = keysUnderExcept(catalog, from);
  return ({ relation, resource }) => {
    const type = typeOf(resource);
    const names = catalog.relation(type, relation) ? [] : catalog.relations(type).filter(isStandIn);
    return [{ name: relation }, ...names].some(({ name }) => keys.has(relationKey(type, name)));
  };
}

/** The conditions that bear on a relation, whether they stand in a permission or ride on facts. */
export function conditionsBehind(catalog: Catalog, type: string, name: string): ConditionDef[] {
  const { conditions } = catalog.model;
  if (!conditions) return [];
  const names = new Set<string | undefined>();
  reach([relationKey(type, name)], (key) => {
    const [owner, member] = key.split("#") as [string, string];
    for (const condition of conditionsOf(catalog, owner, member)) names.add(condition);
    return dependenciesOf(catalog, owner, catalog.relation(owner, member)!).map(({ on }) => on);
  });
  return conditions.filter((condition) => names.has(condition.name));
}

/** Whether a relation's conditions can tell one subject, or one resource, from another without any fact. */
export function readsPart(catalog: Catalog, type: string, name: string, part: "subject" | "resource"): boolean {
  return conditionsBehind(catalog, type, name).some((condition) => conditionReads(condition, part));
}

export function conditionReads({ input }: ConditionDef, part: "subject" | "resource"): boolean {
  return input.fields.some((field) => field.name === part || (field.name === "on" && part === "resource"));
}

function conditionsOf(catalog: Catalog, type: string, name: string): (string | undefined)[] {
  return leavesOf(definitionOf(catalog.relation(type, name)!)).flatMap(({ leaf }) => {
    if (leaf.kind === "condition") return leaf.name;
    const given =
      leaf.kind === "relation" ? undefined : catalog.relation(type, leaf.kind === "through" ? leaf.link : leaf.name);
    return given && given.kind !== "permission" ? given.holders.map(({ condition }) => condition) : [];
  });
}
