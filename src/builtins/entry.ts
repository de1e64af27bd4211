import type { Statement } from "../model/statements.js";
import type { Domain } from "./domains.js";
import type { Possible } from "./possible.js";

/** All that there is to know of one built-in. Nothing here is optional, as a default would be a guess. */
export interface Entry extends Form {
  /** The calls that are this and nothing more, such as `string.trim` or `Math.abs`. An operator has none. */
  readonly spelt: readonly string[];
  /** Its meaning, for arguments that `takes` admits. It throws `Unanswerable` where the Rego has no answer. */
  readonly js: (this: World, ...args: never[]) => unknown;
  /** What its result depends on, besides its arguments. */
  readonly reads: readonly (keyof World)[];
  /** All that its result can be. Checks are left out on the strength of this. */
  readonly gives: (...args: Possible[]) => Possible;
  /** Cheaper Rego that cannot fail, for arguments of which more is proved. */
  readonly shortcuts: readonly Omit<Form, "fails">[];
}

export interface Form {
  /** What each argument must be, or there is no answer. The last stands for any further ones. */
  readonly takes: readonly Domain[];
  readonly rego: Rego;
  /** Whether there may be no answer even so. Rego's `not` and `else` would turn that into one. */
  readonly fails: boolean;
}

export interface World {
  /** In milliseconds since 1970. */
  readonly now: number;
  /** Those of a declared or stored role. */
  statements(role: string): readonly Statement[] | undefined;
}

export interface Rego {
  readonly write: <Term>(writer: Writer<Term>, ...args: Term[]) => Term;
  /** What it needs in the package `js`. */
  readonly source?: string;
}

export interface Writer<Term> {
  call(callee: string, ...args: Term[]): Term;
  infix(left: Term, operator: Comparison, right: Term): Term;
  literal(text: string): Term;
  array(items: readonly Term[]): Term;
}

type Comparison = "==" | "<" | "<=" | "in";

/** The first argument, as it is. */
export const ITSELF: Rego = { write: (_, value) => value };

/** One of OPA's own functions, or one of our libraries'. */
export function calling(callee: string): Rego {
  return { write: (writer, ...args) => writer.call(callee, ...args) };
}

export function operator(symbol: Comparison): Rego {
  return { write: (writer, left, right) => writer.infix(left, symbol, right) };
}

/** The first function of this source. */
export function defined(source: string): Rego {
  return { ...calling(`js.${/^\w+(?=\()/m.exec(source)![0]}`), source };
}

/** For the argument at this position. */
export function domainAt({ takes }: Pick<Form, "takes">, position: number): Domain {
  return takes[Math.min(position, takes.length - 1)]!;
}
