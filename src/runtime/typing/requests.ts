import type { Fact } from "../../model/facts.js";
import type { Schema } from "../types.js";
import type { At, IfAny, Inferring, Infers, InfersText, Text, WhileGeneric } from "./common.js";
import type { Context, Read } from "./context.js";
import type { Facts } from "./facts.js";
import type { Known, PermissionOf, Plausible, TypeOf } from "./names.js";

export interface Timing {
  /** What `Date.now()` gives in this request. The default is the engine's clock. */
  readonly now?: Date | string;
}

/** The last argument of a question. `Wanted` is what its conditions read, and `Passed` is the context as it was given. */
export type Brought<S extends Schema, Given extends Fact, List, Wanted, Passed, More = unknown> = Inferring<
  Passed,
  Extras<S, Given, List, Wanted, Passed> & More,
  { readonly context?: Passed }
>;

export interface Extras<
  S extends Schema,
  Given extends Fact,
  List = unknown,
  Wanted = never,
  Passed = object,
> extends Timing {
  /** What conditions read. A condition that lacks a key is unknown, and never allows. */
  readonly context?: Context<Wanted, Passed> | WhileGeneric<S>;
  /** Facts that hold for this request alone, such as a token's roles. */
  readonly facts?: Facts<S, Given, List>;
}

/** `check`, and those that take the same. It is a method, so that it compares as loosely as the others do. */
export type Check<S extends Schema, Result> = {
  method<
    Subject extends string,
    Resource extends string,
    const Given extends Fact = never,
    const List = unknown,
    Permission extends string = string,
    const Passed = object,
  >(
    subject: Known<S, Subject>,
    permission: (PermissionOf<S, Resource> & string) | InfersText<Permission>,
    resource: Known<S, Resource>,
    extras?: Brought<S, Given, List, Read<S, TypeOf<S, Resource>, Permission>, Passed>,
  ): Result;
}["method"];

export type CheckRequests<S extends Schema, Resources extends readonly string[], Permissions, Requests, Each> = {
  readonly [Position in keyof Resources]: CheckRequest<
    S,
    Resources[Position],
    Extract<At<Permissions, Position>, string>,
    number extends Position ? Each : At<Requests, Position>
  >;
};

type CheckRequest<S extends Schema, Resource extends string, Permission, Request> = Question<
  Plausible<S, Text<At<Request, "subject">>> | WhileGeneric<S, string>,
  PermissionOf<S, Resource> & string,
  Plausible<S, Resource> | Infers<Resource> | WhileGeneric<S, string>,
  | Context<
      Read<S, TypeOf<S, Resource>, Permission>,
      IfAny<At<Request, "context">, NonNullable<At<Request, "context">>, object>
    >
  | WhileGeneric<S>,
  Facts<S, Extract<At<At<Request, "facts">, number>, Fact>, At<Request, "facts">>
>;

/** TypeScript 5 compares two of these by their type arguments alone, so those are the fields themselves. */
interface Question<Subject, Permission, Resource, ItsContext, ItsFacts> extends Timing {
  readonly subject: Subject;
  readonly permission: Permission;
  readonly resource: Resource;
  readonly context?: ItsContext;
  readonly facts?: ItsFacts;
}
