import type { Evidence, PermissionList, ResourceList, SubjectList, UnknownCondition } from "../model/answers.js";
import { append, Catalog, relationKey } from "../model/catalog.js";
import { schemaProblem } from "../model/conform.js";
import { type CustomRole, type CustomRoles, readCustomRoles } from "../model/custom-roles.js";
import { conditionReads, countsAgainst, readsPart } from "../model/dependencies.js";
import { conditionInput } from "../model/fact-conditions.js";
import { type Fact, type ParsedFact, readFacts } from "../model/facts.js";
import { memo } from "../model/memo.js";
import { customRoleWith, isCheckable, type Json, type Model } from "../model/model.js";
import { typeOf } from "../model/names.js";
import {
  type CheckRequest,
  checkRequestProblems,
  nowProblem,
  type Paging,
  type RequestExtras,
} from "../model/request.js";
import { sendable, viewOf } from "../model/sending.js";
import { storedFact } from "../model/strays.js";
import { describeUnknowns, unknownField } from "../model/unknowns.js";
import { celVerdict } from "./cel.js";
import { fixedTime } from "./clock.js";
import { judge, type Judgement } from "./doubts.js";
import { Interpreter } from "./functions.js";
import { pageOf } from "./paging.js";
import { holds, type World } from "./relations.js";

type ListOptions = RequestExtras & Paging;

/** `diff` makes a Reference for each world that it tries. */
const catalogOf = memo((model: Model) => new Catalog(model), new WeakMap());

/** The oracle: it reads the Model as written, and shares no lowering or index with the compiler. */
export class Reference {
  readonly #catalog: Catalog;
  readonly #interpreter: Interpreter;
  readonly #roles: ReadonlyMap<string, CustomRole | null>;
  readonly #stored: readonly ParsedFact[];
  readonly #storedOn: ReadonlyMap<string, readonly ParsedFact[]>;

  /** A fact or role that the Model does not permit grants nothing, and still counts against. */
  constructor(model: Model, facts: readonly Fact[], roles?: CustomRoles) {
    this.#catalog = catalogOf(model);
    this.#roles = readCustomRoles(model, roles).roles;
    this.#interpreter = new Interpreter(model, this.#roles);
    this.#stored = facts.flatMap((fact) => storedFact(this.#catalog, fact, () => {}) ?? []);
    this.#storedOn = this.#byResource(this.#stored);
  }

