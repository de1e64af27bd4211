import type { Explanation, PermissionList, ResourceList, SubjectList } from "../model/answers.js";
import type { CustomRoles } from "../model/custom-roles.js";
import type { Fact } from "../model/facts.js";
import type { Json } from "../model/model.js";
import type { Problem } from "../model/problem.js";
import type { Paging } from "../model/request.js";
import type { StoredModel } from "../model/stored.js";
import type { DecisionHook } from "./decisions.js";
import type { Fetch } from "./host-types.js";

/** What a generated client tells the runtime about its policy, in types alone. */
export interface Schema {
  readonly permissions: object;
  readonly fact: Fact;
  readonly rules: object;
}

/** For a policy that is only known at run time. */
export interface AnySchema extends Schema {
  readonly permissions: Record<string, string>;
  readonly rules: Record<string, (input?: unknown) => Json>;
}

export type Name<Type extends string> = `${Type}:${string}`;
export type One<Type extends string> = Name<Type> | { type: Type; id: string };
export type Userset<Type extends string, Relation extends string> =
  `${Type}:${string}#${Relation}` | { type: Type; id: string; relation: Relation };

export type TypeName<S extends Schema> = keyof S["permissions"] & string;

/** Literal text is checked by the editor. A plain `string` is checked when the call runs. */
export type Known<S extends Schema, Text extends string> = string extends Text
  ? Text
  : Text extends Name<TypeName<S>>
    ? Text
    : Name<TypeName<S>>;

export type PermissionOf<
  S extends Schema,
  Resource extends string,
> = S["permissions"][Resource extends `${infer Type extends TypeName<S>}:${string}` ? Type : TypeName<S>] & string;

type Permitted<S extends Schema, Given> = Given extends Fact
  ? string extends Given["relation"] | Given["resource"] | Extract<Given["subject"], string>
    ? Given
    : S["fact"]
  : never;

export type Facts<S extends Schema, Given extends Fact> = readonly Given[] & NoInfer<readonly Permitted<S, Given>[]>;

export interface Extras<S extends Schema, Given extends Fact> {
  readonly context?: object;
  /** What `Date.now()` gives in this request. The default is the engine's clock. */
  readonly now?: Date | string;
  /** Facts that hold for this request alone, such as a token's roles. */
  readonly facts?: Facts<S, Given>;
}

export type CheckArguments<S extends Schema, Subject extends string, Resource extends string, Given extends Fact> = [
  subject: Known<S, Subject>,
  permission: NoInfer<PermissionOf<S, Resource>>,
  resource: Known<S, Resource>,
  extras?: Extras<S, Given>,
];

export type CheckRequests<S extends Schema, Resources extends readonly string[]> = {
  readonly [Position in keyof Resources]: Extras<S, Fact> & {
    readonly subject: string;
    readonly permission: NoInfer<PermissionOf<S, Resources[Position]>>;
    readonly resource: Resources[Position];
  };
};

export interface Change<S extends Schema, Added extends Fact, Removed extends Fact> {
  readonly add?: Facts<S, Added>;
  readonly remove?: Facts<S, Removed>;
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

/** The methods of both paths. */
export interface Methods<S extends Schema, Remote extends boolean> {
  /** The policy's rules. Ill-typed input is an `InputError` that names the field. */
  readonly rules: {
    readonly [Rule in keyof S["rules"]]: S["rules"][Rule] extends (...input: infer Input) => infer Result
      ? (...input: Input) => Answer<Remote, Result>
      : never;
  };

  /** Does the subject hold this permission, or this role, on the resource? */
  check<Subject extends string, Resource extends string, const Given extends Fact = never>(
    ...request: CheckArguments<S, Subject, Resource, Given>
  ): Answer<Remote, boolean>;

  /** Like `check`, but throws an `AccessDeniedError` for a no. */
  assert<Subject extends string, Resource extends string, const Given extends Fact = never>(
    ...request: CheckArguments<S, Subject, Resource, Given>
  ): Answer<Remote, void>;

  /** Answers in order, all from the same facts. */
  checkMany<const Resources extends readonly string[]>(
    requests: CheckRequests<S, Resources>,
  ): Answer<Remote, boolean[]>;

  /** The resources of a type on which the subject holds a permission. */
  listResources<Subject extends string, Type extends TypeName<S>, const Given extends Fact = never>(
    subject: Known<S, Subject>,
    permission: NoInfer<S["permissions"][Type]>,
    type: Type,
    options?: Extras<S, Given> & Paging,
  ): Answer<Remote, ResourceList>;

  /** The subjects of a type that hold a permission on the resource, or "everyone except these". */
  listSubjects<Resource extends string, const Given extends Fact = never>(
    type: TypeName<S>,
    permission: NoInfer<PermissionOf<S, Resource>>,
    resource: Known<S, Resource>,
    options?: Extras<S, Given> & Paging,
  ): Answer<Remote, SubjectList>;

  /** The permissions and roles that the subject holds on the resource. */
  listPermissions<Subject extends string, Resource extends string, const Given extends Fact = never>(
    subject: Known<S, Subject>,
    resource: Known<S, Resource>,
    options?: Extras<S, Given> & Paging,
  ): Answer<Remote, PermissionList>;

  /** The answer of `check`, with the facts and declarations behind it. */
  explain<Subject extends string, Resource extends string, const Given extends Fact = never>(
    ...request: CheckArguments<S, Subject, Resource, Given>
  ): Answer<Remote, Explanation>;

  /** Removes, then adds: all or nothing. */
  write<const Added extends Fact = never, const Removed extends Fact = never>(
    change: Change<S, Added, Removed>,
    options?: WriteOptions,
  ): Answer<Remote, void>;

  /** Swaps every fact and custom role for these, in one step. */
  replace<const Given extends Fact = never>(facts: Facts<S, Given>, options?: ReplaceOptions): Answer<Remote, void>;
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

export interface LoadOptions<S extends Schema = AnySchema, Given extends Fact = Fact> extends ReplaceOptions, Hooks {
  readonly facts?: Facts<S, Given>;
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
