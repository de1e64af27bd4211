import { randomInt } from "node:crypto";
import { isTrace, restored, storedTrace, tracedFact } from "../../model/deletions.js";
import { forbiddenBy, spellFact } from "../../model/facts.js";
import { quote } from "../../model/suggest.js";
import type { Change } from "../replica.js";
import { ApiError } from "../status.js";
import { factKey } from "../store/delta.js";
import type { State } from "../store/state.js";

const DELETED = "deleted:";

/** The uid tells this account from any other that has had its address. It has 21 digits, like Google's. */
export function deletedMemberFor(principal: string): string {
  return `${DELETED}${principal}?uid=1${Array.from({ length: 20 }, () => randomInt(10)).join("")}`;
}

/** Hands all that the principal holds to a `deleted:` member, which matches nobody. */
export function planDeletion(state: State, principal: string, member: string): Change {
  const { catalog } = state;
  const held = state.naming(principal).filter((fact) => !isTrace(fact));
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
  return { drop: held, add, put: held.filter(({ stray }) => stray).map((fact) => storedTrace(fact, member)) };
}

export function planRecovery(state: State, principal: string, member: string): Change {
  const held = state.naming(member);
  const traces = state.naming(principal).filter((fact) => tracedFact(fact, member));
  if (held.length + traces.length === 0) throw noFact(member);
  return {
    drop: [...held, ...traces],
    put: [
      ...held.map((fact) => restored(state.catalog, fact, principal)),
      ...traces.map((trace) => tracedFact(trace, member)!),
    ],
  };
}

function noFact(name: string): ApiError {
  return new ApiError("NOT_FOUND", `No fact names ${quote(name)}.`);
}
