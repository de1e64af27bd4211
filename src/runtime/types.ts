import type { Explanation, PermissionList, ResourceList, SubjectList } from "../model/answers.js";
import type { CustomRoles } from "../model/custom-roles.js";
import type { Fact } from "../model/facts.js";
import type { Json } from "../model/model.js";
import type { Problem } from "../model/problem.js";
import type { Paging } from "../model/request.js";
import type { StoredModel } from "../model/stored.js";
import type { DecisionHook } from "./decisions.js";
import type { Fetch } from "./host-types.js";
import type { Inferring, Infers, InfersText } from "./typing/common.js";
import type { Read } from "./typing/context.js";
import type { Facts } from "./typing/facts.js";
import type { Known, PermissionOf, TypeName, TypeOf } from "./typing/names.js";
import type { Brought, Check, CheckRequests, Timing } from "./typing/requests.js";

export type { Name, One, Userset } from "./typing/names.js";

/** What a generated client tells the runtime about its policy, in types alone. */
export interface Schema {
  readonly permissions: object;
  readonly fact: Fact;
  readonly rules: object;
  /** A union: what some conditions read of a request's context, and by type, the permissions that they are behind. */
  readonly context?: { readonly of: unknown; readonly behind: object };
}

/** For a policy that is only known at run time. */
export interface AnySchema extends Schema {
  readonly permissions: Record<string, string>;
  readonly rules: Record<string, (input?: unknown) => Json>;
}

export interface Change<
  S extends Schema,
  Added extends Fact,
  Removed extends Fact,
  AddedList = unknown,
  RemovedList = unknown,
> {
  readonly add?: Facts<S, Added, AddedList>;
  readonly remove?: Facts<S, Removed, RemovedList>;
  /** Custom roles to store, by name. Null deletes one. */
  readonly roles?: CustomRoles;
}

export interface Warnings {
  /** Hears of what is allowed but suspect, such as a pattern that matches no action. The default is `console.warn`. */
  readonly onWarning?: (problem: Problem) => void;
}

export interface WriteOptions extends Warnings {
  /**
   * Takes facts and roles that the policy does not permit, and reports each here. They grant nothing, and still count
   * as bans. Without it they are an `InputError`.
   */
  readonly onRejected?: (problem: Problem) => void;
}

export interface ReplaceOptions extends WriteOptions {
  /** Custom roles, by name. */
  readonly roles?: CustomRoles;
}

type Answer<Remote extends boolean, Value> = Remote extends true ? Promise<Value> : Value;

/** The names come first so that an error lists them. The plain call is a signature of its own, to suit `inputs.map(rule)`. */
type Rules<Names extends keyof All, All, Remote extends boolean> = {
  readonly [Rule in Names]: All[Rule] extends (...input: infer Input) => infer Result
    ? {
        (input: Input[0], options: Timing | undefined): Answer<Remote, Result>;
        (...input: Input): Answer<Remote, Result>;
      }
    : never;
};

/** The methods of both paths. */
export interface Methods<S extends Schema, Remote extends boolean> {
  /** The policy's rules. Ill-typed input is an `InputError` that names the field. */
  readonly rules: Rules<keyof S["rules"] & string, S["rules"], Remote>;

  /** Does the subject hold this permission, or this role, on the resource? */
  check: Check<S, Answer<Remote, boolean>>;

  /** Like `check`, but throws an `AccessDeniedError` for a no. */
  assert: Check<S, Answer<Remote, void>>;

  /** Answers in order, all from the same facts. */
  checkMany<
    const Resources extends readonly string[],
    const Permissions extends readonly string[] = readonly string[],
    const Requests = unknown,
    Each = unknown,
  >(
    requests: CheckRequests<S, Resources, Permissions, Requests, Each> &
      Inferring<
        Permissions,
        unknown,
        { readonly [Position in keyof Permissions]: { readonly permission: `${Permissions[Position]}` } }
      > &
      Inferring<Requests, unknown> &
      Inferring<Each, unknown, readonly Each[]>,
  ): Answer<Remote, boolean[]>;

