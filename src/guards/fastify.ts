import type { FastifyReply, FastifyRequest } from "fastify";
import type { Schema } from "../runtime/types.js";
import { type AnyAuthorizer, type GuardOptions, refusalOf } from "./verdict.js";

/** A Fastify `preHandler` that answers 401, 403 or 503 unless the check allows. */
export function guard<S extends Schema, Resource extends string, Request = FastifyRequest>(
  authorizer: AnyAuthorizer<S>,
  options: GuardOptions<S, Request, Resource>,
): (request: Request, reply: FastifyReply) => Promise<unknown> {
  return async (request, reply) => {
    const refusal = await refusalOf(authorizer, options, request);
    return refusal && reply.code(refusal.status).send(refusal.body);
  };
}
