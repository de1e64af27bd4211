import type { Catalog } from "../model/catalog.js";
import type { CelCondition } from "../model/cel.js";
import { conditionText, parseCondition } from "../model/fact-conditions.js";
import { type Fact, forbiddenBy, parseFact, spellFact, type Subject } from "../model/facts.js";
import { canonicalJson } from "../model/json.js";
import { type Holder, isStandIn, type Relation } from "../model/model.js";
import { type Entity, splitName, typeOf } from "../model/names.js";
import { isProblem, type Problem } from "../model/problem.js";
import { quote } from "../model/suggest.js";

export type Binding = {
  readonly role: string;
  readonly members: readonly string[];
  readonly condition?: Pick<CelCondition, "expression" | "title" | "description">;
};

/**
 * `group:eng` means that group's members where a role takes `group#member` and no other kind of group. A bare word,
 * such as `allUsers`, is short for `allUsers:allUsers`. Otherwise a member is spelt as a fact's subject is.
 */
function subjectOf(member: string, holders: readonly Holder[]): Subject {
  const { type, id } = splitName(member.includes(":") ? member : `${member}:${member}`) as Entity;
  if (id === "*") return { type };
  const ofType = holders.filter((holder) => holder.type === type && !holder.everyone);
  const named = ofType.find(({ relation }) => relation !== undefined && id.endsWith(`#${relation}`))?.relation;
  if (named !== undefined) return { type, id: id.slice(0, -named.length - 1), relation: named };
  return ofType.length > 0 && ofType.every(({ relation }) => relation === "member")
    ? { type, id, relation: "member" }
    : { type, id };
}

/** The shortest spelling that reads back as this subject, if any does. */
function memberOf(subject: Subject, holders: readonly Holder[]): string | undefined {
  const { type, id = "*", relation } = subject;
  const spellings = [
    ...(relation === "member" && id === type ? [type] : []),
    `${type}:${id}`,
    `${type}:${id}#${relation}`,
  ];
  return spellings.find((member) => canonicalJson(subjectOf(member, holders)) === canonicalJson(subject));
}

function isBindable(relation: Relation): boolean {
  return relation.kind === "role" && !isStandIn(relation);
}

function holdersOf(catalog: Catalog, resource: string, role: string): readonly Holder[] | undefined {
  const relation = catalog.assignable(typeOf(resource), role);
  return relation?.kind === "role" ? relation.holders : undefined;
}

/** Paths start at `bindings`. Conditions must have been compiled. */
export function factsOfBindings(
  catalog: Catalog,
  resource: string,
  bindings: readonly Binding[],
): { facts: Fact[]; problems: Problem[] } {
  const facts = new Map<string, Fact>();
  const problems: Problem[] = [];
  const conditions = new Map<string, number>();
  bindings.forEach(({ role, members, condition: given }, position) => {
    // Read once for all the members. One that is malformed is reported with each.
    const read = given && parseCondition(given);
    const [condition, text] = !read || isProblem(read) ? [given, ""] : [read, conditionText(read)];
    const number = conditions.get(text) ?? conditions.set(text, position).get(text)!;
    const holders = holdersOf(catalog, resource, role);
    if (!holders) {
      problems.push({
        path: ["bindings", position, "role"],
        message: `${typeOf(resource)} has no role ${quote(role)}.`,
        hint: catalog.suggest(role, [typeOf(resource)], isBindable),
      });
      return;
    }
    members.forEach((member, place) => {
      const subject = subjectOf(member, holders);
      const written = subject.id === undefined ? member : subject;
      const parsed = parseFact({ subject: written, relation: role, resource, ...(condition && { condition }) });
      const isBareType = !member.includes(":") && catalog.relation(subject.type, "member")?.kind !== "permission";
      const problem = isProblem(parsed)
        ? parsed
        : isBareType
          ? { message: `${quote(member)} is not a member.`, hint: 'Write it as "type:id".' }
          : forbiddenBy(catalog, parsed);
      if (problem) problems.push({ ...problem, path: ["bindings", position, "members", place] });
      else if (!isProblem(parsed)) facts.set(canonicalJson([parsed.subject, role, number]), spellFact(parsed));
    });
  });
  return { facts: [...facts.values()], problems };
}

function memberFor(catalog: Catalog, fact: Fact): string | undefined {
  const parsed = parseFact(fact);
  const holders = holdersOf(catalog, fact.resource, fact.relation);
  return isProblem(parsed) || !holders || parsed.condition?.name !== undefined
    ? undefined
    : memberOf(parsed.subject, holders);
}

/** Links, and facts with a declared condition, are no part of an IAM policy. */
export function isBindingFact(catalog: Catalog, fact: Fact): boolean {
  return memberFor(catalog, fact) !== undefined;
}

/** Grouped by role and condition, and sorted, so that the same facts always give the same policy. */
export function bindingsOfFacts(catalog: Catalog, facts: readonly Fact[]): Binding[] {
  const groups = new Map<string, Binding & { members: string[] }>();
  for (const fact of facts) {
    const member = memberFor(catalog, fact);
    if (member === undefined) continue;
    const { expression, title, description } = (fact.condition ?? {}) as Partial<CelCondition>;
    const condition =
      expression === undefined
        ? undefined
        : (JSON.parse(JSON.stringify({ expression, title, description })) as Binding["condition"]);
    const key = `${fact.relation}\0${condition ? canonicalJson(condition) : ""}`;
    if (!groups.has(key)) groups.set(key, { role: fact.relation, members: [], ...(condition && { condition }) });
    groups.get(key)!.members.push(member);
  }
  return [...groups.keys()].sort().map((key) => ({ ...groups.get(key)!, members: groups.get(key)!.members.sort() }));
}
