import { type Catalog, relationKey } from "./catalog.js";
import type { ConditionDef } from "./code.js";
import { reach } from "./graph.js";
import { memo } from "./memo.js";
import { definitionOf, holdersOf, isStandIn, type Leaf, leavesOf, type Relation, type Span } from "./model.js";
import { typeOf } from "./names.js";
import { foldLeaf } from "./terms.js";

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

export function dependenciesOf(catalog: Catalog, type: string, relation: Relation): Dependency[] {
  const found: Dependency[] = [];
  for (const { leaf, removed } of leavesOf(definitionOf(relation)))
    for (const { on, local } of leafTargets(catalog, type, leaf)) found.push({ on, local, removed, at: leaf.at });
  return found;
}

function leafTargets(catalog: Catalog, type: string, leaf: Leaf): { on: string; local: boolean }[] {
  return foldLeaf(leaf, {
    relation: ({ name }) => [{ on: relationKey(type, name), local: true }],
    condition: () => [],
    through: ({ link, name }) =>
      catalog.linkTargets(type, link, name).map((target) => ({ on: relationKey(target, name), local: false })),
    assigned: ({ name }) => [
      ...catalog.includers(type, name).map((role) => ({ on: relationKey(type, role.name), local: true })),
      ...holdersOf(catalog.relation(type, name)).flatMap((holder) =>
        holder.relation === undefined ? [] : { on: relationKey(holder.type, holder.relation), local: false },
      ),
    ],
  });
}

/** The role or link whose facts a leaf reads itself. */
function readBy(leaf: Leaf): string | undefined {
  return foldLeaf(leaf, {
    relation: () => undefined,
    condition: () => undefined,
    through: ({ link }) => link,
    assigned: ({ name }) => name,
  });
}

/** The type and the relation that a `relationKey` of a valid Model names. */
function lookUp(catalog: Catalog, key: string): [type: string, relation: Relation] {
  const [type, name] = key.split("#") as [string, string];
  return [type, catalog.relation(type, name)!];
}

/** A relation, and all that it is worked out from. */
function keysBehind(catalog: Catalog, from: string): string[] {
  return [...reach([from], (key) => dependenciesOf(catalog, ...lookUp(catalog, key)).map(({ on }) => on)).keys()];
}

/** The relations and links, by `relationKey`, whose facts can take access away: from one relation, or from any. */
export function keysUnderExcept(catalog: Catalog, from?: string): Set<string> {
  const keys = new Set<string>();
  const visit = (type: string, relation: Relation, isUnder = false): void => {
    for (const { leaf, removed } of leavesOf(definitionOf(relation), isUnder)) {
      if (!removed) continue;
      const read = readBy(leaf);
      if (read !== undefined) keys.add(relationKey(type, read));
      for (const { on } of leafTargets(catalog, type, leaf)) keys.add(on);
    }
  };
  if (from !== undefined) for (const key of keysBehind(catalog, from)) visit(...lookUp(catalog, key));
  else for (const [type, relations] of catalog.types) for (const relation of relations.values()) visit(type, relation);
  for (const key of keys) visit(...lookUp(catalog, key), true);
  return keys;
}

/** Tells whether a fact can take access away. An undeclared name may be a custom role, and stands for any of its type's stand-ins. */
export function countsAgainst(
  catalog: Catalog,
  from?: string,
): (fact: { relation: string; resource: string }) => boolean {
  const keys = keysUnderExcept(catalog, from);
  const custom = new Set(
    [...keys].map((key) => lookUp(catalog, key)).flatMap(([type, relation]) => (isStandIn(relation) ? type : [])),
  );
  return ({ relation, resource }) => {
    const type = typeOf(resource);
    return catalog.relation(type, relation) ? keys.has(relationKey(type, relation)) : custom.has(type);
  };
}

const conditionsByKey = memo(
  (catalog: Catalog) =>
    memo((from: string) => {
      const names = new Set(keysBehind(catalog, from).flatMap((key) => conditionsOf(catalog, ...lookUp(catalog, key))));
      return catalog.model.conditions!.filter(({ name }) => names.has(name));
    }),
  new WeakMap(),
);

/** The conditions that bear on a relation, whether they stand in a permission or ride on facts. */
export function conditionsBehind(catalog: Catalog, type: string, name: string): readonly ConditionDef[] {
  return catalog.model.conditions ? conditionsByKey(catalog)(relationKey(type, name)) : [];
}

/** Whether a relation's conditions can tell one subject, or one resource, from another without any fact. */
export function readsPart(catalog: Catalog, type: string, name: string, part: "subject" | "resource"): boolean {
  return conditionsBehind(catalog, type, name).some((condition) => conditionReads(condition, part));
}

export function conditionReads({ input }: ConditionDef, part: "subject" | "resource"): boolean {
  return input.fields.some((field) => field.name === part || (field.name === "on" && part === "resource"));
}

/** Those in its own term, and those that ride on the facts that the term reads. */
export function conditionsOf(catalog: Catalog, type: string, relation: Relation): (string | undefined)[] {
  return leavesOf(definitionOf(relation)).flatMap(({ leaf }) => {
    if (leaf.kind === "condition") return leaf.name;
    const read = readBy(leaf);
    return read === undefined ? [] : holdersOf(catalog.relation(type, read)).map(({ condition }) => condition);
  });
}
