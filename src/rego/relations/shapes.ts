import type { Catalog } from "../../model/catalog.js";
import { label } from "../../model/layout.js";
import { definitionOf, holdersOf, type Relation } from "../../model/model.js";
import { type Fold, foldTerm } from "../../model/terms.js";

/** The ways to hold a union, as lists of names. Any one is enough. */
export const WAYS = ["roles", "custom", "links", "through", "conditions", "relations", "also", "everyone"] as const;

/**
 * - `roles` and `links`: the labels of facts that give it. `custom`: the keys by which a custom role does.
 * - `through`: a link's label, and then a relation of what it points at.
 * - `relations`: others of the same resource.
 * - `also`: what a stray may name, besides those labels. `everyone`: the roles that a wildcard can hold.
 */
export type Ways = { readonly [Way in (typeof WAYS)[number]]?: readonly string[] };

export interface Union extends Ways {
  readonly gates?: readonly Gate[];
}

/** An `allOf` or an `except`, with those inside it drawn in. */
export interface Gate {
  readonly all: readonly Union[];
  readonly when: readonly string[];
  readonly except: readonly Union[];
}

/** A relation as it is written, with no other worked into it. */
export function shapeOf(catalog: Catalog, type: string, relation: Relation): Union {
  const fold: Fold<Union> = {
    relation: ({ name }) => ({ relations: [name] }),
    condition: ({ name }) => ({ conditions: [name] }),
    through: ({ link, name }) => ({ through: labelsOf(catalog.relation(type, link)!).map((mark) => mark + name) }),
    assigned: ({ name }) => ({
      ...factsGiving(catalog.relation(type, name)!),
      relations: catalog.includers(type, name).map((role) => role.name),
    }),
    anyOf: joined,
    allOf: (terms) => gateOf(terms, []),
    except: (kept, removed) => gateOf([kept], [removed]),
  };
  return foldTerm(definitionOf(relation), fold);
}

export function joined(unions: readonly Union[]): Union {
  if (unions.length === 1) return unions[0]!;
  const gathered: Record<string, Set<unknown>> = {};
  for (const union of unions)
    for (const way in union) for (const one of union[way as keyof Union]!) (gathered[way] ??= new Set()).add(one);
  return Object.fromEntries(Object.entries(gathered).map(([way, found]) => [way, [...found]]));
}

export function sizeOf(union: Union): number {
  return Object.values(union).reduce((sum: number, ways: unknown[]) => sum + ways.length, 0);
}

/** The one way that a union has, if it has no other and that is of this kind. */
export function soleWay<Way extends keyof Union>(union: Union, way: Way): NonNullable<Union[Way]>[number] | undefined {
  return sizeOf(union) === 1 ? union[way]?.[0] : undefined;
}

/** A label ends at its only `]`. */
export function splitThrough(way: string): [label: string, name: string] {
  const end = way.indexOf("]") + 1;
  return [way.slice(0, end), way.slice(end)];
}

function labelsOf(relation: Relation): string[] {
  return [...new Set(holdersOf(relation).map(({ condition }) => label(relation.name, condition)))];
}

function factsGiving(relation: Relation): Ways {
  const everyone = holdersOf(relation).some((holder) => holder.everyone) ? ["*"] : [];
  if (relation.kind === "role" && relation.customKey !== undefined) return { custom: [relation.customKey], everyone };
  const labels = labelsOf(relation);
  const also = labels.includes(label(relation.name)) ? [] : [relation.name];
  return relation.kind === "link" ? { links: labels, also } : { roles: labels, also, everyone };
}

function gateOf(terms: readonly Union[], removed: readonly Union[]): Union {
  const inner = terms.map((term): Gate => {
    const condition = soleWay(term, "conditions");
    if (condition !== undefined) return { all: [], when: [condition], except: [] };
    return soleWay(term, "gates") ?? { all: [term], when: [], except: [] };
  });
  const [all, when] = [inner.flatMap((gate) => gate.all), inner.flatMap((gate) => gate.when)];
  return { gates: [{ all, when, except: [...inner.flatMap((gate) => gate.except), ...removed] }] };
}
