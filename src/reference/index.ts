import type { Evidence, PermissionList, ResourceList, SubjectList } from "../model/answers.js";
import { append, Catalog } from "../model/catalog.js";
import { type CustomRole, type CustomRoles, readCustomRoles } from "../model/custom-roles.js";
import { readsPart } from "../model/dependencies.js";
import { conditionInput } from "../model/fact-conditions.js";
import { type Fact, type ParsedFact, readFacts } from "../model/facts.js";
import { jsonProblem } from "../model/json.js";
import { customRoleWith, type Json, type Model } from "../model/model.js";
import { typeOf } from "../model/names.js";
import { type CheckRequest, checkRequestProblems, type Paging, type RequestExtras } from "../model/request.js";
import { celVerdict } from "./cel.js";
import { Interpreter } from "./functions.js";
import { pageOf } from "./paging.js";
import { holds, type World } from "./relations.js";

type ListOptions = RequestExtras & Paging;

/** The oracle: it reads the Model as written, and shares no lowering or index with the compiler. */
export class Reference {
  readonly #catalog: Catalog;
  readonly #interpreter: Interpreter;
  readonly #roles: ReadonlyMap<string, CustomRole | null>;
  readonly #stored = new Map<string, ParsedFact[]>();

  /** A fact or role that the Model does not permit grants nothing. */
  constructor(model: Model, facts: readonly Fact[], roles?: CustomRoles) {
    this.#catalog = new Catalog(model);
    this.#roles = readCustomRoles(model, roles).roles;
    this.#interpreter = new Interpreter(model, this.#roles);
    for (const fact of readFacts(this.#catalog, facts, []).facts) append(this.#stored, fact.resource, fact);
  }

  check(request: CheckRequest): boolean {
    if (checkRequestProblems(this.#catalog, request).length > 0) return false;
    return holds(this.#world(request), { kind: "relation", name: request.permission }, request.resource, true);
  }

  listResources(subject: string, permission: string, type: string, options: ListOptions = {}): ResourceList {
    const { context, facts } = options;
    const allowed = this.#named(type, facts).filter((resource) =>
      this.check({ subject, permission, resource, context, facts }),
    );
    const { items, next } = pageOf(allowed, options);
    return {
      resources: items,
      next,
      open: this.#unnamedHolds({ subject, permission, resource: `${type}:`, context, facts }, "resource") !== false,
    };
  }

  listSubjects(type: string, permission: string, resource: string, options: ListOptions = {}): SubjectList {
    const { context, facts } = options;
    const unnamed = this.#unnamedHolds({ subject: `${type}:`, permission, resource, context, facts }, "subject");
    const everyone = unnamed === true;
    const odd = this.#named(type, facts).filter(
      (subject) => this.check({ subject, permission, resource, context, facts }) !== everyone,
    );
    const { items, next } = pageOf(odd, options);
    return everyone
      ? { everyone, except: items, next, open: false }
      : { everyone, subjects: items, next, open: unnamed === undefined };
  }

  listPermissions(subject: string, resource: string, options: ListOptions = {}): PermissionList {
    const { context, facts } = options;
    const held = this.#catalog
      .relations(typeOf(resource))
      .filter(({ name }) => this.check({ subject, permission: name, resource, context, facts }));
    const names = (wanted: boolean): string[] =>
      held.filter(({ kind }) => (kind === "permission") === wanted).map(({ name }) => name);
    const { items, next } = pageOf(names(true), options);
    return { permissions: items, next, roles: pageOf(names(false)).items };
  }

  evidence(request: CheckRequest): Evidence {
    const { verdict } = this.#world(request);
    return {
      allowed: this.check(request),
      facts: this.#all(request.facts).map((fact) => ({
        fact,
        verdict: fact.condition ? verdict(fact.condition) : true,
      })),
      verdict: (name, on) => verdict({ name, values: {} }, on),
      keysOf: (role) => this.#keysOf(role),
    };
  }

  /** Undefined when the input is ill-typed, or the rule has no answer. */
  rule(name: string, input: unknown): Json | undefined {
    const rule = this.#catalog.model.rules?.find((candidate) => candidate.name === name);
    return rule && !jsonProblem(input) ? this.#interpreter.run(rule, input) : undefined;
  }

  #keysOf(role: string): readonly string[] {
    return this.#roles.get(role)?.includedPermissions ?? [];
  }

  /** A fact that gives a custom role counts as one for the stand-in of each key that the role lists. */
  #spelledOut(fact: ParsedFact): ParsedFact[] {
    return [fact, ...this.#keysOf(fact.relation).map((key) => ({ ...fact, relation: customRoleWith(key) }))];
  }

  #all(brought: readonly Fact[] = []): ParsedFact[] {
    return [...this.#stored.values(), readFacts(this.#catalog, brought, []).facts].flat();
  }

  #named(type: string, brought: readonly Fact[] | undefined): string[] {
    const names = this.#all(brought).flatMap(({ subject, resource }) =>
      subject.id === undefined ? [resource] : [resource, `${subject.type}:${subject.id}`],
    );
    return [...new Set(names)].filter((name) => typeOf(name) === type);
  }

  /** The answer where `part` has no id, so no fact names it. Undefined when a condition would tell such things apart. */
  #unnamedHolds(request: CheckRequest, part: "subject" | "resource"): boolean | undefined {
    const world = this.#world(request, { ...request, [part]: undefined });
    const holdsIf = (sure: boolean): boolean =>
      holds(world, { kind: "relation", name: request.permission }, request.resource, sure);
    if (holdsIf(true)) return true;
    return readsPart(this.#catalog, typeOf(request.resource), request.permission, part) && holdsIf(false)
      ? undefined
      : false;
  }

  #world(request: CheckRequest, seenByConditions: Partial<CheckRequest> = request): World {
    const brought = readFacts(this.#catalog, request.facts ?? [], []).facts;
    return {
      catalog: this.#catalog,
      subject: request.subject,
      factsOn: (resource) =>
        [...(this.#stored.get(resource) ?? []), ...brought.filter((fact) => fact.resource === resource)].flatMap(
          (fact) => this.#spelledOut(fact),
        ),
      verdict: (condition, on) => {
        if (condition.name === undefined) return celVerdict(this.#catalog.model, condition, seenByConditions);
        const isNamed = on !== undefined && on !== `${typeOf(on)}:`;
        return this.#interpreter.verdict(
          this.#catalog.condition(condition.name)!,
          conditionInput(seenByConditions, condition.values, isNamed ? on : undefined),
        );
      },
    };
  }
}
