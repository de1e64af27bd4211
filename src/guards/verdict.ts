import type { AnySchema, Authorizer, PermissionOf, RemoteAuthorizer, Schema } from "../runtime/types.js";

type Awaitable<Value> = Value | Promise<Value>;

export type AnyAuthorizer<S extends Schema> = Authorizer<S> | RemoteAuthorizer<S>;

export interface GuardOptions<S extends Schema, Request, Resource extends string> {
  /** Who is asking, as your authentication has established. Nothing means 401. */
  readonly subject: (request: Request) => Awaitable<string | null | undefined>;
  readonly resource: (request: Request) => Awaitable<Resource>;
  readonly permission: NoInfer<PermissionOf<S, Resource>>;
  readonly context?: (request: Request) => Awaitable<object>;
  /** Hears why a check failed. The default is `console.error`. */
  readonly onError?: (error: unknown) => void;
}

export interface Refusal {
  readonly status: 401 | 403 | 503;
  readonly body: { readonly error: string };
}

/** Why a request must be turned away, if it must. An error in the app's own callbacks is left to its framework. */
export async function refusalOf<S extends Schema, Request, Resource extends string>(
  authorizer: AnyAuthorizer<S>,
  options: GuardOptions<S, Request, Resource>,
  request: Request,
): Promise<Refusal | undefined> {
  const subject = await options.subject(request);
  if (!subject) return { status: 401, body: { error: "unauthenticated" } };
  const resource: string = await options.resource(request);
  const extras = options.context && { context: await options.context(request) };
  try {
    if (
      await (authorizer as unknown as RemoteAuthorizer<AnySchema>).check(subject, options.permission, resource, extras)
    )
      return undefined;
  } catch (error) {
    (options.onError ?? console.error)(error);
    // A name that cannot exist, such as an overlong id from a URL, is the caller's fault and not the engine's.
    if ((error as { code?: unknown } | undefined)?.code !== "bad-input")
      return { status: 503, body: { error: "authorization unavailable" } };
  }
  return { status: 403, body: { error: "forbidden" } };
}
