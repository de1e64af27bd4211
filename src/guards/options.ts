import type { Schema } from "../runtime/types.js";
import type { Inferring, Infers, InfersText, Text, WhileGeneric } from "../runtime/typing/common.js";
import type { Read, Returned } from "../runtime/typing/context.js";
import type { PermissionOf, Plausible, TypeOf } from "../runtime/typing/names.js";

type Awaitable<Value> = Value | Promise<Value>;
type Callback<Request, Result> = (request: Request) => Result;

interface Options<Request, Subject, Resource, Permission, Context> {
  /** Who is asking, as your authentication has established. Nothing means 401. */
  readonly subject: (request: Request) => Awaitable<Subject | null | undefined>;
  readonly resource: (request: Request) => Awaitable<Resource>;
  readonly permission: Permission;
  /** What the permission's conditions read. */
  readonly context?: Callback<Request, Context>;
  /** The `WWW-Authenticate` of a 401, unless your app has set that header. The default is `Bearer`. */
  readonly challenge?: string;
  /** Hears why a check failed. The default is `console.error`. */
  readonly onError?: (error: unknown) => void;
}

export type UntypedOptions<Request> = Options<Request, string, string, string, Awaitable<object>>;

/** `Passed` is what `context` returns. `Written` is its keys alone, which are known even where it is generic. */
export type GuardOptions<
  S extends Schema,
  Request,
  Resource extends string,
  Permission extends string,
  Passed,
  Written,
  Subject extends string,
> = WithContext<
  Request,
  Plausible<S, Text<Exclude<Subject, "">>> | InfersText<Subject> | "" | WhileGeneric<S, string>,
  Plausible<S, Resource> | Infers<Resource> | WhileGeneric<S, string>,
  (PermissionOf<S, Resource> & string) | InfersText<Permission>,
  Passed,
  Written,
  Returned<Read<S, TypeOf<S, Resource>, Permission>, Awaited<Passed>, Written> | WhileGeneric<S>
>;

/** A wrong `context` is made required, since only then does the compiler look inside it for the place of the error. */
type WithContext<Request, Subject, Resource, Permission, Passed, Written, Right> = Options<
  Request,
  Subject,
  Resource,
  Permission,
  Inferring<Passed, Inferring<Written, Awaitable<Right>, Awaitable<{ [Key in keyof Written]: Written[Key] }>>>
> &
  ([Awaited<Passed>] extends [Right] ? unknown : { readonly context: Callback<Request, Awaitable<Right>> });
