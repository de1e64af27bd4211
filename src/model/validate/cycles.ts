import type { Catalog } from "../catalog.js";
import { dependencyGraph } from "../dependencies.js";
import { type Diagnostic, error } from "../diagnostic.js";
import { components, shortestPath } from "../graph.js";
import type { Named } from "../model.js";

export function cycleErrors(catalog: Catalog): Diagnostic[] {
  return [...[...catalog.types.keys()].flatMap((type) => inheritanceCycles(catalog, type)), ...absenceCycles(catalog)];
}

function inheritanceCycles(catalog: Catalog, type: string): Diagnostic[] {
  const included = (name: string): readonly Named[] => {
    const role = catalog.relation(type, name);
    return role?.kind === "role" ? role.includes : [];
  };
  const next = (name: string): string[] => included(name).map((role) => role.name);
  return components(catalog.types.get(type)!.keys(), next).flatMap((members) => {
    const last = members.at(-1)!;
    const back = included(last).find(({ name }) => members.includes(name));
    if (!back) return [];
    const cycle = [last, ...shortestPath(back.name, last, next)].join(" → ");
    const hint = `Take ${back.name} out of what ${last} includes, or make them one role.`;
    return error("inheritance-cycle", back.at, `Roles of ${type} include each other: ${cycle}.`, hint);
  });
}

/** Recursion through the removed side of `except` has no single right answer. */
function absenceCycles(catalog: Catalog): Diagnostic[] {
  const graph = dependencyGraph(catalog);
  const next = (key: string): string[] => (graph.get(key) ?? []).map(({ on }) => on);
  return components(graph.keys(), next).flatMap((members) => {
    const inside = new Set(members);
    return members.flatMap((key) => {
      const absent = graph.get(key)?.find(({ on, removed }) => removed && inside.has(on));
      if (!absent) return [];
      const cycle = `${key} → except ${shortestPath(absent.on, key, next).join(" → ")}`;
      const hint = `Remove only what does not lead back to ${key}, such as a role given directly.`;
      return error("own-absence", absent.at, `${key} depends on its own absence: ${cycle}.`, hint);
    });
  });
}
