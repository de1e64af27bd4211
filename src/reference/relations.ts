import type { Catalog } from "../model/catalog.js";
import type { FactCondition } from "../model/fact-conditions.js";
import type { ParsedFact } from "../model/facts.js";
import { definitionOf, type Expr } from "../model/model.js";
import { typeOf } from "../model/names.js";

export interface World {
  readonly catalog: Catalog;
  readonly subject: string;
  factsOn(resource: string): readonly ParsedFact[];
  /** Undefined when the condition is unknown. */
  verdict(condition: FactCondition, on?: string): boolean | undefined;
}

interface Question {
  readonly expr: Expr;
  readonly resource: string;
  held: boolean;
}

/**
 * What a policy means. Every question starts as "no" and is asked again until no answer changes, so a cycle proves
 * nothing. With `sure`, an unknown condition or a stray counts as false; without, as true.
 */
export function holds(world: World, root: Expr, rootResource: string, sure: boolean): boolean {
  const { catalog, subject } = world;
  const first: Question = { expr: root, resource: rootResource, held: false };
  const questions = new Map([["", first]]);

  function ask(name: string, resource: string): boolean {
    const relation = catalog.relation(typeOf(resource), name);
    if (!relation) return false;
    const key = `${name}#${resource}`;
    if (!questions.has(key)) {
      // A stray may name a permission, which is a role in another build.
      const given: Expr[] = relation.kind === "permission" && !sure ? [{ kind: "assigned", name }] : [];
      questions.set(key, { expr: { kind: "anyOf", terms: [definitionOf(relation), ...given] }, resource, held: false });
    }
    return questions.get(key)!.held;
  }

  function passes(condition: FactCondition | undefined, on?: string): boolean {
    return condition === undefined || (world.verdict(condition, on) ?? !sure);
  }

  function factsGiving(relation: string, resource: string): ParsedFact[] {
    return world
      .factsOn(resource)
      .filter((fact) => fact.relation === relation && !(fact.stray && sure) && passes(fact.condition));
  }

  /** A stray may lead to a relation that the Model lacks, which anyone might hold. */
  function leadsOn({ subject: { type, id }, stray }: ParsedFact, name: string): boolean {
    return catalog.relation(type, name) ? ask(name, `${type}:${id}`) : stray === true;
  }

  function covers(fact: ParsedFact): boolean {
    const { type, id, relation } = fact.subject;
    if (id === undefined) return typeOf(subject) === type;
    return relation === undefined ? subject === `${type}:${id}` : leadsOn(fact, relation);
  }

  function isThing({ subject: { id, relation } }: ParsedFact): boolean {
    return id !== undefined && relation === undefined;
  }

  function evaluate(expr: Expr, resource: string): boolean {
    switch (expr.kind) {
      case "relation":
        return ask(expr.name, resource);
      case "assigned":
        return (
          factsGiving(expr.name, resource).some(covers) ||
          catalog.includers(typeOf(resource), expr.name).some((role) => ask(role.name, resource))
        );
      case "condition":
        return passes({ name: expr.name, values: {} }, resource);
      case "through":
        return factsGiving(expr.link, resource).some((fact) => isThing(fact) && leadsOn(fact, expr.name));
      case "anyOf":
        return expr.terms.some((term) => evaluate(term, resource));
      case "allOf":
        return expr.terms.every((term) => evaluate(term, resource));
      case "except":
        // The removed side never leads back here, so it can be settled on its own.
        return evaluate(expr.kept, resource) && !holds(world, expr.removed, resource, !sure);
    }
  }

  for (let changed = true; changed && !first.held;) {
    changed = false;
    const known = questions.size;
    const revisit = (question: Question): void => {
      if (!question.held && evaluate(question.expr, question.resource)) changed = question.held = true;
    };
    // Forwards finds new questions; backwards carries answers up a chain in one pass.
    questions.forEach(revisit);
    [...questions.values()].reverse().forEach(revisit);
    changed ||= questions.size > known;
  }
  return first.held;
}
