/**
 * Deleting a principal hands its facts to a `deleted:` member. A ban must not go with them, so each leaves a trace under
 * the old name. No Model has the trace's condition, which makes it a stray in every build: it only counts against.
 */

import type { Catalog } from "./catalog.js";
import { conditionText } from "./fact-conditions.js";
import { forbiddenBy, type ParsedFact } from "./facts.js";
import type { JsonObject } from "./model.js";
import { type Entity, splitName } from "./names.js";

const TRACE = "(deleted)";
const DELETED_MEMBER = /^deleted:([^:]+:.+)\?uid=\d+$/s;

export function principalOfDeleted(member: string): string | undefined {
  return DELETED_MEMBER.exec(member)?.[1];
}

function traceOf({ subject, relation, resource }: ParsedFact, values: JsonObject): ParsedFact {
  return { subject, relation, resource, condition: { name: TRACE, values }, stray: true };
}

/** The trace of a deleted member's fact. It is never stored, so it comes and goes with that fact, whoever wrote it. */
export function impliedTrace(catalog: Catalog, fact: ParsedFact): ParsedFact | undefined {
  const { type, id = "" } = fact.subject;
  const principal = type === "deleted" ? principalOfDeleted(`${type}:${id}`) : undefined;
  if (principal === undefined || isTrace(fact)) return undefined;
  const of = fact.condition ? conditionText(fact.condition) : "";
  return traceOf(restored(catalog, fact, principal), { member: `${type}:${id}`, of });
}

/** A deleted member cannot take over a stray, so this trace is stored, with all that brings the fact back. */
export function storedTrace(fact: ParsedFact, member: string): ParsedFact {
  return traceOf(fact, JSON.parse(JSON.stringify({ condition: fact.condition ?? null, member })));
}

export function isTrace({ condition }: { readonly condition?: object }): boolean {
  return (condition as ParsedFact["condition"])?.name === TRACE;
}

export function isImplied({ condition }: ParsedFact): boolean {
  return condition?.name === TRACE && "of" in condition.values;
}

/** The fact behind this member's stored trace. Undefined for any other fact. */
export function tracedFact(trace: ParsedFact, member: string): ParsedFact | undefined {
  const { subject, relation, resource, condition } = trace;
  if (condition?.name !== TRACE || condition.values.member !== member || isImplied(trace)) return undefined;
  const own = condition.values.condition as ParsedFact["condition"] | null;
  return { subject, relation, resource, ...(own && { condition: own }) };
}

/** A user holds a role itself, and a group holds it through its members. */
export function restored(catalog: Catalog, fact: ParsedFact, principal: string): ParsedFact {
  const subject = splitName(principal) as Entity;
  const direct = { ...fact, subject };
  const hasMembers = catalog.relation(subject.type, "member") !== undefined;
  return hasMembers && forbiddenBy(catalog, direct) ? { ...fact, subject: { ...subject, relation: "member" } } : direct;
}
