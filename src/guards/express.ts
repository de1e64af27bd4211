import type { Request, RequestHandler, Response } from "express";
import type { Schema } from "../runtime/types.js";
import type { GuardOptions, UntypedOptions } from "./options.js";
import { type AnyAuthorizer, asError, CHALLENGE_HEADER, judge, type Refusal } from "./verdict.js";

/** Express middleware that answers 401, 403 or 503 unless the check allows. */
export function guard<
  S extends Schema,
  Resource extends string,
  const Permission extends string = string,
  const Passed = object,
  const Written = object,
  Subject extends string = string,
>(
  authorizer: AnyAuthorizer<S>,
  options: GuardOptions<S, Request, Resource, Permission, Passed, Written, Subject>,
): RequestHandler {
  const refusalOf = judge(authorizer, options as UntypedOptions<Request>);
  return (request, response, next) => {
    const wasBegun = response.headersSent;
    refusalOf(request)
      .then((refusal) => {
        if (!refusal) next();
        else if (!response.headersSent) refuse(response, refusal);
        // An answer begun before the guard waits for the handler. One begun since, as by a timeout, has its own writer.
        else if (wasBegun && !response.writableEnded) response.destroy();
      })
      // Express 4 ignores a rejection, which then ends the process.
      .catch((error: unknown) => next(asError(error)))
      .catch(console.error);
  };
}

function refuse(response: Response, { status, body, challenge }: Refusal): void {
  if (challenge && !response.hasHeader(CHALLENGE_HEADER)) response.setHeader(CHALLENGE_HEADER, challenge);
  response.status(status).json(body);
}
