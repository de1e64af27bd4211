import { append, Catalog } from "../model/catalog.js";
import type { ConditionDef } from "../model/code.js";
import { conditionsBehind } from "../model/dependencies.js";
import { isCheckable, type Model, type TypeDef } from "../model/model.js";
import { text, typeText, union } from "./type-text.js";

/** The members of the client's `Context`. Conditions that are behind the same permissions share one. */
export function contextsOf(model: Model): string[] {
  const readers = (model.conditions ?? []).filter((condition) => contextTypes(condition).length > 0);
  if (readers.length === 0) return [];
  const catalog = new Catalog(model);
  const places = new Map<ConditionDef, string[]>();
  for (const type of model.types)
    for (const [condition, names] of permissionsBy(catalog, type))
      append(places, condition, `${text(type.name)}: ${names}`);
  const contexts = new Map<string, string[]>();
  for (const condition of readers.filter((one) => places.has(one)))
    for (const context of contextTypes(condition)) append(contexts, places.get(condition)!.join("; "), context);
  return [...contexts].map(([behind, types]) => `{ of: ${union(types)}; behind: { ${behind} } }`);
}

/** The context gives each of the `params` that a fact does not. */
function contextTypes({ input }: ConditionDef): string[] {
  return input.fields.flatMap(({ name, schema }) => (name === "context" || name === "params" ? typeText(schema) : []));
}

/** For each condition, the type's permissions that it is behind. Of a large share, it is shorter to name the rest. */
function permissionsBy(catalog: Catalog, type: TypeDef): [ConditionDef, string][] {
  const all = type.relations.filter(isCheckable).map(({ name }) => name);
  const found = new Map<ConditionDef, string[]>();
  for (const name of all)
    for (const condition of conditionsBehind(catalog, type.name, name)) append(found, condition, name);
  return [...found].map(([condition, names]) => {
    const reached = new Set(names);
    const rest = all.filter((name) => !reached.has(name));
    const every = `Permissions[${text(type.name)}]`;
    const [listed, byRest] = [
      union(names.map(text)),
      rest.length === 0 ? every : `Exclude<${every}, ${union(rest.map(text))}>`,
    ];
    return [condition, byRest.length < listed.length ? byRest : listed];
  });
}
