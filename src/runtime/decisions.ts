import type { Json } from "../model/model.js";
import type { CheckRequest } from "../model/request.js";

type Question = CheckRequest | { readonly rule: string; readonly input: unknown };

/** A check or a rule, with its `result` or the `error` that it threw. In a batch, the time is that of the whole. */
export type Decision = Question & { readonly result?: Json; readonly error?: unknown; readonly durationMs: number };

export type DecisionHook = (decision: Decision) => void;

/** Runs `decide`, and tells the hook of each question. A hook that throws changes no answer. */
export function observed<Result>(
  hook: DecisionHook,
  questions: readonly Question[],
  decide: () => Result,
  isBatch = false,
): Result {
  const start = performance.now();
  const tell = (outcome: (position: number) => { result: Json } | { error: unknown }): void => {
    const durationMs = performance.now() - start;
    questions.forEach((question, position) => {
      try {
        hook({ ...question, ...outcome(position), durationMs });
      } catch (failure) {
        console.error(failure);
      }
    });
  };
  const succeeded = <Value>(result: Value): Value => (
    tell((position) => ({ result: (isBatch ? (result as Json[])[position] : result) as Json })),
    result
  );
  const failed = (error: unknown): never => {
    tell(() => ({ error }));
    throw error;
  };
  let result: Result;
  try {
    result = decide();
  } catch (error) {
    return failed(error);
  }
  return result instanceof Promise ? (result.then(succeeded, failed) as Result) : succeeded(result);
}

interface Checks {
  check(subject: string, permission: string, resource: string, extras?: object): unknown;
  checkMany(requests: readonly CheckRequest[]): unknown;
}

/** Wraps the two methods only when there is a hook, so that a check without one pays nothing. `assert` calls `check`. */
export function observeChecks<Authorizer extends Checks>(
  authorizer: Authorizer,
  hook: DecisionHook | undefined,
): Authorizer {
  if (!hook) return authorizer;
  const { check, checkMany } = authorizer;
  const wrapped: Checks = {
    check: (subject, permission, resource, extras) =>
      observed(hook, [{ ...extras, subject, permission, resource }], () =>
        check(subject, permission, resource, extras),
      ),
    checkMany: (requests) => observed(hook, Array.isArray(requests) ? requests : [], () => checkMany(requests), true),
  };
  return Object.assign(authorizer, wrapped);
}
