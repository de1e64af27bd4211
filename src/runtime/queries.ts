import type { Evidence, Explanation, PermissionList, ResourceList, SubjectList } from "../model/answers.js";
import { type Catalog, relationKey } from "../model/catalog.js";
import { countsAgainst } from "../model/dependencies.js";
import { forbiddenBy, type ParsedFact } from "../model/facts.js";
import { canonicalJson } from "../model/json.js";
import { typeOf } from "../model/names.js";
import { LIST_OPTIONS, type ListKind, listRequestProblems, type RequestExtras } from "../model/request.js";
import { type Unknown, unknownField } from "../model/unknowns.js";
import { explainFrom } from "./explain/index.js";
import { factOf, type Grant } from "./fact-index.js";
import { type Asking, requestText, validRequest, withExtras } from "./input.js";

/** A question for one of the policy's rules, and how to read its result. Both paths ask it the same way. */
export interface Query<Answer> {
  readonly rule: string;
  readonly input: string;
  read(result: never): Answer;
}

export interface WireEvidence {
  readonly allowed: boolean;
  readonly grants: readonly [table: string, resource: string, holder: string, grant: Grant, verdict: boolean | null][];
  readonly conditions: readonly [name: string, on: string, verdict: boolean | null][];
  readonly roles: readonly [name: string, keys: string[]][];
}

const LIST_FIELDS = ["everyone", "resources", "subjects", "except", "permissions", "roles", "next", "open"];

function list<Answer>(asking: Asking, rule: ListKind, question: object, options: unknown): Query<Answer> {
  const { catalog } = asking;
  const request = validRequest(asking, withExtras(question, options, LIST_OPTIONS), (_, sent) =>
    listRequestProblems(catalog, rule, sent),
  );
  const read = (result: Record<string, unknown> & { unknown?: Unknown[] }): Answer =>
    ({
      ...Object.fromEntries(LIST_FIELDS.filter((key) => key in result).map((key) => [key, result[key]])),
      ...unknownField(catalog, result.unknown ?? [], (request as RequestExtras).context),
    }) as Answer;
  return { rule, input: requestText(request), read };
}

export function listResources(
  asking: Asking,
  subject: string,
  permission: string,
  type: string,
  options?: unknown,
): Query<ResourceList> {
  return list(asking, "list_resources", { subject, permission, type }, options);
}

export function listSubjects(
  asking: Asking,
  type: string,
  permission: string,
  resource: string,
  options?: unknown,
): Query<SubjectList> {
  return list(asking, "list_subjects", { type, permission, resource }, options);
}

export function listPermissions(
  asking: Asking,
  subject: string,
  resource: string,
  options?: unknown,
): Query<PermissionList> {
  return list(asking, "list_permissions", { subject, resource }, options);
}

export function explain(
  asking: Asking,
  subject: string,
  permission: string,
  resource: string,
  extras?: unknown,
  isBlind = false,
): Query<Explanation> {
  const { catalog } = asking;
  const request = validRequest(asking, withExtras({ subject, permission, resource }, extras));
  return {
    rule: "evidence",
    input: requestText(request),
    read: (result: WireEvidence) =>
      explainFrom(catalog, request, readEvidence(catalog, relationKey(typeOf(resource), permission), result, isBlind)),
  };
}

/** A blind engine does not count strays, so any that bears on the check denies it. */
function readEvidence(catalog: Catalog, key: string, wire: WireEvidence, isBlind: boolean): Evidence {
  const { allowed, grants, conditions, roles } = wire;
  // Sorted, because the two engines walk an object in different orders, and should tell the same story.
  const sorted = [...new Map(grants.map((grant) => [canonicalJson(grant), grant]))].sort(([a], [b]) =>
    a < b ? -1 : 1,
  );
  const all = sorted.map(([, [table, resource, holder, grant, verdict]]) => ({
    fact: factOf([table, resource, holder], grant),
    verdict: verdict ?? undefined,
  }));
  const keys = new Map(roles);
  // A custom role with no keys may be one that cannot be read.
  const isUnread = ({ relation, resource }: ParsedFact): boolean =>
    !keys.has(relation) && !catalog.relation(typeOf(resource), relation);
  const isStray = (fact: ParsedFact): unknown => fact.stray ?? forbiddenBy(catalog, fact) ?? isUnread(fact);
  const found = all.flatMap(({ fact }) => (isStray(fact) ? fact : []));
  const strays = found.length > 0 ? found.filter(countsAgainst(catalog, key)) : [];
  const verdicts = new Map(conditions.map(([name, on, verdict]) => [`${name}#${on}`, verdict ?? undefined]));
  return {
    allowed: allowed && !(isBlind && strays.length > 0),
    facts: all.filter(({ fact }) => !isStray(fact)),
    strays,
    verdict: (name, on) => verdicts.get(`${name}#${on}`),
    keysOf: (role) => keys.get(role) ?? [],
  };
}
