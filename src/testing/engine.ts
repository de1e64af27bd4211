import type { Explanation } from "../model/answers.js";
import type { CustomRoles } from "../model/custom-roles.js";
import type { Fact } from "../model/facts.js";
import type { Json } from "../model/model.js";
import type { CheckRequest } from "../model/request.js";
import type { ListAnswer, ListQuestion } from "./lists.js";

export const ENGINE_NAMES = ["wasm", "sidecar", "reference"] as const;
export type EngineName = (typeof ENGINE_NAMES)[number];

type Awaitable<Value> = Value | Promise<Value>;

/** A rule's result, or why the engine refused the input. */
export type Answer = { readonly value: Json } | { readonly refused: string };

/** One way of answering a policy's questions. */
export interface Engine {
  readonly name: EngineName;
  /** Forgets every earlier fact and custom role. */
  replace(facts: readonly Fact[], roles?: CustomRoles): Awaitable<unknown>;
  check(request: CheckRequest): Awaitable<boolean>;
  checkMany(requests: readonly CheckRequest[]): Awaitable<readonly boolean[]>;
  list(question: ListQuestion): Awaitable<ListAnswer>;
  explain(request: CheckRequest): Awaitable<Explanation>;
  rule(name: string, input: Json, now?: string): Awaitable<Answer>;
  stop?(): Promise<void>;
}

export type PerEngine<Value> = { readonly [Name in EngineName]?: Value };

/** An engine's answer or its failure, kept apart so that a failure can never pass for a deny. */
export type Outcome<Value> = { readonly value: Value } | { readonly error: string };

export async function outcomeOf<Value>(work: () => Awaitable<Value>): Promise<Outcome<Value>> {
  try {
    return { value: await work() };
  } catch (thrown) {
    return { error: thrown instanceof Error ? thrown.message : String(thrown) };
  }
}
