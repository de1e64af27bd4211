import { randomInt } from "node:crypto";
import type { Catalog } from "../../model/catalog.js";
import { deletedMemberOf, tracedFact, traceOf } from "../../model/deletions.js";
import { countsAgainst } from "../../model/dependencies.js";
import { forbiddenBy, type ParsedFact, spellFact } from "../../model/facts.js";
import { type Entity, splitName } from "../../model/names.js";
import { quote } from "../../model/suggest.js";
import { grantsIn, isStray } from "../../runtime/fact-index.js";
import type { Change } from "../replica.js";
import { ApiError } from "../status.js";
import { factKey } from "../store/delta.js";
import type { State } from "../store/state.js";

const DELETED = "deleted:";

/** The uid tells this account from any other that has had its address. It has 21 digits, like Google's. */
export function deletedMemberFor(principal: string): string {
  return `${DELETED}${principal}?uid=1${Array.from({ length: 20 }, () => randomInt(10)).join("")}`;
}

/** Hands all that the principal holds to a `deleted:` member, which matches nobody. What may be a ban leaves a trace. */
export function planDeletion(state: State, principal: string, member: string): Change {
  const { catalog } = state;
  const held = state.naming(principal).filter((fact) => deletedMemberOf(fact) === undefined);
  if (held.length === 0) throw noFact(principal);
  const subject = { type: "deleted", id: member.slice(DELETED.length), relation: "member" };
  const inForce = held.filter(({ stray }) => !stray);
  const add = inForce.map((fact) => {
    const kept = { ...fact, subject };
    const comesBack = factKey(restored(catalog, kept, principal)) === factKey(fact);
    if (comesBack && !forbiddenBy(catalog, kept)) return spellFact(kept);
    const what = `${quote(fact.relation)} on ${quote(fact.resource)}`;
    throw new ApiError("FAILED_PRECONDITION", `A deleted member cannot keep ${what}. Remove that fact first.`);
  });
  // A stray may make a ban of any membership.
  const mayBan = hasStrays(state) ? () => true : countsAgainst(catalog);
  const traced = held.filter((fact) => fact.stray ?? mayBan(fact));
  return { drop: held, add, put: traced.map((fact) => traceOf(fact, member, fact.stray === true)) };
}

export function planRecovery(state: State, principal: string, member: string): Change {
  const held = state.naming(member);
  const traces = state.naming(principal).filter((fact) => deletedMemberOf(fact) === member);
  if (held.length + traces.length === 0) throw noFact(member);
  return {
    drop: [...held, ...traces],
    put: [
      ...held.map((fact) => restored(state.catalog, fact, principal)),
      ...traces.flatMap((trace) => tracedFact(trace) ?? []),
    ],
  };
}

function hasStrays({ index }: State): boolean {
  const grants = [...index.odd].flatMap(grantsIn).filter(isStray);
  return grants.some((grant) => typeof grant === "string" || deletedMemberOf(grant) === undefined);
}

function noFact(name: string): ApiError {
  return new ApiError("NOT_FOUND", `No fact names ${quote(name)}.`);
}

/** A user holds a role itself, and a group holds it through its members. */
function restored(catalog: Catalog, fact: ParsedFact, principal: string): ParsedFact {
  const subject = splitName(principal) as Entity;
  const direct = { ...fact, subject };
  const hasMembers = catalog.relation(subject.type, "member") !== undefined;
  return hasMembers && forbiddenBy(catalog, direct) ? { ...fact, subject: { ...subject, relation: "member" } } : direct;
}
