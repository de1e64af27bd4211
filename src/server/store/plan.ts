import type { CustomRoles } from "../../model/custom-roles.js";
import { isImplied } from "../../model/deletions.js";
import { type Fact, type ParsedFact } from "../../model/facts.js";
import { jsonProblem } from "../../model/json.js";
import type { Json } from "../../model/model.js";
import { nameProblem, typeOf } from "../../model/names.js";
import { type Path, type Problem, problemText, under } from "../../model/problem.js";
import { refuse } from "../../runtime/errors.js";
import type { ParsedChange } from "../../runtime/fact-index.js";
import { parseChange, removalProblems } from "../../runtime/input.js";
import { type Delta, factKey, type ResourceRecord } from "./delta.js";
import { nameOf, type State } from "./state.js";

/** Deletes and removes first, then creates and adds. */
export interface Change {
  add?: readonly Fact[];
  remove?: readonly Fact[];
  roles?: CustomRoles;
  create?: readonly string[];
  delete?: readonly string[];
  auditConfigs?: ReadonlyMap<string, readonly Json[]>;
  /** The server's own edits. They are not held to the Model, and a plain fact is dropped without its conditional forms. */
  put?: readonly ParsedFact[];
  drop?: readonly ParsedFact[];
  /** The size of the request behind it, which bounds what it may store. */
  requestBytes?: number;
}

/** Works out what a change does to a state, which it leaves alone. A bad change is an `InputError`. */
export function planDelta(
  state: State,
  change: Change,
  version: Pick<ResourceRecord, "revision" | "stamp">,
  warn: (text: string) => void,
): Delta {
  const parsed = readChange(state, change, warn);
  const deleted = new Set(change.delete);
  const remove = byKey([
    ...parsed.remove.flatMap((fact) => removedBy(state, fact)),
    ...(change.drop ?? []).flatMap((fact) => state.find(fact) ?? []),
    ...[...deleted].flatMap((name) => [...state.on(name), ...state.naming(name)]),
  ]);
  const add = byKey([...parsed.add, ...(change.put ?? [])]);
  for (const [key, fact] of add) {
    if (!state.find(fact)) continue;
    remove.delete(key);
    add.delete(key);
  }
  for (const [key, fact] of remove) if (isImplied(fact)) remove.delete(key);

  const touched = new Set(change.auditConfigs?.keys());
  for (const { resource } of add.values()) touched.add(resource);
  for (const { resource } of remove.values()) if (!deleted.has(resource)) touched.add(resource);
  const before = (name: string): ResourceRecord | undefined =>
    deleted.has(name) ? undefined : state.resources.get(name);
  for (const name of [...(change.create ?? []), ...parsed.add.flatMap((fact) => resourcesIn(state, fact))]) {
    if (!before(name)) touched.add(name);
  }
  const facts = { add: [...add.values()], remove: [...remove.values()] };
  return {
    ...facts,
    roles: [...parsed.roles],
    resources: [...touched].map((name) => ({
      name,
      ...version,
      auditConfigs: change.auditConfigs?.get(name) ?? before(name)?.auditConfigs ?? [],
    })),
    deleted: [...deleted].filter((name) => !touched.has(name)),
    conditions: state.conditions.changesFor(facts),
  };
}

function byKey(facts: readonly ParsedFact[]): Map<string, ParsedFact> {
  return new Map(facts.map((fact) => [factKey(fact), fact]));
}

function resourcesIn({ catalog }: State, { subject, relation, resource }: ParsedFact): string[] {
  const target = catalog.relation(typeOf(resource), relation)?.kind === "link" && nameOf(subject);
  return target ? [resource, target] : [resource];
}

/** The runtime's rule: a removal that names no condition takes the grant whatever its conditions. */
function removedBy(state: State, fact: ParsedFact): ParsedFact[] {
  return fact.condition ? [state.find(fact) ?? []].flat() : state.like(fact);
}

function readChange(state: State, change: Change, warn: (text: string) => void): ParsedChange {
  const { catalog } = state;
  const { add, remove, roles, create = [], delete: deleted = [], auditConfigs = new Map<string, Json[]>() } = change;
  const parsed = parseChange(catalog, { add, remove, roles }, { onWarning: (problem) => warn(problemText(problem)) });
  const at = (path: Path, problem: Problem | undefined): Problem[] => (problem ? [under(path, problem)] : []);
  refuse([
    ...removalProblems(catalog, state.index.read, parsed),
    ...create.flatMap((name, position) => at(["create", position], nameProblem(catalog, name))),
    ...deleted.flatMap((name, position) =>
      state.resources.has(name) ? [] : at(["delete", position], nameProblem(catalog, name)),
    ),
    ...[...auditConfigs].flatMap(([name, configs]) =>
      at(["auditConfigs", name], nameProblem(catalog, name) ?? jsonProblem(configs)),
    ),
  ]);
  return parsed;
}
