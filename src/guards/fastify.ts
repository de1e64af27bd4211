import type { FastifyReply, FastifyRequest } from "fastify";
import type { Schema } from "../runtime/types.js";
import type { GuardOptions, UntypedOptions } from "./options.js";
import { type AnyAuthorizer, CHALLENGE_HEADER, judge, type Refusal } from "./verdict.js";

/** A Fastify hook, such as a `preHandler`, that answers 401, 403 or 503 unless the check allows. */
export function guard<
  S extends Schema,
  Resource extends string,
  Request = FastifyRequest,
  const Permission extends string = string,
  const Passed = object,
  const Written = object,
  Subject extends string = string,
>(
  authorizer: AnyAuthorizer<S>,
  options: GuardOptions<S, Request, Resource, Permission, Passed, Written, Subject>,
): (request: Request, reply: FastifyReply) => Promise<unknown> {
  const refusalOf = judge(authorizer, options as UntypedOptions<Request>);
  return async (request, reply) => {
    const wasBegun = reply.raw.headersSent;
    const refusal = await refusalOf(request);
    if (!refusal || reply.sent) return;
    if (!reply.raw.headersSent) await refuse(reply, refusal);
    // An answer begun before the guard waits for the handler. One begun since, as by a timeout, has its own writer.
    else if (wasBegun) reply.raw.destroy();
    // Fastify goes on to the handler unless the reply is ended or hijacked, and a hang-up leaves it neither.
    if (!reply.sent) reply.hijack();
  };
}

/** Waits for the reply to go, since to hijack it sooner would shut out the app's error handler. */
function refuse(reply: FastifyReply, { status, body, challenge }: Refusal): Promise<void> {
  if (challenge && !reply.hasHeader(CHALLENGE_HEADER)) reply.header(CHALLENGE_HEADER, challenge);
  // Under another type Fastify would not serialize the body, and would throw on it.
  if (!String(reply.getHeader("content-type")).includes("json")) reply.type("application/json");
  keepFirstAnswer(reply.raw);
  reply.code(status).send(body);
  return new Promise((resolve) => reply.then(resolve, () => resolve()));
}

/**
 * Another answer may be waiting in an async `onSend` hook, and nothing shows it. Most versions of Fastify write both, and
 * the second throws where nobody can catch it.
 */
function keepFirstAnswer(raw: FastifyReply["raw"]): void {
  const writeHead = raw.writeHead.bind(raw) as (...args: unknown[]) => typeof raw;
  raw.writeHead = (...args: unknown[]) => (raw.headersSent ? raw : writeHead(...args));
  // The second body is then a write after the end.
  raw.on("error", () => undefined);
}
