import type { AnySchema, Authorizer, RemoteAuthorizer, Schema } from "../runtime/types.js";
import type { UntypedOptions } from "./options.js";

export type AnyAuthorizer<S extends Schema> = Authorizer<S> | RemoteAuthorizer<S>;

export interface Refusal {
  readonly status: 401 | 403 | 503;
  readonly body: { readonly error: string };
  readonly challenge?: string;
}

export const CHALLENGE_HEADER = "WWW-Authenticate";

/**
 * Gives a function that says why a request must be turned away, if it must. An error in the app's own callbacks is left
 * to its framework.
 */
export function judge<S extends Schema, Request>(
  authorizer: AnyAuthorizer<S>,
  options: UntypedOptions<Request>,
): (request: Request) => Promise<Refusal | undefined> {
  const { challenge = "Bearer" } = options;
  if (typeof challenge !== "string" || !/^[!-~][ -~]*$/.test(challenge))
    throw new TypeError(`A guard's challenge must be one line of ASCII, such as 'Bearer realm="api"'.`);

  return async (request) => {
    try {
      const subject = await options.subject(request);
      if (!subject) return { status: 401, body: { error: "unauthenticated" }, challenge };
      return await refusalOf(subject, request);
    } catch (thrown) {
      // A framework's `next` or `done` takes a falsy value for success.
      throw typeof thrown === "object" && thrown !== null ? thrown : asError(thrown);
    }
  };

  async function refusalOf(subject: string, request: Request): Promise<Refusal | undefined> {
    const resource: string = await options.resource(request);
    const extras = options.context && { context: await options.context(request) };
    try {
      const untyped = authorizer as unknown as RemoteAuthorizer<AnySchema>;
      if ((await untyped.check(subject, options.permission, resource, extras)) === true) return undefined;
    } catch (error) {
      // Nothing waits for an async listener, so its rejection would end the process.
      Promise.resolve((options.onError ?? console.error)(error)).catch(console.error);
      // A name that cannot exist, such as an overlong id from a URL, is the caller's fault and not the engine's.
      if ((error as { code?: unknown } | undefined)?.code !== "bad-input")
        return { status: 503, body: { error: "authorization unavailable" } };
    }
    return { status: 403, body: { error: "forbidden" } };
  }
}

export function asError(thrown: unknown): Error {
  if (thrown instanceof Error) return thrown;
  // Not every object can be made into text.
  const isObject = Object(thrown) === thrown;
  return new Error(isObject ? "A guard's callback threw an object that is not an Error." : String(thrown), {
    cause: thrown,
  });
}
