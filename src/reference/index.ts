import { append, Catalog } from "../model/catalog.js";
import { type CustomRoles, readCustomRoles } from "../model/custom-roles.js";
import { conditionInput, type FactCondition } from "../model/fact-conditions.js";
import { type Fact, type ParsedFact, readFacts } from "../model/facts.js";
import { jsonProblem } from "../model/json.js";
import type { Json, Model } from "../model/model.js";
import { type CheckRequest, checkRequestProblems } from "../model/request.js";
import { Interpreter } from "./functions.js";
import { holds, type World } from "./relations.js";

/** The oracle: it reads the Model as written, and shares no lowering or index with the compiler. */
export class Reference {
  readonly #catalog: Catalog;
  readonly #interpreter: Interpreter;
  readonly #stored = new Map<string, ParsedFact[]>();

  /** A fact or role that the Model does not permit grants nothing. */
  constructor(model: Model, facts: readonly Fact[], roles?: CustomRoles) {
    this.#catalog = new Catalog(model);
    this.#interpreter = new Interpreter(model, readCustomRoles(model, roles).roles);
    for (const fact of readFacts(this.#catalog, facts, []).facts) append(this.#stored, fact.resource, fact);
  }

  check(request: CheckRequest): boolean {
    if (checkRequestProblems(this.#catalog, request).length > 0) return false;
    return holds(this.#world(request), { kind: "relation", name: request.permission }, request.resource, true);
  }

  /** Undefined when the input is ill-typed, or the rule has no answer. */
  rule(name: string, input: unknown): Json | undefined {
    const rule = this.#catalog.model.rules?.find((candidate) => candidate.name === name);
    return rule && !jsonProblem(input) ? this.#interpreter.run(rule, input) : undefined;
  }

  #world(request: CheckRequest): World {
    const brought = readFacts(this.#catalog, request.facts ?? [], []).facts;
    return {
      catalog: this.#catalog,
      subject: request.subject,
      factsOn: (resource) => [
        ...(this.#stored.get(resource) ?? []),
        ...brought.filter((fact) => fact.resource === resource),
      ],
      verdict: ({ name, values }: FactCondition) =>
        this.#interpreter.verdict(this.#catalog.condition(name)!, conditionInput(request, values)),
    };
  }
}
