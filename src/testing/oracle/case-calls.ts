import { append, type Catalog } from "../../model/catalog.js";
import { conditionsBehind } from "../../model/dependencies.js";
import { type ParsedFact, readFacts } from "../../model/facts.js";
import { jsonProblem } from "../../model/json.js";
import { definitionOf, isStandIn } from "../../model/model.js";
import { typeOf } from "../../model/names.js";
import type { CheckRequest } from "../../model/request.js";
import { gatherLeaves } from "../../model/terms.js";
import { USUAL_TIME } from "../../samples/pools.js";
import type { CaseFile, Question } from "../case.js";
import { spread } from "../cross-check/spread.js";
import { checkableNames, ofType, thingsIn } from "../../model/things.js";
import { findRule } from "../rule-input.js";
import { atTime, type Call, type ConditionCall, keyOf } from "./call.js";

/** A list stands for one check of each thing that it might hold. */
const CHECKS_PER_LIST = 100;

type FactsOn = (resource: string) => readonly ParsedFact[];

/** The calls that a file's cases make, each distinct one once. */
export function caseCalls(catalog: Catalog, { facts, cases }: CaseFile): Call[] {
  const conditional = catalog.model.conditions ? facts : [];
  const stored = byResource(readFacts(catalog, conditional, []).facts);
  const things = thingsIn(catalog, conditional);
  const calls = cases.flatMap(({ question }): Call[] => {
    if (question.kind === "rule") {
      const { rule, input, now } = question;
      return jsonProblem(input) ? [] : [{ kind: "rule", def: findRule(catalog.model, rule)!, input, now }];
    }
    if (!catalog.model.conditions) return [];
    const brought = byResource(readFacts(catalog, question.request.facts ?? [], []).facts);
    return checksIn(catalog, question, things).flatMap((check) =>
      conditionCalls(catalog, check, (resource) => [...stored(resource), ...brought(resource)]),
    );
  });
  const timed = calls.map((call) => atTime(call, () => USUAL_TIME));
  return [...new Map(timed.map((call) => [keyOf(call), call])).values()];
}

function byResource(facts: readonly ParsedFact[]): FactsOn {
  const groups = new Map<string, ParsedFact[]>();
  for (const fact of facts) append(groups, fact.resource, fact);
  return (resource) => groups.get(resource) ?? [];
}

function checksIn(catalog: Catalog, question: Exclude<Question, { kind: "rule" }>, things: string[]): CheckRequest[] {
  if (question.kind === "check") return [question.request];
  const { context, facts, now } = question.request;
  const check = (subject: string, permission: string, resource: string): CheckRequest => ({
    subject,
    permission,
    resource,
    context,
    facts,
    now,
  });
  if (question.kind === "list_permissions") {
    const { subject, resource } = question.request;
    return checkableNames(catalog, typeOf(resource)).map((permission) => check(subject, permission, resource));
  }
  const { request } = question;
  const named = ofType([...things, ...thingsIn(catalog, facts ?? [])], request.type);
  return spread(named, CHECKS_PER_LIST).map((thing) =>
    "subject" in request
      ? check(request.subject, request.permission, thing)
      : check(thing, request.permission, request.resource),
  );
}

/** Every condition that bears on a check, whatever the others say. */
function conditionCalls(catalog: Catalog, check: CheckRequest, factsOn: FactsOn): ConditionCall[] {
  if (conditionsBehind(catalog, typeOf(check.resource), check.permission).length === 0) return [];
  const calls: ConditionCall[] = [];
  const reached = new Map<string, [relation: string, resource: string]>();
  const visit = (relation: string, resource: string): void =>
    void reached.set(`${relation}#${resource}`, [relation, resource]);
  const follow = ({ subject, condition }: ParsedFact, next: string | undefined): void => {
    const isOfAnother =
      next === undefined &&
      (subject.id === undefined
        ? subject.type !== typeOf(check.subject)
        : `${subject.type}:${subject.id}` !== check.subject);
    if (isOfAnother) return;
    if (condition?.name !== undefined)
      calls.push({ kind: "condition", def: catalog.condition(condition.name)!, check, values: condition.values });
    if (next !== undefined) visit(next, `${subject.type}:${subject.id}`);
  };
  visit(check.permission, check.resource);
  for (const [name, resource] of reached.values()) {
    const type = typeOf(resource);
    const relation = catalog.relation(type, name);
    const isCustom = relation !== undefined && isStandIn(relation);
    const giving = (given: string): ParsedFact[] =>
      factsOn(resource).filter(
        (fact) => fact.relation === given || (isCustom && catalog.isCustomRole(type, fact.relation)),
      );
    if (!relation) continue;
    gatherLeaves(definitionOf(relation), {
      relation: (term) => [visit(term.name, resource)],
      through: (term) => giving(term.link).map((fact) => follow(fact, term.name)),
      condition: (term) => [
        void calls.push({ kind: "condition", def: catalog.condition(term.name)!, check, on: resource, values: {} }),
      ],
      assigned: (term) => [
        ...giving(term.name).map((fact) => follow(fact, fact.subject.relation)),
        ...catalog.includers(type, term.name).map((role) => visit(role.name, resource)),
      ],
    });
  }
  return calls;
}
