import type { Evidence, Reason } from "../../model/answers.js";
import { append, type Catalog } from "../../model/catalog.js";
import { type ParsedFact, spellFact } from "../../model/facts.js";
import { customRoleWith, definitionOf, type Expr } from "../../model/model.js";
import { typeOf } from "../../model/names.js";

export type Witness = Evidence["facts"][number];

/** A fact that could give a role or link, and what the subject must then hold. */
export interface Step {
  readonly witness: Witness;
  readonly next?: { readonly name: string; readonly resource: string };
}

interface Question {
  readonly attempt: () => Reason[] | undefined;
  proof?: Reason[];
}

/** Finds why something holds. An answer is recorded only once its grounds are, so no proof rests on itself. */
export class Prover {
  readonly #facts = new Map<string, Witness[]>();
  readonly #settled = new Map<string, Question>();

  constructor(
    readonly catalog: Catalog,
    readonly subject: string,
    readonly evidence: Evidence,
    /** What else an allow under `except` rests on. */
    private readonly unblocked: (prover: Prover, removed: Expr, resource: string, sure: boolean) => Reason[] = () => [],
  ) {
    for (const witness of evidence.facts) {
      const { relation, resource } = witness.fact;
      for (const name of [relation, ...evidence.keysOf(relation).map(customRoleWith)])
        append(this.#facts, `${name}#${resource}`, witness);
    }
  }

  steps(expr: Expr & { kind: "assigned" | "through" }, resource: string): Step[] {
    const witnesses = this.#facts.get(`${expr.kind === "through" ? expr.link : expr.name}#${resource}`) ?? [];
    return witnesses.flatMap((witness): Step[] => {
      const { type, id, relation } = witness.fact.subject;
      const name = expr.kind === "through" ? expr.name : relation;
      if (name !== undefined)
        return this.catalog.relation(type, name) ? [{ witness, next: { name, resource: `${type}:${id}` } }] : [];
      return (id === undefined ? typeOf(this.subject) === type : this.subject === `${type}:${id}`) ? [{ witness }] : [];
    });
  }

  /** With `sure`, an unknown condition counts as false; without, as true. */
  prove(root: Expr, rootResource: string, sure: boolean): Reason[] | undefined {
    const questions = new Map<string, Question>();

    const ask = (name: string, resource: string): Reason[] | undefined => {
      const key = `${sure}#${name}#${resource}`;
      const relation = this.catalog.relation(typeOf(resource), name)!;
      const attempt = (): Reason[] | undefined => {
        const because = evaluate(definitionOf(relation), resource);
        return (
          because && [
            { kind: "holds", text: `${sure ? "has" : "may have"} ${name} on ${resource}`, at: relation.at, because },
          ]
        );
      };
      if (!this.#settled.has(key) && !questions.has(key)) questions.set(key, { attempt });
      return (this.#settled.get(key) ?? questions.get(key)!).proof;
    };

    const follow = ({ witness, next }: Step): Reason[] | undefined => {
      const because = (witness.verdict ?? !sure) && (next ? ask(next.name, next.resource) : []);
      return because ? [factReason(witness, because)] : undefined;
    };

    const evaluate = (expr: Expr, resource: string): Reason[] | undefined => {
      switch (expr.kind) {
        case "relation":
          return ask(expr.name, resource);
        case "condition":
          return (this.evidence.verdict(expr.name, resource) ?? !sure)
            ? [this.conditionReason(expr.name, resource)]
            : undefined;
        case "through":
          return firstOf(this.steps(expr, resource), follow);
        case "assigned":
          return (
            firstOf(this.steps(expr, resource), follow) ??
            firstOf(this.catalog.includers(typeOf(resource), expr.name), ({ name }) =>
              ask(name, resource)?.map((reason) => ({
                ...reason,
                text: `${reason.text}, which includes ${expr.name}`,
              })),
            )
          );
        case "anyOf":
          return firstOf(expr.terms, (term) => evaluate(term, resource));
        case "allOf": {
          const proofs = expr.terms.map((term) => evaluate(term, resource));
          return proofs.includes(undefined) ? undefined : (proofs as Reason[][]).flat();
        }
        case "except": {
          const kept = evaluate(expr.kept, resource);
          if (!kept || this.prove(expr.removed, resource, !sure)) return undefined;
          const because = this.unblocked(this, expr.removed, resource, !sure);
          return [...kept, { kind: "lacks", text: `is not excepted on ${resource}`, at: expr.at, because }];
        }
      }
    };

    const first: Question = { attempt: () => evaluate(root, rootResource) };
    questions.set("", first);
    for (let changed = true; changed;) {
      const known = questions.size;
      changed = false;
      const revisit = (question: Question): void => {
        if (!question.proof && (question.proof = question.attempt())) changed = true;
      };
      questions.forEach(revisit);
      [...questions.values()].reverse().forEach(revisit);
      changed ||= questions.size > known;
    }
    for (const [key, question] of questions) this.#settled.set(key, question);
    return first.proof;
  }

  conditionReason(name: string, on: string): Reason {
    const text = `the condition ${name} ${verdictText(this.evidence.verdict(name, on))}`;
    return { kind: "condition", text, at: this.catalog.condition(name)?.at, because: [] };
  }
}

function firstOf<Item>(items: readonly Item[], prove: (item: Item) => Reason[] | undefined): Reason[] | undefined {
  for (const item of items) {
    const proof = prove(item);
    if (proof) return proof;
  }
  return undefined;
}

function verdictText(verdict: boolean | undefined): string {
  return verdict === undefined ? "is unknown" : verdict ? "holds" : "does not hold";
}

export function factReason({ fact, verdict }: Witness, because: readonly Reason[]): Reason {
  const condition = fact.condition
    ? `, and its condition ${fact.condition.name ?? `\`${fact.condition.expression}\``} ${verdictText(verdict)}`
    : "";
  return {
    kind: "fact",
    text: `${subjectText(fact)} is ${fact.relation} of ${fact.resource}${condition}`,
    fact: spellFact(fact),
    because,
  };
}

function subjectText({ subject: { type, id = "*", relation } }: ParsedFact): string {
  return `${type}:${id}${relation === undefined ? "" : `#${relation}`}`;
}
