import type { Context, MiddlewareHandler } from "hono";
import type { Schema } from "../runtime/types.js";
import { type AnyAuthorizer, type GuardOptions, refusalOf } from "./verdict.js";

/** Hono middleware that answers 401, 403 or 503 unless the check allows. */
export function guard<S extends Schema, Resource extends string>(
  authorizer: AnyAuthorizer<S>,
  options: GuardOptions<S, Context, Resource>,
): MiddlewareHandler {
  return async (context, next) => {
    const refusal = await refusalOf(authorizer, options, context);
    return refusal ? context.json(refusal.body, refusal.status) : next();
  };
}
