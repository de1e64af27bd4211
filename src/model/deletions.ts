/**
 * Deleting a principal hands its facts to a `deleted:` member. A ban must not go with them, so a trace of it stays under
 * the old name. No Model has the trace's condition, which makes it a stray in every build: it only counts against.
 */

import type { ParsedFact } from "./facts.js";

const TRACE = "(deleted)";

/** With `keepsCondition`, the trace has all that is needed to bring the fact back. */
export function traceOf(fact: ParsedFact, member: string, keepsCondition: boolean): ParsedFact {
  const { subject, relation, resource, condition = null } = fact;
  const values = keepsCondition ? { condition, member } : { member };
  return { subject, relation, resource, condition: { name: TRACE, values: JSON.parse(JSON.stringify(values)) } };
}

/** Undefined unless the fact is a trace. */
export function deletedMemberOf({ condition }: { readonly condition?: object }): string | undefined {
  const { name, values } = (condition ?? {}) as { name?: string; values?: { member?: string } };
  return name === TRACE ? values?.member : undefined;
}

/** The fact behind a trace that kept its condition. */
export function tracedFact({ subject, relation, resource, condition }: ParsedFact): ParsedFact | undefined {
  if (condition?.name !== TRACE || condition.values.condition === undefined) return undefined;
  const own = condition.values.condition as ParsedFact["condition"] | null;
  return { subject, relation, resource, ...(own && { condition: own }) };
}

const DELETED_MEMBER = /^deleted:(.+)\?uid=\d+$/s;

export function principalOfDeleted(member: string): string | undefined {
  return DELETED_MEMBER.exec(member)?.[1];
}
