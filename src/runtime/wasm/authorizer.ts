import type { Explanation, PermissionList, ResourceList, SubjectList } from "../../model/answers.js";
import type { Json } from "../../model/model.js";
import type { CheckRequest } from "../../model/request.js";
import type { StoredModel } from "../../model/stored.js";
import { contextProblems } from "../context.js";
import { observeChecks } from "../decisions.js";
import { AccessDeniedError, EngineError, staleError } from "../errors.js";
import { planChanges } from "../fact-index.js";
import {
  type Asking,
  checkRemovals,
  parseChange,
  requestText,
  validChecks,
  validRequest,
  validRuleCall,
  withExtras,
} from "../input.js";
import { LEASE, POLICY_NAME } from "../followed.js";
import * as queries from "../queries.js";
import { readModel } from "../read-model.js";
import { noAnswer, type RuleFunctions, ruleFunctions } from "../rules.js";
import type { JsonOption } from "../sent.js";
import type {
  Authorizer,
  Build,
  LoadOptions,
  ReplaceOptions,
  SwapOptions,
  WasmSource,
  WriteOptions,
} from "../types.js";
import { atOneTime } from "./instance.js";
import { paged } from "./pages.js";
import { State } from "./state.js";

export class WasmAuthorizer {
  rules: RuleFunctions<Json>;
  /** Set by a follower: whether the facts are still within its bound on staleness. */
  [LEASE]: (() => boolean) | undefined = undefined;
  #state: State;

  constructor(
    state: State,
    private readonly options: Pick<LoadOptions, "maxMemoryBytes" | "onWarning" | "onDecision"> & JsonOption,
  ) {
    this.#state = state;
    this.rules = this.#ruleFunctions();
  }

  get [POLICY_NAME](): string {
    return this.#state.catalog.model.name;
  }

  get memoryBytes(): number {
    return this.#state.engine.memoryBytes;
  }

  get #asking(): Asking {
    return { catalog: this.#state.catalog, source: this.options.json ? "json" : "app" };
  }

  readonly check = (subject: string, permission: string, resource: string, extras?: unknown): boolean => {
    const answer = extras === undefined ? this.#decidePlainly(subject, permission, resource) : undefined;
    if (answer !== undefined) return answer;
    return this.#decide(validRequest(this.#asking, withExtras({ subject, permission, resource }, extras)));
  };

