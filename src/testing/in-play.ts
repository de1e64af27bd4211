import { append, Catalog, relationKey } from "../model/catalog.js";
import { readCustomRoles } from "../model/custom-roles.js";
import { dependencyGraph } from "../model/dependencies.js";
import { reach } from "../model/graph.js";
import { customRoleWith, type Model } from "../model/model.js";
import { typeOf } from "../model/names.js";
import { checkableNames } from "../model/things.js";
import { Uses } from "../model/uses.js";
import type { CaseFile } from "./case.js";
import { askedIn } from "./cross-check/plan.js";

/** Tells, by `relationKey`, whether some case may ask for a relation that its facts may give. No other bears on a case. */
export function inPlay(model: Model, files: readonly CaseFile[]): (key: string) => boolean {
  const catalog = new Catalog(model);
  const graph = dependencyGraph(catalog);
  const questions = files.flatMap(askedIn);
  const roots = questions.flatMap(({ request }) => {
    const type = "resource" in request ? typeOf(request.resource) : request.type;
    const names = "permission" in request ? [request.permission] : checkableNames(catalog, type);
    return names.map((name) => relationKey(type, name));
  });
  const asked = reach(roots, (key) => graph.get(key)?.map(({ on }) => on) ?? []);

  const users = new Map<string, string[]>();
  for (const [key, dependencies] of graph) for (const { on } of dependencies) append(users, on, key);
  const facts = [...files.flatMap((file) => file.facts), ...questions.flatMap(({ request }) => request.facts ?? [])];
  const keys = files.flatMap(({ roles = {} }) =>
    [...readCustomRoles(model, roles).roles.values()].flatMap((role) => role?.includedPermissions ?? []),
  );
  const given = model.types.flatMap(({ name: type }) => {
    const uses = new Uses(catalog, type);
    const names = facts.flatMap(({ relation, resource }) => (typeOf(resource) === type ? relation : []));
    const found = [...new Set([...names, ...keys.map(customRoleWith)])].flatMap((name) => uses.ofAssigned(name));
    return [...found, ...uses.ofFactless()].map(({ by }) => relationKey(type, by));
  });
  const held = reach(given, (key) => users.get(key) ?? []);
  return (key) => asked.has(key) && held.has(key);
}
