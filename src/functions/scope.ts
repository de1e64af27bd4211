import type { ts } from "ts-morph";
import type { Builtin } from "../builtins/index.js";
import { type Code, type ConstantDef, type Each, freeVariables, type FunctionDef } from "../model/code.js";
import { type Diagnostic, error } from "../model/diagnostic.js";
import type { Json } from "../model/model.js";
import { type Closure, isLocal } from "../program/closures.js";
import { type PolicyProgram, spanOf } from "../program/program.js";
import type { PolicyRun } from "../program/run.js";
import { mentions } from "./likeness.js";
import type { Tally } from "./loops/tally.js";

/** A compiled function, and the variables of its surroundings that each call must pass after its own arguments. */
export interface Callable {
  readonly name: string;
  readonly arity: number;
  /** Its last parameter takes all further arguments. */
  readonly hasRest: boolean;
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

  taken(): ReadonlySet<string> {
    return new Set(this.#taken);
  }
}

/** A variable that stands for what a loop's draft does not know. */
export interface Unknown {
  readonly name: string;
  /** Something was left out of the draft for it. */
  isNeeded: boolean;
}

/** What all the functions of one policy share while they are compiled. */
export class Unit {
  readonly diagnostics: Diagnostic[] = [];
  readonly functions: FunctionDef[] = [];
  readonly constants: ConstantDef[] = [];
  /** The code for each list or object from outside, by the value that the run gave. */
  readonly captured = new Map<unknown, Code>();
  /** Holds `undefined` while a function is being compiled, which is how recursion shows. */
  readonly callables = new Map<ts.Node, Callable | undefined>();
  readonly names = new Names();
  /** The calls of `allows`, each of which must be on the statements that the policy declares. */
  readonly statementsUses: ts.Node[] = [];
  readonly checker: ts.TypeChecker;
  /** That of the condition being compiled, and what has been read from it. */
  closure: Closure = new Map();
  enclosed = new Map<ts.Node, unknown>();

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

  /** Compiles with these values around the function, and tells which of them it read. */
  within(closure: Closure, compile: () => void): Map<ts.Node, unknown> {
    [this.closure, this.enclosed] = [closure, new Map()];
    compile();
    // The same code means something else around other values.
    if (this.enclosed.size > 0)
      for (const node of this.callables.keys()) if (isLocal(node)) this.callables.delete(node);
    this.closure = new Map();
    return this.enclosed;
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
  readonly #unknowns: Unknown[] = [];
  /** For each variable that the loop being drafted builds up. */
  tallies: ReadonlyMap<ts.Node, Tally> = new Map();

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
    const before = this.#variables.get(declaration);
    this.#variables.set(declaration, value);
    const code = rest();
    if (before) this.#variables.set(declaration, before);
    else this.#variables.delete(declaration);
    return code;
  }

  declareAll(declarations: readonly ts.Node[], values: readonly Code[], rest: () => Code): Code {
    return declarations.reduceRight((next, one, at) => () => this.declare(one, values[at]!, next), rest)();
  }

  /** With these tallies in the place of any that the variables had. */
  tallying(variables: readonly ts.Node[], tallies: readonly Tally[], compile: () => Code): Code {
    const before = this.tallies;
    const kept = [...before].filter(([built]) => !variables.includes(built));
    this.tallies = new Map([...kept, ...tallies.map((tally) => [tally.variable, tally] as const)]);
    const code = compile();
    this.tallies = before;
    return code;
  }

  notKnowing(unknown: Unknown, compile: () => Code): Code {
    this.#unknowns.push(unknown);
    const code = compile();
    this.#unknowns.pop();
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
    const unknown = this.#unknowns.find(({ name }) => mentions(value, name));
    if (unknown) {
      unknown.isNeeded = true;
      return use(variable(unknown.name));
    }
    const name = this.names.fresh(wish);
    const bound = variable(name);
    const body = use(bound);
    return body === bound ? value : { kind: "let", name, value, body };
  }

  each(method: Each["method"], items: Code, callback: (item: Code, position: Code) => Code): Code {
    const [item, index] = [this.names.fresh("item"), this.names.fresh("position")];
    const body = callback(variable(item), variable(index));
    return { kind: "each", method, list: items, item, index: mentions(body, index) ? index : undefined, body };
  }

  /** Makes a function of code that is needed in several places, and gives the way to call it. */
  hoist(node: ts.Node, topic: string, params: readonly string[], body: Code): (...args: Code[]) => Code {
    const name = this.unit.names.fresh(`${this.name}${topic}`);
    const captures = freeVariables(body).filter((free) => !params.includes(free));
    this.unit.functions.push({ name, params: [...params, ...captures], body, at: spanOf(node) });
    return (...args) => ({ kind: "call", name, args: [...args, ...captures.map(variable)] });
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
export const list = (...args: Code[]): Code => ({ kind: "array", args });
export const negate = (test: Code): Code => ({ kind: "not", test });

export function choose(node: ts.Node, test: Code, then: Code, otherwise: Code): Code {
  return { kind: "if", test, then, otherwise, at: spanOf(node) };
}

/** Costs nothing to work out and cannot fail, so it is safe to evaluate where JavaScript would not have. */
export function isAtom(code: Code): boolean {
  if (code.kind === "array" || code.kind === "object") return code.args.length === 0;
  return ["literal", "undefined", "variable", "constant"].includes(code.kind);
}
