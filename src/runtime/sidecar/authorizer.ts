import type { Explanation, PermissionList, ResourceList, SubjectList } from "../../model/answers.js";
import { Catalog } from "../../model/catalog.js";
import { type Json, type Model, packageName } from "../../model/model.js";
import { typeOf } from "../../model/names.js";
import type { CheckRequest } from "../../model/request.js";
import type { StoredModel } from "../../model/stored.js";
import { contextProblems } from "../context.js";
import { observeChecks } from "../decisions.js";
import { AccessDeniedError, EngineError } from "../errors.js";
import { SIDECAR } from "../followed.js";
import {
  type Asking,
  parseChange,
  requestText,
  validChecks,
  validContents,
  validRequest,
  validRuleCall,
  withExtras,
} from "../input.js";
import * as queries from "../queries.js";
import { readModel } from "../read-model.js";
import { noAnswer, type RuleFunctions, ruleFunctions } from "../rules.js";
import type { JsonOption } from "../sent.js";
import type { ConnectOptions, RemoteAuthorizer, ReplaceOptions, WriteOptions } from "../types.js";
import { DataApi } from "./api.js";
import { SidecarStore, type StoreState } from "./store.js";

class SidecarAuthorizer {
  readonly #catalog: Catalog;
  readonly #asking: Asking;
  readonly #api: DataApi;
  readonly #store: SidecarStore;
  readonly [SIDECAR]: SidecarStore;
  readonly rules: RuleFunctions<Promise<Json>>;

  constructor(
    model: Model,
    url: string,
    private readonly options: ConnectOptions & JsonOption,
  ) {
    this.#catalog = new Catalog(model);
    this.#asking = { catalog: this.#catalog, source: options.json ? "json" : "app" };
    this.#api = new DataApi(url, packageName(model.name), options);
    this[SIDECAR] = this.#store = new SidecarStore(this.#catalog, this.#api);
    this.rules = ruleFunctions(this.#catalog, options.onDecision, async (rule, input, extras) => {
      const call = validRuleCall(this.#asking, rule, input, extras);
      const { storedFacts = true } = options;
      const { store, results, unloaded } = await this.#api.evaluate<{
        store: StoreState | null;
        results: Json[];
        unloaded?: boolean;
      }>("outcome", requestText({ rule: rule.name, ...call, storedFacts }));
      // Only statements read stored data, and only a request that names a custom role needs any.
      if (model.statements) this.#store.verify(store, unloaded === true);
      if (results[0] === undefined) throw noAnswer(rule);
      return results[0];
    });
  }

  readonly check = async (
    subject: string,
    permission: string,
    resource: string,
    extras?: unknown,
  ): Promise<boolean> => {
    const request = validRequest(this.#asking, withExtras({ subject, permission, resource }, extras));
    return (await this.#decide([request]))[0]!;
  };

  readonly assert = async (subject: string, permission: string, resource: string, extras?: unknown): Promise<void> => {
    if (await this.check(subject, permission, resource, extras)) return;
    const request = validRequest(this.#asking, withExtras({ subject, permission, resource }, extras));
    const problems = contextProblems(this.#catalog, request);
    throw new AccessDeniedError(subject, permission, resource, problems);
  };

  readonly checkMany = async (requests: unknown): Promise<boolean[]> =>
    this.#decide(validChecks(this.#asking, requests));

  readonly listResources = async (
    subject: string,
    permission: string,
    type: string,
    options?: unknown,
  ): Promise<ResourceList> => this.#ask(queries.listResources(this.#asking, subject, permission, type, options));

  readonly listSubjects = async (
    type: string,
    permission: string,
    resource: string,
    options?: unknown,
  ): Promise<SubjectList> => this.#ask(queries.listSubjects(this.#asking, type, permission, resource, options));

  readonly listPermissions = async (subject: string, resource: string, options?: unknown): Promise<PermissionList> =>
    this.#ask(queries.listPermissions(this.#asking, subject, resource, options));

  readonly explain = async (
    subject: string,
    permission: string,
    resource: string,
    extras?: unknown,
  ): Promise<Explanation> => this.#ask(queries.explain(this.#asking, subject, permission, resource, extras));

  readonly write = async (change: unknown, options?: WriteOptions): Promise<void> =>
    this.#store.write(parseChange(this.#catalog, change, { onWarning: this.options.onWarning, ...options }), options);

  readonly replace = async (facts: unknown, options?: ReplaceOptions): Promise<void> =>
    this.#store.replace(validContents(this.#catalog, facts, { onWarning: this.options.onWarning, ...options }));

  async #ask<Answer>({ rule, input, read }: queries.Query<Answer>): Promise<Answer> {
    const result = await this.#api.evaluate<{ store: StoreState | null }>(rule, input);
    this.#store.verify(result.store, this.options.storedFacts ?? true);
    return read(result as never);
  }

  async #decide(requests: readonly CheckRequest[]): Promise<boolean[]> {
    // `batch` checks each request again and sets all of it as `input`, which takes OPA longer than deciding does.
    const isPlain = requests.every(({ context, facts, now }) => !context && !facts && !now);
    const { store, answers } = await this.#api.evaluate<{ store: StoreState | null; answers?: unknown[] }>(
      isPlain ? "checked" : "batch",
      requestText(isPlain ? { checks: requests.map(asTuple) } : { requests }),
    );
    this.#store.verify(store, this.options.storedFacts ?? true);
    if (answers?.length !== requests.length || answers.some((answer) => typeof answer !== "boolean")) {
      throw new EngineError(
        "no-policy",
        "The sidecar's bundle does not know this request. It is from another build of the policy.",
      );
    }
    return answers as boolean[];
  }
}

function asTuple({ subject, permission, resource }: CheckRequest): string[] {
  return [typeOf(resource), permission, subject, resource];
}

/** Asks an OPA that has the policy's bundle. A generated client's `connect` calls this with its own Model. */
export function connectAuthorizer(
  model: StoredModel,
  url: string,
  options: ConnectOptions & JsonOption = {},
): RemoteAuthorizer {
  return observeChecks(new SidecarAuthorizer(readModel(model), url, options), options.onDecision);
}
