import type { Json, Span } from "../model/model.js";

/** The Rego tree. Users' text only ever enters it as a `literal` or a `Doc`, which the printer escapes. */
export type Term =
  | { readonly kind: "name"; readonly name: string }
  | { readonly kind: "literal"; readonly value: Json }
  | { readonly kind: "index"; readonly of: Term; readonly key: Term }
  | { readonly kind: "call"; readonly callee: string; readonly args: readonly Term[] }
  | { readonly kind: "infix"; readonly operator: Operator; readonly left: Term; readonly right: Term }
  | { readonly kind: "array" | "set"; readonly items: readonly Term[] }
  | {
      readonly kind: "object";
      readonly entries: readonly (readonly [Term, Term])[];
      /** One for each entry, which then has a line of its own. */
      readonly comments?: readonly string[];
    }
  | {
      readonly kind: "collect";
      readonly into: "array" | "set" | "object";
      /** For an object. */
      readonly key?: Term;
      readonly item: Term;
      readonly body: Body;
    };

export type Operator = "==" | "!=" | "<" | "<=" | ">" | ">=" | "+" | "-" | "*" | "%" | "in";

export type Statement =
  | Term
  | { readonly kind: "not"; readonly term: Term }
  | { readonly kind: "assign"; readonly name: string; readonly value: Term }
  | { readonly kind: "some"; readonly names: readonly string[]; readonly of: Term }
  | { readonly kind: "every"; readonly names: readonly string[]; readonly of: Term; readonly body: Body };

export type Body = readonly Statement[];

/** Without a `value`, a branch gives `true`. */
export interface Branch {
  readonly value?: Term;
  readonly body: Body;
}

export interface Doc {
  readonly title: string;
  readonly description?: string;
  readonly at?: Span;
}

/** A rule, or with `params` a function. Its branches form an `else` chain, which WASM leaves at the first match. */
export interface Rule {
  readonly kind: "rule";
  readonly name: string;
  /** Makes the rule one member of the object `name`. */
  readonly key?: string;
  readonly params?: readonly string[];
  readonly branches: readonly Branch[];
  readonly fallback?: Json;
  readonly doc?: Doc;
  readonly comment?: string;
}

/** Fixed Rego of our own, which holds no text from a policy. */
export interface Library {
  readonly kind: "library";
  readonly text: string;
}

/** One file. */
export interface Module {
  /** Its package, which the policy's own rules may share with the library's. */
  readonly name: string;
  /** By default, the package's name. */
  readonly file?: string;
  /** Whether it goes in `lib/`, since it grants nothing of itself. */
  readonly isLibrary?: true;
  readonly comment: string | readonly string[];
  readonly members: readonly (Rule | Library)[];
}

export const name = (name: string): Term => ({ kind: "name", name });
export const literal = (value: Json): Term => ({ kind: "literal", value });
export const call = (callee: string, ...args: Term[]): Term => ({ kind: "call", callee, args });
export const index = (of: Term, key: Term): Term => ({ kind: "index", of, key });
export const field = (of: Term, key: string): Term => index(of, literal(key));
export const infix = (left: Term, operator: Operator, right: Term): Term => ({ kind: "infix", operator, left, right });
export const equals = (left: Term, value: Json): Term => infix(left, "==", literal(value));
export const array = (items: readonly Term[]): Term => ({ kind: "array", items });
export const set = (items: readonly Term[]): Term => ({ kind: "set", items });
export const not = (term: Term): Statement => ({ kind: "not", term });
export const assign = (name: string, value: Term): Statement => ({ kind: "assign", name, value });
export const some = (names: readonly string[], of: Term): Statement => ({ kind: "some", names, of });
export const library = (text: string): Library => ({ kind: "library", text: text.trim() });

export function libraryModule(name: string, comment: string, text: string): Module {
  return { name, isLibrary: true, comment, members: [library(text)] };
}

/** JavaScript's undefined. */
export const UNDEFINED = field(name("js"), "undefined");

export function object(entries: Iterable<readonly [string, Term]>): Term {
  return { kind: "object", entries: [...entries].map(([key, value]) => [literal(key), value]) };
}

/** A function that holds when any of the bodies does. */
export function predicate(name: string, params: readonly string[], bodies: readonly Body[]): Rule {
  const branches = (bodies.length > 0 ? bodies : [[literal(false)]]).map((body) => ({ body }));
  return { kind: "rule", name, params, branches };
}

export function constant(name: string, value: Term): Rule {
  return { kind: "rule", name, branches: [{ value, body: [] }] };
}

/** One definition for each case, picked by the first parameter. OPA indexes these, and no two overlap. */
export function dispatch(
  name: string,
  params: readonly string[],
  cases: readonly (readonly [string, Branch])[],
): Rule[] {
  const selector: Term = { kind: "name", name: params[0]! };
  return cases.map(([key, { value, body }]) => ({
    kind: "rule",
    name,
    params,
    branches: [{ value, body: [equals(selector, key), ...body] }],
  }));
}

/** The variables that these nodes mention, in order of first use. */
export function namesIn(nodes: readonly (Statement | undefined)[], found = new Set<string>()): Set<string> {
  for (const node of nodes) {
    if (node?.kind === "name") found.add(node.name);
    else if (node) namesIn(childrenOf(node), found);
  }
  return found;
}

function childrenOf(node: Statement): readonly Statement[] {
  switch (node.kind) {
    case "name":
    case "literal":
      return [];
    case "index":
      return [node.of, node.key];
    case "call":
      return node.args;
    case "infix":
      return [node.left, node.right];
    case "array":
    case "set":
      return node.items;
    case "object":
      return node.entries.flat();
    case "collect":
      return [...node.body, node.item, ...(node.key ? [node.key] : [])];
    case "not":
      return [node.term];
    case "assign":
      return [node.value];
    case "some":
      return [node.of];
    case "every":
      return [node.of, ...node.body];
  }
}