  readonly assert = (subject: string, permission: string, resource: string, extras?: unknown): void => {
    if (this.check(subject, permission, resource, extras)) return;
    const request = validRequest(this.#asking, withExtras({ subject, permission, resource }, extras));
    const problems = contextProblems(this.#state.catalog, request);
    throw new AccessDeniedError(subject, permission, resource, problems);
  };

  readonly checkMany = (requests: unknown): boolean[] =>
    atOneTime(() =>
      validChecks(this.#asking, requests).map((request) => {
        const { subject, permission, resource, context, facts, now } = request;
        const answer = context || facts || now ? undefined : this.#decidePlainly(subject, permission, resource);
        return answer ?? this.#decide(request);
      }),
    );

  readonly listResources = (subject: string, permission: string, type: string, options?: unknown): ResourceList =>
    this.#list(queries.listResources(this.#asking, subject, permission, type, options));

  readonly listSubjects = (type: string, permission: string, resource: string, options?: unknown): SubjectList =>
    this.#list(queries.listSubjects(this.#asking, type, permission, resource, options));

  readonly listPermissions = (subject: string, resource: string, options?: unknown): PermissionList =>
    this.#list(queries.listPermissions(this.#asking, subject, resource, options));

  readonly explain = (subject: string, permission: string, resource: string, extras?: unknown): Explanation =>
    this.#ask(queries.explain(this.#asking, subject, permission, resource, extras, this.#state.isBlind));

  readonly write = (change: unknown, options?: WriteOptions): void => {
    const { store } = this.#state.engine;
    const settings = { ...this.options, ...options };
    const parsed = parseChange(this.#state.catalog, change, settings);
    checkRemovals(this.#state.catalog, store.read, parsed, settings);
    store.apply(planChanges(this.#state.catalog, store.read, parsed));
  };

  readonly replace = (facts: unknown, options?: ReplaceOptions): void => {
    this.#state = new State(this.#state.catalog.model, this.#state.module, facts, { ...this.options, ...options });
    this[LEASE] = undefined;
  };

  readonly swap = async (next: Build, options?: SwapOptions): Promise<never> => {
    const module = options?.wasm ? await compileModule(options.wasm) : await next.module();
    // Nothing is awaited from here on, so no write can fall between the two builds.
    this.#state = this.#state.under(readModel(next.model), module, { ...this.options, ...options });
    this.rules = this.#ruleFunctions();
    return this as never;
  };

  #current(): State {
    if (this[LEASE]?.() === false) throw staleError();
    return this.#state;
  }

  #list<Answer>(query: queries.Query<Answer>): Answer {
    const { isBlind, engine } = this.#state;
    const read = (list: never): Answer => query.read(paged(list, JSON.parse(query.input)) as never);
    if (!isBlind) return this.#ask(engine.hasTables ? { ...query, read } : query);
    throw new EngineError("no-policy", "To list among facts that the policy does not permit, build the policy again.");
  }

  #ask<Answer>({ rule, input, read }: queries.Query<Answer>): Answer {
    const { engine } = this.#current();
    const result = atOneTime(() => engine.evaluate(engine.entrypoint(rule), input));
    if (result === undefined) throw new EngineError("engine-failed", `The policy's WASM gave no result for ${rule}.`);
    return read(result as never);
  }

  /** The fast path. Undefined for names that it cannot vouch for. */
  #decidePlainly(subject: string, permission: string, resource: string): boolean | undefined {
    const { directory, engine, isBlind } = this.#current();
    const route = isBlind ? undefined : directory.find(subject, permission, resource);
    return route && engine.holdsPlainly(route, subject, resource);
  }

  #decide(request: CheckRequest): boolean {
    const { directory, engine, isBlind } = this.#current();
    const { subject, permission, resource } = request;
    if (!engine.holds(directory.find(subject, permission, resource)!.full, requestText(request))) return false;
    const { context, facts } = request;
    return !isBlind || this.explain(subject, permission, resource, { context, facts }).allowed;
  }

  #ruleFunctions(): RuleFunctions<Json> {
    return ruleFunctions(this.#state.catalog, this.options.onDecision, ({ name }, input, options) => {
      // By name, since a caller may have kept this function across a swap.
      const rule = this.#state.catalog.rules.get(name);
      if (!rule) throw new EngineError("no-policy", `The policy no longer has the rule ${name}.`);
      const call = validRuleCall(this.#asking, rule, input, options);
      // Only statements read stored data.
      const { engine, directory } = this.#state.catalog.model.statements ? this.#current() : this.#state;
      const result = engine.evaluate(directory.rule(name), requestText(rule.clock ? call : call.input));
      if (result === undefined) throw noAnswer(rule);
      return result as Json;
    });
  }
}

/** Runs a policy's WASM in this process. A generated client's `load` calls this with its own build. */
export async function loadAuthorizer(
  model: StoredModel,
  options: LoadOptions & JsonOption & { readonly wasm: WasmSource },
): Promise<Authorizer> {
  const { wasm, facts = [], maxMemoryBytes, onWarning, onDecision, json } = options;
  const state = new State(readModel(model), await compileModule(wasm), facts, options);
  return observeChecks(new WasmAuthorizer(state, { maxMemoryBytes, onWarning, onDecision, json }), onDecision);
}

export async function compileModule(wasm: WasmSource): Promise<WebAssembly.Module> {
  try {
    return wasm instanceof WebAssembly.Module ? wasm : await WebAssembly.compile(wasm as BufferSource);
  } catch (cause) {
    throw new EngineError("engine-failed", `The policy's WASM did not compile: ${String(cause)}`, cause);
  }
}
