import type { Explanation, PermissionList, ResourceList, SubjectList } from "../../model/answers.js";
import { Catalog } from "../../model/catalog.js";
import { type Json, type Model, packageName } from "../../model/model.js";
import { type CheckRequest, checkRequestProblems } from "../../model/request.js";
import { contextProblems } from "../context.js";
import { AccessDeniedError, EngineError, refuse } from "../errors.js";
import { insertAll, planChanges } from "../fact-index.js";
import {
  parseChange,
  removalProblems,
  requestText,
  validChecks,
  validContents,
  validRuleInput,
  withExtras,
} from "../input.js";
import * as queries from "../queries.js";
import { noAnswer, ruleFunctions } from "../rules.js";
import type { Authorizer, LoadOptions, ReplaceOptions, WasmSource } from "../types.js";
import { Directory } from "./directory.js";
import { Engine } from "./engine.js";

// Addresses must stay positive as 32-bit integers.
const MOST_MEMORY = 2 ** 31 - 65_536;

class WasmAuthorizer {
  readonly #catalog: Catalog;
  readonly #directory: Directory;
  #engine: Engine;
  readonly rules: Record<string, (input?: unknown) => Json>;

  constructor(
    model: Model,
    private readonly module: WebAssembly.Module,
    private readonly options: Pick<LoadOptions, "maxMemoryBytes" | "onWarning">,
    facts: unknown,
    replaceOptions: ReplaceOptions,
  ) {
    this.#catalog = new Catalog(model);
    this.#engine = this.#engineWith(facts, replaceOptions);
    this.#directory = new Directory(this.#catalog, this.#engine);
    this.rules = ruleFunctions(this.#catalog, (rule, input) => {
      validRuleInput(this.#catalog, rule, input);
      const result = this.#engine.evaluate(this.#directory.rule(rule.name), requestText(input));
      if (result === undefined) throw noAnswer(rule);
      return result as Json;
    });
  }

  get memoryBytes(): number {
    return this.#engine.memoryBytes;
  }

  readonly check = (subject: string, permission: string, resource: string, extras?: unknown): boolean => {
    if (extras === undefined) {
      const entrypoint = this.#directory.find(subject, permission, resource);
      const answer = entrypoint === undefined ? undefined : this.#engine.holdsPlainly(entrypoint, subject, resource);
      if (answer !== undefined) return answer;
    }
    const request = withExtras({ subject, permission, resource }, extras);
    refuse(checkRequestProblems(this.#catalog, request));
    return this.#decide(request);
  };

  readonly assert = (subject: string, permission: string, resource: string, extras?: unknown): void => {
    if (this.check(subject, permission, resource, extras)) return;
    const problems = contextProblems(this.#catalog, withExtras({ subject, permission, resource }, extras));
    throw new AccessDeniedError(subject, permission, resource, problems);
  };

  readonly checkMany = (requests: unknown): boolean[] =>
    validChecks(this.#catalog, requests).map((request) =>
      request.context || request.facts
        ? this.#decide(request)
        : this.check(request.subject, request.permission, request.resource),
    );

  readonly listResources = (subject: string, permission: string, type: string, options?: unknown): ResourceList =>
    this.#ask(queries.listResources(this.#catalog, subject, permission, type, options));

  readonly listSubjects = (type: string, permission: string, resource: string, options?: unknown): SubjectList =>
    this.#ask(queries.listSubjects(this.#catalog, type, permission, resource, options));

  readonly listPermissions = (subject: string, resource: string, options?: unknown): PermissionList =>
    this.#ask(queries.listPermissions(this.#catalog, subject, resource, options));

  readonly explain = (subject: string, permission: string, resource: string, extras?: unknown): Explanation =>
    this.#ask(queries.explain(this.#catalog, subject, permission, resource, extras));

  readonly write = (change: unknown): void => {
    const { store } = this.#engine;
    const parsed = parseChange(this.#catalog, change, this.options.onWarning);
    refuse(removalProblems(this.#catalog, store.read, parsed.remove));
    store.apply(planChanges(this.#catalog, store.read, parsed));
  };

  readonly replace = (facts: unknown, options?: ReplaceOptions): void => {
    this.#engine = this.#engineWith(facts, options);
  };

  #ask<Answer>({ rule, input, read }: queries.Query<Answer>): Answer {
    const result = this.#engine.evaluate(this.#engine.entrypoint(rule), input);
    if (result === undefined) throw new EngineError("engine-failed", `The policy's WASM gave no result for ${rule}.`);
    return read(result as never);
  }

  #decide(request: CheckRequest): boolean {
    const entrypoint = this.#directory.find(request.subject, request.permission, request.resource)!;
    return this.#engine.holds(entrypoint, requestText(request));
  }

  #engineWith(facts: unknown, options?: ReplaceOptions): Engine {
    const contents = validContents(this.#catalog, facts, { onWarning: this.options.onWarning, ...options });
    const maxBytes = Math.min(this.options.maxMemoryBytes ?? MOST_MEMORY, MOST_MEMORY);
    const engine = new Engine(this.module, packageName(this.#catalog.model.name), maxBytes);
    insertAll(engine.store, this.#catalog, contents);
    return engine;
  }
}

/** Runs a policy's WASM in this process. A generated client's `load` calls this with its own build. */
export async function loadAuthorizer(
  model: Model,
  options: LoadOptions & { readonly wasm: WasmSource },
): Promise<Authorizer> {
  const { wasm, facts = [], maxMemoryBytes, roles, onRejected, onWarning } = options;
  return new WasmAuthorizer(model, await compileModule(wasm), { maxMemoryBytes, onWarning }, facts, {
    roles,
    onRejected,
  });
}

export async function compileModule(wasm: WasmSource): Promise<WebAssembly.Module> {
  try {
    return wasm instanceof WebAssembly.Module ? wasm : await WebAssembly.compile(wasm as BufferSource);
  } catch (cause) {
    throw new EngineError("engine-failed", `The policy's WASM did not compile: ${String(cause)}`, cause);
  }
}
