import type { Catalog } from "./catalog.js";
import { type Fact, readFacts } from "./facts.js";
import { isRecord, jsonProblem, kindOf, unknownKey } from "./json.js";
import { isCheckable } from "./model.js";
import { nameProblem, typeOf } from "./names.js";
import { type Problem, under } from "./problem.js";
import { quote, suggest } from "./suggest.js";

/** What any question may bring along. */
export interface RequestExtras {
  readonly context?: object;
  /** Facts that hold for this request alone, such as a token's roles. */
  readonly facts?: readonly Fact[];
}

export interface CheckRequest extends RequestExtras {
  readonly subject: string;
  readonly permission: string;
  readonly resource: string;
}

export const CHECK_KEYS = ["subject", "permission", "resource", "context", "facts"];

export function checkRequestProblems(catalog: Catalog, request: unknown): Problem[] {
  if (!isRecord(request)) {
    return [{ path: [], message: `Expected { subject, permission, resource }, but got ${kindOf(request)}.` }];
  }
  const badResource = field("resource", nameProblem(catalog, request.resource));
  return [
    unknownKey(request, CHECK_KEYS),
    field("subject", nameProblem(catalog, request.subject)),
    badResource ?? permissionProblem(catalog, typeOf(request.resource as string), request.permission),
    ...extrasProblems(catalog, request),
  ].filter((problem) => problem !== undefined);
}

function field(key: string, problem: Problem | undefined): Problem | undefined {
  return problem && under([key], problem);
}

function permissionProblem(catalog: Catalog, type: string, permission: unknown): Problem | undefined {
  const path = ["permission"];
  if (typeof permission !== "string") return { path, message: `Expected a name, but got ${kindOf(permission)}.` };
  const relation = catalog.relation(type, permission);
  if (relation && isCheckable(relation)) return undefined;
  const names = catalog.relations(type).flatMap((other) => (isCheckable(other) ? other.name : []));
  return { path, message: `${type} has no permission or role ${quote(permission)}.`, hint: suggest(permission, names) };
}

function extrasProblems(catalog: Catalog, { context, facts }: Record<string, unknown>): (Problem | undefined)[] {
  return [
    context === undefined ? undefined : field("context", objectProblem(context)),
    ...(facts === undefined ? [] : readFacts(catalog, facts, ["facts"]).problems),
  ];
}

function objectProblem(value: unknown): Problem | undefined {
  return isRecord(value) ? jsonProblem(value) : { path: [], message: `Expected an object, but got ${kindOf(value)}.` };
}