  check(request: CheckRequest): boolean {
    if (checkRequestProblems(this.#catalog, request).length > 0) return false;
    return holds(this.#world(request), { kind: "relation", name: request.permission }, request.resource, true);
  }

  /** The unknown conditions that a valid check is denied for. */
  unknowns(request: CheckRequest): UnknownCondition[] {
    return describeUnknowns(this.#catalog, this.#judge(request).culprits, request.context);
  }

  listResources(subject: string, permission: string, type: string, options: ListOptions = {}): ResourceList {
    const { context, facts } = options;
    const now = fixedTime(options.now);
    const about = (resource: string): CheckRequest => ({ subject, permission, resource, context, facts, now });
    const named = this.#named(type, facts).map((name) => ({ name, ...this.#judge(about(name)) }));
    const unnamed = this.#judgeUnnamed(about(`${type}:`), "resource");
    const { items, next } = pageOf(namesWhere(named, true), options);
    return {
      resources: items,
      next,
      open: unnamed.allowed || unnamed.open,
      ...this.#unknown([...named, unnamed], context),
    };
  }

  listSubjects(type: string, permission: string, resource: string, options: ListOptions = {}): SubjectList {
    const { context, facts } = options;
    const now = fixedTime(options.now);
    const about = (subject: string): CheckRequest => ({ subject, permission, resource, context, facts, now });
    const named = this.#named(type, facts).map((name) => ({ name, ...this.#judge(about(name)) }));
    const unnamed = this.#judgeUnnamed(about(`${type}:`), "subject");
    const { allowed: everyone, open } = unnamed;
    const { items, next } = pageOf(namesWhere(named, !everyone), options);
    const rest = { next, open, ...this.#unknown([...named, unnamed], context) };
    return everyone ? { everyone, except: items, ...rest } : { everyone, subjects: items, ...rest };
  }

  listPermissions(subject: string, resource: string, options: ListOptions = {}): PermissionList {
    const { context, facts } = options;
    const now = fixedTime(options.now);
    const all = this.#catalog
      .relations(typeOf(resource))
      .filter(isCheckable)
      .map(({ name, kind }) => ({
        name,
        kind,
        ...this.#judge({ subject, permission: name, resource, context, facts, now }),
      }));
    const held = (wanted: boolean): string[] =>
      namesWhere(
        all.filter(({ kind }) => (kind === "permission") === wanted),
        true,
      );
    const { items, next } = pageOf(held(true), options);
    return { permissions: items, next, roles: pageOf(held(false)).items, ...this.#unknown(all, context) };
  }

  evidence(asked: CheckRequest): Evidence {
    const request = { ...asked, now: fixedTime(asked.now) };
    const { verdict } = this.#world(request);
    const all = this.#all(request.facts);
    return {
      allowed: this.check(request),
      facts: all.flatMap((fact) =>
        fact.stray ? [] : { fact, verdict: fact.condition ? verdict(fact.condition) : true },
      ),
      strays: all
        .filter(({ stray }) => stray)
        .filter(countsAgainst(this.#catalog, relationKey(typeOf(request.resource), request.permission))),
      verdict: (name, on) => verdict({ name, values: {} }, on),
      keysOf: (role) => this.#keysOf(role),
    };
  }

  /** Undefined when the input is ill-typed, or the rule has no answer. */
  rule(name: string, input: unknown, now?: string): Json | undefined {
    const { rules, model } = this.#catalog;
    const rule = rules.get(name);
    if (!rule || nowProblem(now)) return undefined;
    const { value, problem } = sendable(input, [viewOf(rule, model.schemas)], model.schemas, "json");
    return problem ? undefined : this.#interpreter.run(rule, value, now);
  }

  #keysOf(role: string): readonly string[] {
    return this.#roles.get(role)?.includedPermissions ?? [];
  }

  /** A fact that gives a custom role counts as one for the stand-in of each key that the role lists. */
  #byResource(facts: readonly ParsedFact[]): Map<string, ParsedFact[]> {
    const found = new Map<string, ParsedFact[]>();
    for (const fact of facts) {
      append(found, fact.resource, fact);
      // A role that the type declares is not a custom one there, whatever is stored under its name.
      const stray = this.#catalog.relation(typeOf(fact.resource), fact.relation) ? true : fact.stray;
      for (const key of this.#keysOf(fact.relation))
        append(found, fact.resource, { ...fact, stray, relation: customRoleWith(key) });
    }
    return found;
  }

  #all(brought: readonly Fact[] = []): ParsedFact[] {
    return [...this.#stored, ...readFacts(this.#catalog, brought, []).facts];
  }

  #named(type: string, brought: readonly Fact[] | undefined): string[] {
    const names = this.#all(brought).flatMap(({ subject, resource }) =>
      subject.id === undefined ? [resource] : [resource, `${subject.type}:${subject.id}`],
    );
    return [...new Set(names)].filter((name) => typeOf(name) === type);
  }

  #judge(request: CheckRequest): Judgement {
    if (checkRequestProblems(this.#catalog, request).length > 0) return { allowed: false, culprits: [] };
    return judge(this.#world(request), request.permission, request.resource);
  }

  /** The answer where `part` has no id, so no fact names it. It is open when a condition would tell such things apart. */
  #judgeUnnamed(request: CheckRequest, part: "subject" | "resource"): Judgement & { open: boolean } {
    const { permission, resource } = request;
    const { allowed, culprits } = judge(this.#world(request, { ...request, [part]: undefined }), permission, resource);
    return {
      allowed,
      open: culprits.length > 0 && readsPart(this.#catalog, typeOf(resource), permission, part),
      // A condition that reads the missing part is unknown whatever the context.
      culprits: culprits.filter(({ condition }) => {
        const declared = this.#catalog.condition(condition);
        return !(declared && conditionReads(declared, part));
      }),
    };
  }

  #unknown(judgements: readonly Judgement[], context: object | undefined): Pick<ResourceList, "unknown"> {
    return unknownField(
      this.#catalog,
      judgements.flatMap(({ culprits }) => culprits),
      context,
    );
  }

  #world(request: CheckRequest, seenByConditions: Partial<CheckRequest> = request): World {
    const brought = this.#byResource(readFacts(this.#catalog, request.facts ?? [], []).facts);
    const now = fixedTime(request.now);
    return {
      catalog: this.#catalog,
      subject: request.subject,
      factsOn: (resource) => [...(this.#storedOn.get(resource) ?? []), ...(brought.get(resource) ?? [])],
      verdict: (condition, on) => {
        if (condition.name === undefined)
          return celVerdict(this.#catalog.model, condition, { ...seenByConditions, now });
        const declared = this.#catalog.condition(condition.name);
        const { schemas } = this.#catalog.model;
        // A stray's condition may be one that this Model lacks, or have other values.
        if (!declared || (on === undefined && schemaProblem(condition.values, declared.values, schemas)))
          return undefined;
        const isNamed = on !== undefined && on !== `${typeOf(on)}:`;
        return this.#interpreter.verdict(
          declared,
          conditionInput(seenByConditions, condition.values, isNamed ? on : undefined),
          now,
        );
      },
    };
  }
}

function namesWhere(judged: readonly (Judgement & { name: string })[], allowed: boolean): string[] {
  return judged.filter((one) => one.allowed === allowed).map(({ name }) => name);
}
