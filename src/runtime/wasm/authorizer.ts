import { Catalog } from "../../model/catalog.js";
import { type Model, packageName } from "../../model/model.js";
import { type CheckRequest, checkRequestProblems } from "../../model/request.js";
import { AccessDeniedError, EngineError, refuse } from "../errors.js";
import { insertFact, planChanges } from "../fact-index.js";
import { parseChange, removalProblems, requestText, validChecks, validFacts, withExtras } from "../input.js";
import type { Authorizer, LoadOptions, ReplaceOptions, WasmSource } from "../types.js";
import { Directory } from "./directory.js";
import { Engine } from "./engine.js";

// Addresses must stay positive as 32-bit integers.
const MOST_MEMORY = 2 ** 31 - 65_536;

class WasmAuthorizer {
  readonly #catalog: Catalog;
  readonly #directory: Directory;
  #engine: Engine;

  constructor(
    model: Model,
    private readonly module: WebAssembly.Module,
    private readonly options: Pick<LoadOptions, "maxMemoryBytes">,
    facts: unknown,
    replaceOptions: ReplaceOptions,
  ) {
    this.#catalog = new Catalog(model);
    this.#engine = this.#engineWith(facts, replaceOptions);
    this.#directory = new Directory(this.#catalog, this.#engine);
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
    if (!this.check(subject, permission, resource, extras)) throw new AccessDeniedError(subject, permission, resource);
  };

  readonly checkMany = (requests: unknown): boolean[] =>
    validChecks(this.#catalog, requests).map((request) =>
      request.context || request.facts
        ? this.#decide(request)
        : this.check(request.subject, request.permission, request.resource),
    );

  readonly write = (change: unknown): void => {
    const { store } = this.#engine;
    const { add, remove } = parseChange(this.#catalog, change);
    refuse(removalProblems(this.#catalog, store.read, remove));
    store.apply(planChanges(this.#catalog, store.read, add, remove));
  };

  readonly replace = (facts: unknown, options?: ReplaceOptions): void => {
    this.#engine = this.#engineWith(facts, options);
  };

  #decide(request: CheckRequest): boolean {
    const entrypoint = this.#directory.find(request.subject, request.permission, request.resource)!;
    return this.#engine.holds(entrypoint, requestText(request));
  }

  #engineWith(facts: unknown, options?: ReplaceOptions): Engine {
    const parsed = validFacts(this.#catalog, facts, options);
    const maxBytes = Math.min(this.options.maxMemoryBytes ?? MOST_MEMORY, MOST_MEMORY);
    const engine = new Engine(this.module, packageName(this.#catalog.model.name), maxBytes);
    for (const fact of parsed) insertFact(engine.store, this.#catalog, fact);
    return engine;
  }
}

/** Runs a policy's WASM in this process. A generated client's `load` calls this with its own build. */
export async function loadAuthorizer(
  model: Model,
  options: LoadOptions & { readonly wasm: WasmSource },
): Promise<Authorizer> {
  const { wasm, facts = [], maxMemoryBytes, onRejected } = options;
  return new WasmAuthorizer(model, await compileModule(wasm), { maxMemoryBytes }, facts, { onRejected });
}

export async function compileModule(wasm: WasmSource): Promise<WebAssembly.Module> {
  try {
    return wasm instanceof WebAssembly.Module ? wasm : await WebAssembly.compile(wasm as BufferSource);
  } catch (cause) {
    throw new EngineError("engine-failed", `The policy's WASM did not compile: ${String(cause)}`, cause);
  }
}
