import type { Json, Located, Model, Named } from "./model.js";
import type { Reads } from "./reads.js";
import type { ObjectSchema, Schema } from "./schema.js";

/**
 * A function's body as one pure expression that means what the JavaScript meant. It relies on no static type: where a
 * value is not what an operation needs, there is no answer. No two variables of one function share a name.
 */
export type Code =
  | { readonly kind: "literal"; readonly value: Json }
  | { readonly kind: "undefined" }
  | { readonly kind: "variable" | "constant"; readonly name: string }
  /** `of.name`. The built-in `get` is `of?.[key]`. */
  | { readonly kind: "field"; readonly of: Code; readonly name: string }
  | { readonly kind: "array"; readonly args: readonly Code[] }
  | { readonly kind: "object"; readonly keys: readonly string[]; readonly args: readonly Code[] }
  | { readonly kind: "call"; readonly name: string; readonly args: readonly Code[] }
  | { readonly kind: "builtin"; readonly name: string; readonly args: readonly Code[] }
  | { readonly kind: "not"; readonly test: Code }
  | (Located & { readonly kind: "and" | "or"; readonly left: Code; readonly right: Code })
  | (Located & { readonly kind: "if"; readonly test: Code; readonly then: Code; readonly otherwise: Code })
  | { readonly kind: "let"; readonly name: string; readonly value: Code; readonly body: Code }
  | Each;

export interface Each extends Located {
  readonly kind: "each";
  readonly method: "some" | "every" | "find" | "findIndex" | "filter" | "map";
  readonly list: Code;
  readonly item: string;
  readonly index?: string;
  readonly body: Code;
}

export interface FunctionDef extends Named {
  readonly params: readonly string[];
  readonly body: Code;
  /** Its declared result. */
  readonly boolean?: true;
}

export interface ConstantDef extends Named {
  readonly value: Json;
}

/** What a function depends on, for clients, which carry no code. */
export interface Dependence {
  /** Of its input. An earlier Rolesmith did not record it. */
  readonly reads?: Reads;
  /** It reads the request's time. */
  readonly clock?: true;
}

export interface RuleDef extends Named, Dependence {
  /** It takes the input as its one argument. */
  readonly function: string;
  readonly input: Schema;
  readonly output: Schema;
}

/** Where each part of a condition's input comes from. `params` is the context with the fact's values laid over it. */
export const CONDITION_PARTS = ["subject", "resource", "on", "context", "values", "params"] as const;

export interface ConditionDef extends Named, Dependence {
  readonly function: string;
  /** The parts that the function reads. If they do not have this shape, the condition is unknown. */
  readonly input: ObjectSchema;
  /** What a fact that carries the condition must give. */
  readonly values: Schema;
}

/** Callers act on such a result as a yes or a no, so any other value is no answer. */
export function mustBeBoolean({ functions }: Model, entry: RuleDef | ConditionDef): boolean {
  return "values" in entry || functions!.some(({ name, boolean }) => name === entry.function && boolean);
}

/** Whether the answer to a check can depend on the time, apart from CEL. */
export function readsClock({ conditions = [] }: Model): boolean {
  return conditions.some(({ clock }) => clock);
}

export function partsOf(code: Code): readonly Code[] {
  switch (code.kind) {
    case "literal":
    case "undefined":
    case "variable":
    case "constant":
      return [];
    case "field":
      return [code.of];
    case "not":
      return [code.test];
    case "and":
    case "or":
      return [code.left, code.right];
    case "if":
      return [code.test, code.then, code.otherwise];
    case "let":
      return [code.value, code.body];
    case "each":
      return [code.list, code.body];
    default:
      return code.args;
  }
}

/** The variables that the code uses and does not itself declare, in order of first use. */
export function freeVariables(code: Code): string[] {
  if (code.kind === "variable") return [code.name];
  const declared = code.kind === "let" ? [code.name] : code.kind === "each" ? [code.item, code.index] : [];
  return [...new Set(partsOf(code).flatMap(freeVariables))].filter((name) => !declared.includes(name));
}
