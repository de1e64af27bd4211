import type { HolderSpec, HolderText, TypeRef } from "./holders.js";
import { here, type Site } from "./site.js";
import { TERM, type Term } from "./terms.js";

export const RULE = Symbol.for("rolesmith.rule");

export type Rule<Body = (input: never) => unknown> = Body & { readonly [RULE]: Site };

/** Marks a function for compiling. Its parameter's type is its input schema, and it can still be called. */
export function rule<Body extends (input: never) => unknown>(body: Body): Rule<Body> {
  return Object.assign(forwarding(body), { [RULE]: here() });
}

/** A new function to put a mark on, since one body may be wrapped twice. Like a compiled call, it passes every argument. */
function forwarding<Body extends (input: never) => unknown>(body: Body): Body {
  return ((...args) => body(...args)) as Body;
}

/** What a condition is given. `subject` and `resource` are those of the check, as it was asked. */
export interface Request<Context = object, Values = object> {
  readonly subject: string;
  readonly resource: string;
  /** The resource whose permission holds the condition. Through a link or a userset, it is not `resource`. */
  readonly on: string;
  readonly context: Context;
  /** The values of the fact that carries the condition. */
  readonly values: Values;
}

/** For a condition whose every input may come from its fact's values, or else from the request's context. */
export interface Params<Fields> {
  readonly params: Fields;
}

export type Condition<Input = never> = Term<never> & ((request: Input) => boolean);

/** Declares a condition. It takes the name of its constant, unless it is given one. */
export function when<Input>(test: (request: Input) => boolean): Condition<Input>;
export function when<Input>(name: string, test: (request: Input) => boolean): Condition<Input>;
export function when(...args: [string, (request: never) => boolean] | [(request: never) => boolean]): Condition {
  const [name, test] = args.length === 2 ? args : [undefined, args[0]];
  return Object.assign(forwarding(test), {
    [TERM]: { kind: "condition" as const, name, test, site: here() },
  });
}

/** A holder whose facts must carry this condition. List the holder again to permit facts without it. */
export function provided<const Holder extends HolderSpec>(
  holder: Holder,
  condition: Condition,
): TypeRef<HolderText<Holder>> {
  const typeName = (typeof holder === "string" ? holder : holder.typeName) as HolderText<Holder>;
  return Object.assign({ typeName }, { condition });
}
