import { randomInt } from "node:crypto";
import type { Catalog } from "../../model/catalog.js";
import { type Fact, forbiddenBy, parseFact, type SubjectObject } from "../../model/facts.js";
import { canonicalJson } from "../../model/json.js";
import { type Entity, splitName } from "../../model/names.js";
import { isProblem } from "../../model/problem.js";
import { quote } from "../../model/suggest.js";
import type { Change, Replica } from "../replica.js";
import { ApiError, invalid } from "../status.js";

const DELETED = "deleted:";
const DELETED_MEMBER = /^deleted:(.+)\?uid=\d+$/s;

/** The uid tells this account from any other that has had its address. It has 21 digits, like Google's. */
export function deletedMemberFor(principal: string): string {
  return `${DELETED}${principal}?uid=1${Array.from({ length: 20 }, () => randomInt(10)).join("")}`;
}

export function principalOfDeleted(member: string): string {
  const principal = DELETED_MEMBER.exec(member)?.[1];
  if (principal !== undefined) return principal;
  throw invalid(["member"], `Expected a member such as deleted:user:ana@example.com?uid=1, but got ${quote(member)}.`);
}

/** Hands all that the principal holds to a `deleted:` member, which matches nobody. */
export function planDeletion(replica: Replica, principal: string, member: string): Change {
  const { catalog } = replica;
  const remove = factsHeldBy(replica, principal);
  const subject = { type: "deleted", id: member.slice(DELETED.length), relation: "member" };
  const add = remove.map((fact) => {
    const kept = { ...fact, subject };
    const comesBack = canonicalJson(parseFact(restored(catalog, kept, principal))) === canonicalJson(parseFact(fact));
    if (comesBack && isPermitted(catalog, kept)) return kept;
    const what = `${quote(fact.relation)} on ${quote(fact.resource)}`;
    throw new ApiError("FAILED_PRECONDITION", `A deleted member cannot keep ${what}. Remove that fact first.`);
  });
  return { remove, add };
}

export function planRecovery(replica: Replica, principal: string, member: string): Change {
  const remove = factsHeldBy(replica, member);
  return { remove, add: remove.map((fact) => restored(replica.catalog, fact, principal)) };
}

function factsHeldBy(replica: Replica, name: string): readonly Fact[] {
  const facts = replica.factsNaming(name);
  if (facts.length === 0) throw new ApiError("NOT_FOUND", `No fact names ${quote(name)}.`);
  return facts;
}

/** A user holds a role itself, and a group holds it through its members. */
function restored(catalog: Catalog, fact: Fact, principal: string): Fact {
  const subject: SubjectObject = splitName(principal) as Entity;
  const direct = { ...fact, subject };
  return isPermitted(catalog, direct) ? direct : { ...fact, subject: { ...subject, relation: "member" } };
}

function isPermitted(catalog: Catalog, fact: Fact): boolean {
  const parsed = parseFact(fact);
  return !isProblem(parsed) && !forbiddenBy(catalog, parsed);
}