  /** The resources of a type on which the subject holds a permission. */
  listResources<
    Subject extends string,
    Type extends TypeName<S>,
    const Given extends Fact = never,
    const List = unknown,
    Permission extends string = string,
    const Passed = object,
    TypeText extends string = string,
  >(
    subject: Known<S, Subject>,
    permission: NoInfer<S["permissions"][Type]> | InfersText<Permission>,
    type: (keyof S["permissions"] & string) | Infers<Type> | InfersText<TypeText>,
    options?: Brought<S, Given, List, Read<S, TypeText, Permission>, Passed, Paging>,
  ): Answer<Remote, ResourceList>;

  /** The subjects of a type that hold a permission on the resource, or "everyone except these". */
  listSubjects<
    Resource extends string,
    const Given extends Fact = never,
    const List = unknown,
    Permission extends string = string,
    const Passed = object,
  >(
    type: keyof S["permissions"] & string,
    permission: (PermissionOf<S, Resource> & string) | InfersText<Permission>,
    resource: Known<S, Resource>,
    options?: Brought<S, Given, List, Read<S, TypeOf<S, Resource>, Permission>, Passed, Paging>,
  ): Answer<Remote, SubjectList>;

  /** The permissions and roles that the subject holds on the resource. */
  listPermissions<
    Subject extends string,
    Resource extends string,
    const Given extends Fact = never,
    const List = unknown,
    const Passed = object,
  >(
    subject: Known<S, Subject>,
    resource: Known<S, Resource>,
    options?: Brought<S, Given, List, Read<S, TypeOf<S, Resource>>, Passed, Paging>,
  ): Answer<Remote, PermissionList>;

  /** The answer of `check`, with the facts and declarations behind it. */
  explain: Check<S, Answer<Remote, Explanation>>;

  /** Removes, then adds: all or nothing. */
  write<
    const Added extends Fact = never,
    const Removed extends Fact = never,
    const AddedList = unknown,
    const RemovedList = unknown,
  >(
    change: Change<S, Added, Removed, AddedList, RemovedList>,
    options?: WriteOptions,
  ): Answer<Remote, void>;

  /** Swaps every fact and custom role for these, in one step. */
  replace<const Given extends Fact = never, const List = unknown>(
    facts: Facts<S, Given, List>,
    options?: ReplaceOptions,
  ): Answer<Remote, void>;
}

export interface Authorizer<S extends Schema = AnySchema> extends Methods<S, false> {
  /** The size of the WASM memory. */
  readonly memoryBytes: number;

  /** Moves to another build and keeps the facts. If it fails, the old build goes on. Gives this same authorizer, retyped. */
  swap<Next extends Schema>(policy: Build<Next>, options?: SwapOptions): Promise<Authorizer<Next>>;
}

/** A build to swap to, such as the `policy` that a generated client exports. */
export interface Build<S extends Schema = Schema> {
  readonly model: StoredModel;
  module(): Promise<WebAssembly.Module>;
  /** Never set: it carries the build's types. */
  readonly schema?: S;
}

export type SwapOptions = Pick<LoadOptions, "onRejected" | "wasm">;

export type RemoteAuthorizer<S extends Schema = AnySchema> = Methods<S, true>;

export type WasmSource = Uint8Array | ArrayBuffer | WebAssembly.Module;

export interface LoadOptions<S extends Schema = AnySchema, Given extends Fact = Fact, List = unknown>
  extends ReplaceOptions, Hooks {
  readonly facts?: Facts<S, Given, List>;
  /** This build's `policy.wasm`, for hosts that only allow a precompiled module. */
  readonly wasm?: WasmSource;
  /** The most WASM memory to use. The default, and the ceiling, is 2 GiB. */
  readonly maxMemoryBytes?: number;
}

export interface Hooks {
  /** Hears of each check and rule, for logs and traces. */
  readonly onDecision?: DecisionHook;
}

export interface ConnectOptions extends Warnings, Hooks {
  /** How long to wait for an answer. The default is 5,000. */
  readonly timeoutMs?: number;
  /** Sent with each call, such as `authorization` for an OPA that wants a token. */
  readonly headers?: Readonly<Record<string, string>>;
  /** Set to false when every request brings its own facts, so a sidecar with none is no fault. */
  readonly storedFacts?: boolean;
  readonly fetch?: Fetch;
}
