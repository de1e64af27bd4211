import { append, Catalog, relationKey } from "../model/catalog.js";
import type { ConditionDef } from "../model/code.js";
import { conditionsOf, dependencyGraph } from "../model/dependencies.js";
import { reach } from "../model/graph.js";
import { isCheckable, type Model } from "../model/model.js";
import { text, typeText, union } from "./type-text.js";

/** The members of the client's `Context`. Conditions that are behind the same permissions share one. */
export function contextsOf(model: Model): string[] {
  const readers = (model.conditions ?? []).filter((condition) => contextTypes(condition).length > 0);
  if (readers.length === 0) return [];
  const reachedBy = relationsReaching(model);
  const contexts = new Map<string, string[]>();
  for (const condition of readers) {
    const behind = permissionsText(model, reachedBy(condition.name));
    if (behind) for (const context of contextTypes(condition)) append(contexts, behind, context);
  }
  return [...contexts].map(([behind, types]) => `{ of: ${union(types)}; behind: ${behind} }`);
}

/** The context gives each of the `params` that a fact does not. */
function contextTypes({ input }: ConditionDef): string[] {
  return input.fields.flatMap(({ name, schema }) => (name === "context" || name === "params" ? typeText(schema) : []));
}

/** The reverse of `conditionsBehind`, which would take a search for each of thousands of permissions. */
export function relationsReaching(model: Model): (condition: string) => Set<string> {
  const catalog = new Catalog(model);
  const [dependents, places] = [new Map<string, string[]>(), new Map<string | undefined, string[]>()];
  for (const [key, dependencies] of dependencyGraph(catalog))
    for (const { on } of dependencies) append(dependents, on, key);
  for (const { name: type, relations } of model.types)
    for (const relation of relations)
      for (const name of conditionsOf(catalog, type, relation)) append(places, name, relationKey(type, relation.name));
  return (condition) => new Set(reach(places.get(condition) ?? [], (key) => dependents.get(key) ?? []).keys());
}

/** By type. Types that have the same list share it, and of a large share it is shorter to name the rest. */
function permissionsText({ types }: Model, keys: ReadonlySet<string>): string {
  const lists = new Map<string, string[]>();
  for (const { name: type, relations } of types) {
    const [within, rest]: [string[], string[]] = [[], []];
    for (const { name } of relations.filter(isCheckable))
      (keys.has(relationKey(type, name)) ? within : rest).push(text(name));
    if (within.length === 0) continue;
    const [listed, byRest] = [union(within), `Exclude<Permissions[Type], ${union(rest)}>`];
    append(lists, byRest.length < listed.length ? byRest : listed, text(type));
  }
  return [...lists].map(([list, owners]) => `{ [Type in ${union(owners)}]: ${list} }`).join(" & ");
}
