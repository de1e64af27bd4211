import type { Catalog } from "./catalog.js";
import { type Fact, readFacts } from "./facts.js";
import { isCheckable } from "./model.js";
import { typeOf } from "./names.js";

/** All that a list may hold. A userset names its group, and a wildcard names nobody. */
export function thingsIn(catalog: Catalog, facts: readonly Fact[]): string[] {
  return readFacts(catalog, facts, []).facts.flatMap(({ subject: { type, id }, resource }) =>
    id === undefined ? [resource] : [resource, `${type}:${id}`],
  );
}

/** Those that are given a role in their own name. */
export function holdersIn(catalog: Catalog, facts: readonly Fact[]): string[] {
  return readFacts(catalog, facts, []).facts.flatMap(({ subject, relation, resource }) =>
    subject.id !== undefined &&
    subject.relation === undefined &&
    (catalog.isCustomRole(typeOf(resource), relation) || isCheckable(catalog.relation(typeOf(resource), relation)!))
      ? `${subject.type}:${subject.id}`
      : [],
  );
}

export function checkableNames(catalog: Catalog, type: string): string[] {
  return catalog.relations(type).flatMap((relation) => (isCheckable(relation) ? relation.name : []));
}

export function ofType(things: Iterable<string>, type: string): string[] {
  return [...new Set(things)].filter((thing) => typeOf(thing) === type);
}
