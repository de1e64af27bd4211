import type { Context, MiddlewareHandler } from "hono";
import type { Schema } from "../runtime/types.js";
import type { GuardOptions, UntypedOptions } from "./options.js";
import { type AnyAuthorizer, CHALLENGE_HEADER, judge } from "./verdict.js";

/** Hono middleware that answers 401, 403 or 503 unless the check allows. */
export function guard<
  S extends Schema,
  Resource extends string,
  const Permission extends string = string,
  const Passed = object,
  const Written = object,
  Subject extends string = string,
>(
  authorizer: AnyAuthorizer<S>,
  options: GuardOptions<S, Context, Resource, Permission, Passed, Written, Subject>,
): MiddlewareHandler {
  const refusalOf = judge(authorizer, options as UntypedOptions<Context>);
  return async (context, next) => {
    const refusal = await refusalOf(context);
    if (!refusal) return next();
    const response = context.json(refusal.body, refusal.status);
    if (refusal.challenge && !response.headers.has(CHALLENGE_HEADER))
      response.headers.set(CHALLENGE_HEADER, refusal.challenge);
    return response;
  };
}
