import { type Catalog, relationKey } from "../catalog.js";
import { dependenciesOf } from "../dependencies.js";
import { type Diagnostic, error } from "../diagnostic.js";
import { components, shortestPath } from "../graph.js";
import { memo } from "../memo.js";
import { definitionOf, leavesOf, type Named, type Relation } from "../model.js";

/** Of one tangle of relations. Each takes a search of it, and can be as long as it. */
const MOST_CYCLES = 20;

export function cycleErrors(catalog: Catalog): Diagnostic[] {
  return [...[...catalog.types.keys()].flatMap((type) => inheritanceCycles(catalog, type)), ...absenceCycles(catalog)];
}

function inheritanceCycles(catalog: Catalog, type: string): Diagnostic[] {
  const included = (name: string): readonly Named[] => {
    const role = catalog.relation(type, name);
    return role?.kind === "role" ? role.includes : [];
  };
  const next = (name: string): string[] => included(name).map((role) => role.name);
  const starts = [...catalog.types.get(type)!.keys()].filter((name) => included(name).length > 0);
  return components(starts, next).flatMap((members) => {
    const inside = new Set(members);
    const last = members.at(-1)!;
    const back = included(last).find(({ name }) => inside.has(name));
    if (!back) return [];
    const cycle = [last, ...shortestPath(back.name, last, next)].join(" → ");
    const hint = `Take ${back.name} out of what ${last} includes, or make them one role.`;
    return error("inheritance-cycle", back.at, `Roles of ${type} include each other: ${cycle}.`, hint);
  });
}

/** Recursion through the removed side of `except` has no single right answer. */
function absenceCycles(catalog: Catalog): Diagnostic[] {
  // Every such cycle passes through an `except`, so the search starts from those alone.
  const starts = [...catalog.types.keys()].flatMap((type) =>
    catalog
      .relations(type)
      .filter(removesAny)
      .map(({ name }) => relationKey(type, name)),
  );
  const dependencies = memo((key: string) => {
    const hash = key.indexOf("#");
    const relation = catalog.relation(key.slice(0, hash), key.slice(hash + 1));
    return relation ? dependenciesOf(catalog, key.slice(0, hash), relation) : [];
  });
  const next = memo((key: string) => dependencies(key).map(({ on }) => on));
  return components(starts, next).flatMap((members) => {
    const inside = new Set(members);
    let told = 0;
    return members.flatMap((key) => {
      const absent = dependencies(key).find(({ on, removed }) => removed && inside.has(on));
      if (!absent || told++ >= MOST_CYCLES) return [];
      const cycle = `${key} → except ${shortestPath(absent.on, key, next).join(" → ")}`;
      const hint = `Remove only what does not lead back to ${key}, such as a role given directly.`;
      return error("own-absence", absent.at, `${key} depends on its own absence: ${cycle}.`, hint);
    });
  });
}

function removesAny(relation: Relation): boolean {
  return leavesOf(definitionOf(relation)).some(({ removed }) => removed);
}
