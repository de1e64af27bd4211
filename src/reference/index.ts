import { append, Catalog } from "../model/catalog.js";
import { type Fact, type ParsedFact, readFacts } from "../model/facts.js";
import type { Model } from "../model/model.js";
import { type CheckRequest, checkRequestProblems } from "../model/request.js";
import { holds } from "./relations.js";

/** The oracle: it reads the Model as written, and shares no lowering or index with the compiler. */
export class Reference {
  readonly #catalog: Catalog;
  readonly #stored = new Map<string, ParsedFact[]>();

  /** A fact that the Model does not permit grants nothing. */
  constructor(model: Model, facts: readonly Fact[]) {
    this.#catalog = new Catalog(model);
    for (const fact of readFacts(this.#catalog, facts, []).facts) append(this.#stored, fact.resource, fact);
  }

  check(request: CheckRequest): boolean {
    if (checkRequestProblems(this.#catalog, request).length > 0) return false;
    const brought = readFacts(this.#catalog, request.facts ?? [], []).facts;
    const factsOn = (resource: string): ParsedFact[] => [
      ...(this.#stored.get(resource) ?? []),
      ...brought.filter((fact) => fact.resource === resource),
    ];
    const world = { catalog: this.#catalog, subject: request.subject, factsOn };
    return holds(world, { kind: "relation", name: request.permission }, request.resource, true);
  }
}
