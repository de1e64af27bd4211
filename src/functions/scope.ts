import type { ts } from "ts-morph";
import type { Builtin } from "../builtins/index.js";
import type { Code, ConstantDef, FunctionDef } from "../model/code.js";
import { type Diagnostic, error } from "../model/diagnostic.js";
import type { Json } from "../model/model.js";
import { type PolicyProgram, spanOf } from "../program/program.js";
import type { PolicyRun } from "../program/run.js";

/** A compiled function, and the variables of its surroundings that each call must pass after its own arguments. */
export interface Callable {
  readonly name: string;
  readonly arity: number;
  readonly captures: readonly string[];
  /** What each declaration outside it stood for when it was compiled. */
  readonly surroundings: ReadonlyMap<ts.Node, Code>;
}

/** Hands out names that differ from each other. */
export class Names {
  readonly #taken = new Set<string>();

  fresh(wish: string): string {
    let name = wish;
    for (let suffix = 2; this.#taken.has(name); suffix++) name = `${wish}${suffix}`;
    this.#taken.add(name);
    return name;
  }
}

/** What all the functions of one policy share while they are compiled. */
export class Unit {
  readonly diagnostics: Diagnostic[] = [];
  readonly functions: FunctionDef[] = [];
  readonly constants = new Map<ts.Node, ConstantDef>();
  /** Holds `undefined` while a function is being compiled, which is how recursion shows. */
  readonly callables = new Map<ts.Node, Callable | undefined>();
  readonly names = new Names();
  /** The calls of `allows`, each of which must be on the statements that the policy declares. */
  readonly statementsUses: ts.Node[] = [];
  readonly checker: ts.TypeChecker;

  constructor(
    readonly program: PolicyProgram,
    readonly run: PolicyRun,
  ) {
    this.checker = program.checker;
  }

  /** Records the error and lets compiling go on, so that all come at once. */
  refuse(node: ts.Node, message: string, hint: string): Code {
    this.diagnostics.push(error("unsupported", spanOf(node), message, hint));
    return UNDEFINED;
  }

  isOwn(node: ts.Node): boolean {
    return this.program.sources.includes(node.getSourceFile());
  }
}

/** One top-level function, with the callbacks and local functions inside it. */
export class Scope {
  readonly names = new Names();
  readonly #variables = new Map<ts.Node, Code>();
  readonly #watchers: Map<ts.Node, Code>[] = [];

  constructor(
    readonly unit: Unit,
    readonly root: ts.Node,
    readonly name: string,
  ) {}

  refuse(node: ts.Node, message: string, hint: string): Code {
    return this.unit.refuse(node, message, hint);
  }

  /** What a declaration stands for, if it has been run by this point of the function. */
  lookUp(declaration: ts.Node): Code | undefined {
    const value = this.#variables.get(declaration);
    if (value) for (const watcher of this.#watchers) watcher.set(declaration, value);
    return value;
  }

  /** Only for `rest`, since a statement that several cases fall through to is compiled once for each. */
  declare(declaration: ts.Node, value: Code, rest: () => Code): Code {
    this.#variables.set(declaration, value);
    const code = rest();
    this.#variables.delete(declaration);
    return code;
  }

  /** Notes which of the present declarations `compile` looks up. */
  watching<Result>(compile: () => Result): [Result, surroundings: Map<ts.Node, Code>] {
    const watcher = new Map<ts.Node, Code>();
    this.#watchers.push(watcher);
    const result = compile();
    this.#watchers.pop();
    return [result, new Map([...watcher].filter(([declaration]) => this.#variables.has(declaration)))];
  }

  /** Gives `use` a value that it may mention more than once, without its being worked out again. */
  bind(value: Code, wish: string, use: (value: Code) => Code): Code {
    if (isAtom(value)) return use(value);
    const name = this.names.fresh(wish);
    return { kind: "let", name, value, body: use(variable(name)) };
  }

  /** For values that JavaScript works out and never uses, since one of them may throw. */
  after(unread: readonly Code[], result: Code): Code {
    return unread.reduceRight((rest, value) => this.bind(value, "unread", () => rest), result);
  }
}

export const UNDEFINED: Code = { kind: "undefined" };
export const literal = (value: Json): Code => ({ kind: "literal", value });
export const variable = (name: string): Code => ({ kind: "variable", name });
export const builtin = (name: Builtin, ...args: Code[]): Code => ({ kind: "builtin", name, args });
export const negate = (test: Code): Code => ({ kind: "not", test });

export function choose(node: ts.Node, test: Code, then: Code, otherwise: Code): Code {
  return { kind: "if", test, then, otherwise, at: spanOf(node) };
}

/** Costs nothing to work out and cannot fail, so it is safe to evaluate where JavaScript would not have. */
export function isAtom(code: Code): boolean {
  if (code.kind === "array" || code.kind === "object") return code.args.length === 0;
  return ["literal", "undefined", "variable", "constant"].includes(code.kind);
}
