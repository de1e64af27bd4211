import type { PermissionList } from "../../model/answers.js";
import type { Catalog } from "../../model/catalog.js";
import type { CustomRoles } from "../../model/custom-roles.js";
import { typeOf } from "../../model/names.js";
import type { CheckRequest } from "../../model/request.js";
import { Reference } from "../../reference/index.js";
import { pageOf } from "../../reference/paging.js";
import type { Engine } from "../engine.js";
import { askList, isEveryone, type ListAnswer, type ListQuestion, namesIn } from "../lists.js";
import type { Probe } from "./plan.js";
import { spread } from "./spread.js";
import { checkableNames, ofType, thingsIn } from "../../model/things.js";

export interface Scene {
  readonly catalog: Catalog;
  readonly roles?: CustomRoles;
  /** The things that stored facts name. */
  readonly stored: readonly string[];
  /** The things that cases ask about, which no fact need name. */
  readonly asked: readonly string[];
  /** How many names on a list, and how many off it, are put to `check`. */
  readonly checksPerList: number;
  /** With the same facts. Only it can say which conditions were unknown, since `check` just denies. */
  readonly reference?: Reference;
}

/** How an engine's answer to the probe departs from its own `check`, if it does. */
export async function faultOf(engine: Engine, probe: Probe, scene: Scene): Promise<string | undefined> {
  if (probe.kind === "explain") return explanationFault(engine, probe.request, scene);
  const answer = await engine.list(probe);
  const fault = await (probe.kind === "list_permissions"
    ? permissionsFault(engine, probe, answer as PermissionList, scene)
    : thingsFault(engine, probe, answer, scene));
  return fault ?? unknownsFault(probe, answer, scene);
}

function unknownsFault(question: ListQuestion, answer: ListAnswer, { catalog, reference }: Scene): string | undefined {
  const mayDoubt = catalog.model.conditions ?? question.request.context ?? answer.unknown;
  if (!reference || !mayDoubt) return undefined;
  const namesOf = ({ unknown = [] }: ListAnswer): string[] => unknown.map(({ condition }) => condition);
  const [said, wanted] = [namesOf(answer), namesOf(askList<ListAnswer>(reference, question))];
  // A very long list may name more than it need, but only when it is incomplete.
  if (wanted.length === 0) return said[0] && `The list says that ${said[0]} is unknown, which changes nothing in it.`;
  const unsaid = wanted.find((condition) => !said.includes(condition));
  return unsaid && `The list does not say that the condition ${unsaid} is unknown.`;
}

const verdict = (allowed: boolean): string => (allowed ? "allows" : "denies");

async function thingsFault(
  engine: Engine,
  question: Exclude<ListQuestion, { kind: "list_permissions" }>,
  answer: ListAnswer,
  { catalog, stored, asked, checksPerList }: Scene,
): Promise<string | undefined> {
  const { type, ...rest } = question.request;
  const names = namesIn(answer);
  const named = new Set(ofType([...stored, ...thingsIn(catalog, rest.facts ?? [])], type));
  const stray = names.find((name) => !named.has(name));
  if (stray !== undefined) return `The list holds ${stray}, which is no ${type} that a fact names.`;
  if (!isInOrder(names)) return OUT_OF_ORDER;

  const shown = new Set(names);
  const others = ofType([...asked, ...named], type).filter((thing) => !shown.has(thing));
  const things = [...spread(names, checksPerList), ...spread(others, checksPerList)];
  const part = question.kind === "list_resources" ? "resource" : "subject";
  const checks = await engine.checkMany(things.map((thing) => ({ ...rest, [part]: thing }) as CheckRequest));
  const isOpen = "open" in answer && answer.open;
  const wrong = things.findIndex(
    (thing, index) => (named.has(thing) || !isOpen) && checks[index] !== (shown.has(thing) !== isEveryone(answer)),
  );
  if (wrong < 0) return undefined;
  return `check ${verdict(checks[wrong]!)} ${things[wrong]}, but the list ${checks[wrong] ? "leaves it out" : "has it"}.`;
}

async function permissionsFault(
  engine: Engine,
  question: Extract<ListQuestion, { kind: "list_permissions" }>,
  { permissions, roles }: PermissionList,
  { catalog, checksPerList }: Scene,
): Promise<string | undefined> {
  if (!isInOrder(permissions) || !isInOrder(roles)) return OUT_OF_ORDER;
  const type = typeOf(question.request.resource);
  const known = new Set(checkableNames(catalog, type));
  const isPermission = (name: string): boolean => catalog.relation(type, name)?.kind === "permission";
  const stray =
    permissions.find((name) => !isPermission(name)) ?? roles.find((name) => isPermission(name) || !known.has(name));
  if (stray !== undefined) return `The list holds ${stray} where it does not belong.`;

  const held = new Set([...permissions, ...roles]);
  const others = [...known].filter((name) => !held.has(name));
  const names = [...spread([...held], checksPerList), ...spread(others, checksPerList)];
  const checks = await engine.checkMany(names.map((permission) => ({ ...question.request, permission })));
  const wrong = names.findIndex((name, index) => checks[index] !== held.has(name));
  if (wrong < 0) return undefined;
  return `check ${verdict(checks[wrong]!)} ${names[wrong]}, but the list ${checks[wrong] ? "leaves it out" : "has it"}.`;
}

async function explanationFault(engine: Engine, request: CheckRequest, scene: Scene): Promise<string | undefined> {
  const { allowed, facts } = await engine.explain(request);
  if (allowed !== (await engine.check(request))) return `check ${verdict(!allowed)}, but explain ${verdict(allowed)}.`;
  if (!allowed || new Reference(scene.catalog.model, facts, scene.roles).check({ ...request, facts: [] })) {
    return undefined;
  }
  return "The facts that explain cites do not allow by themselves.";
}

const OUT_OF_ORDER = "The list is out of order, or repeats a name.";

function isInOrder(names: readonly string[]): boolean {
  const { items } = pageOf([...new Set(names)]);
  return names.every((name, index) => name === items[index]);
}
