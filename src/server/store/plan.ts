import type { CustomRoles } from "../../model/custom-roles.js";
import { type Fact, forbiddenBy, type ParsedFact } from "../../model/facts.js";
import { isRecord, jsonProblem } from "../../model/json.js";
import type { Json } from "../../model/model.js";
import { nameProblem, typeOf } from "../../model/names.js";
import { type Path, type Problem, problemText, under } from "../../model/problem.js";
import { refuse } from "../../runtime/errors.js";
import type { ParsedChange } from "../../runtime/fact-index.js";
import { parseChange } from "../../runtime/input.js";
import { type Delta, factKey } from "./delta.js";
import { nameOf, type State } from "./state.js";

/** Deletes and removes first, then creates and adds. */
export interface Change {
  add?: readonly Fact[];
  remove?: readonly Fact[];
  roles?: CustomRoles;
  create?: readonly string[];
  delete?: readonly string[];
  auditConfigs?: ReadonlyMap<string, readonly Json[]>;
}

/** Works out what a change does to a state, which it leaves alone. A bad change is an `InputError`. */
export function planDelta(state: State, change: Change, revision: number, warn: (text: string) => void): Delta {
  const parsed = readChange(state, change, warn);
  const deleted = new Set(change.delete);
  const remove = new Set([
    ...parsed.remove.flatMap((fact) => removedBy(state, fact)),
    ...[...deleted].flatMap((name) => [...state.on(name), ...state.naming(name)]),
  ]);
  const add = new Map<string, ParsedFact>();
  for (const fact of parsed.add) {
    const stored = state.find(fact);
    if (stored) remove.delete(stored);
    else add.set(factKey(fact), fact);
  }

  const touched = new Set(change.auditConfigs?.keys());
  for (const { resource } of add.values()) touched.add(resource);
  for (const { resource } of remove) if (!deleted.has(resource)) touched.add(resource);
  const before = (name: string) => (deleted.has(name) ? undefined : state.resources.get(name));
  for (const name of [...(change.create ?? []), ...parsed.add.flatMap((fact) => resourcesIn(state, fact))]) {
    if (!before(name)) touched.add(name);
  }
  return {
    add: [...add.values()],
    remove: [...remove],
    roles: [...parsed.roles],
    resources: [...touched].map((name) => ({
      name,
      revision,
      auditConfigs: change.auditConfigs?.get(name) ?? before(name)?.auditConfigs ?? [],
    })),
    deleted: [...deleted].filter((name) => !touched.has(name)),
  };
}

function resourcesIn({ catalog }: State, { subject, relation, resource }: ParsedFact): string[] {
  const target = catalog.relation(typeOf(resource), relation)?.kind === "link" && nameOf(subject);
  return target ? [resource, target] : [resource];
}

/** The runtime's rule: a removal that names no condition takes the grant whatever its conditions. */
function removedBy(state: State, fact: ParsedFact): ParsedFact[] {
  if (!fact.condition) return state.beside(fact).filter(({ relation }) => relation === fact.relation);
  const stored = state.find(fact);
  return stored ? [stored] : [];
}

function readChange(state: State, change: Change, warn: (text: string) => void): ParsedChange {
  const { catalog } = state;
  const { add, remove, roles, create = [], delete: deleted = [], auditConfigs = new Map<string, Json[]>() } = change;
  // Whatever an older Model left behind can still be taken away, though this one would refuse its name.
  const given = isRecord(roles) ? Object.entries(roles) : undefined;
  const isLeftOver = ([name, role]: [string, unknown]): boolean => role === null && state.dormantRoles.has(name);
  const parsed = parseChange(
    catalog,
    { add, remove, roles: given ? Object.fromEntries(given.filter((role) => !isLeftOver(role))) : roles },
    (problem) => warn(problemText(problem)),
  );
  const at = (path: Path, problem: Problem | undefined): Problem[] => (problem ? [under(path, problem)] : []);
  refuse([
    ...parsed.remove.flatMap((fact, position) =>
      removedBy(state, fact).length > 0 ? [] : at(["remove", position], forbiddenBy(catalog, fact, !fact.condition)),
    ),
    ...create.flatMap((name, position) => at(["create", position], nameProblem(catalog, name))),
    ...deleted.flatMap((name, position) =>
      state.resources.has(name) ? [] : at(["delete", position], nameProblem(catalog, name)),
    ),
    ...[...auditConfigs].flatMap(([name, configs]) =>
      at(["auditConfigs", name], nameProblem(catalog, name) ?? jsonProblem(configs)),
    ),
  ]);
  return { ...parsed, roles: new Map([...parsed.roles, ...((given ?? []).filter(isLeftOver) as [string, null][])]) };
}
