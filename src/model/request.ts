import type { Catalog } from "./catalog.js";
import { type Fact, readFacts } from "./facts.js";
import { parseInstant } from "./helpers/time.js";
import { isRecord, jsonProblem, kindOf, unknownKey } from "./json.js";
import { isCheckable } from "./model.js";
import { nameProblem, typeOf, typeProblem } from "./names.js";
import { type Problem, under } from "./problem.js";
import { quote } from "./suggest.js";

/** What any question may bring along. */
export interface RequestExtras {
  readonly context?: object;
  /** Facts that hold for this request alone, such as a token's roles. */
  readonly facts?: readonly Fact[];
  /** The request's time, as RFC 3339 text. The default is the engine's clock. */
  readonly now?: string;
}

export const EXTRAS = ["context", "facts", "now"];

export interface CheckRequest extends RequestExtras {
  readonly subject: string;
  readonly permission: string;
  readonly resource: string;
}

export const CHECK_KEYS = ["subject", "permission", "resource", ...EXTRAS];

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

export interface Paging {
  /** The `next` of the page before. */
  readonly after?: string | null;
  readonly limit?: number;
}

export const LIST_OPTIONS = [...EXTRAS, "after", "limit"];

export const LIST_KEYS = {
  list_resources: ["subject", "permission", "type", ...LIST_OPTIONS],
  list_subjects: ["type", "permission", "resource", ...LIST_OPTIONS],
  list_permissions: ["subject", "resource", ...LIST_OPTIONS],
};

export type ListKind = keyof typeof LIST_KEYS;

export function listRequestProblems(catalog: Catalog, kind: ListKind, request: unknown): Problem[] {
  if (!isRecord(request)) return [{ path: [], message: `Expected an object, but got ${kindOf(request)}.` }];
  const keys = LIST_KEYS[kind];
  const { type, after, limit } = request;
  const expected = (key: string, what: string): Problem => ({
    path: [key],
    message: `Expected ${what}, but got ${kindOf(request[key])}.`,
  });
  const [badSubject, badResource] = ["subject", "resource"].map((key) =>
    keys.includes(key) ? field(key, nameProblem(catalog, request[key])) : undefined,
  );
  const badType = !keys.includes("type")
    ? undefined
    : typeof type === "string"
      ? field("type", typeProblem(catalog, type))
      : expected("type", "a name");
  const isAsked = keys.includes("permission") && !(kind === "list_resources" ? badType : badResource);
  const owner = (): string => (kind === "list_resources" ? (type as string) : typeOf(request.resource as string));
  const isLimit = Number.isInteger(limit) && (limit as number) >= 1 && (limit as number) <= 1e9;
  return [
    unknownKey(request, keys),
    badSubject,
    badResource,
    badType,
    isAsked ? permissionProblem(catalog, owner(), request.permission) : undefined,
    after == null
      ? undefined
      : typeof after === "string"
        ? field("after", jsonProblem(after))
        : expected("after", "text"),
    limit === undefined || isLimit ? undefined : expected("limit", "a whole number from 1"),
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
  const hint = catalog.suggest(permission, [type], isCheckable);
  return { path, message: `${type} has no permission or role ${quote(permission)}.`, hint };
}

function extrasProblems(catalog: Catalog, { context, facts, now }: Record<string, unknown>): (Problem | undefined)[] {
  return [
    context === undefined ? undefined : field("context", objectProblem(context)),
    ...(facts === undefined ? [] : readFacts(catalog, facts, ["facts"]).problems),
    nowProblem(now),
  ];
}

export function nowProblem(now: unknown): Problem | undefined {
  if (now === undefined || (typeof now === "string" && parseInstant(now) !== undefined)) return undefined;
  return { path: ["now"], message: `Expected a time such as "2030-01-31T09:00:00Z", but got ${kindOf(now)}.` };
}

function objectProblem(value: unknown): Problem | undefined {
  return isRecord(value) ? jsonProblem(value) : { path: [], message: `Expected an object, but got ${kindOf(value)}.` };
}
