import type { Request, RequestHandler } from "express";
import type { Schema } from "../runtime/types.js";
import { type AnyAuthorizer, type GuardOptions, refusalOf } from "./verdict.js";

/** Express middleware that answers 401, 403 or 503 unless the check allows. */
export function guard<S extends Schema, Resource extends string>(
  authorizer: AnyAuthorizer<S>,
  options: GuardOptions<S, Request, Resource>,
): RequestHandler {
  // Express carries on for a falsy error, or for the text "route", so only an Error is passed along.
  return (request, response, next) => {
    refusalOf(authorizer, options, request).then(
      (refusal) => (refusal ? response.status(refusal.status).json(refusal.body) : next()),
      (error: unknown) => next(error instanceof Error ? error : new Error(String(error))),
    );
  };
}
