import { Unanswerable } from "../model/builtins/helpers.js";
import type { Code, ConditionDef, RuleDef } from "../model/code.js";
import { schemaProblem } from "../model/conform.js";
import type { CustomRole } from "../model/custom-roles.js";
import type { Json, Model } from "../model/model.js";
import type { Problem } from "../model/problem.js";
import { type StatementRequest, statementsAllow } from "../model/statements.js";
import { BUILTINS } from "./builtins.js";

export type Outcome =
  { readonly value: Json } | { readonly illTyped: Problem } | { readonly unanswerable: Unanswerable };

type Callable = RuleDef | ConditionDef;
type Variables = ReadonlyMap<string | undefined, unknown>;

/** Runs a Model's rules and conditions. */
export class Interpreter {
  constructor(
    private readonly model: Model,
    private readonly customRoles: ReadonlyMap<string, CustomRole | null>,
  ) {}

  /** Undefined when the input is ill-typed or the function has no answer. */
  run(callable: Callable, value: unknown): Json | undefined {
    const outcome = this.outcome(callable, value);
    return "value" in outcome ? outcome.value : undefined;
  }

  /** The result, in which undefined is null, or why there is none. */
  outcome({ function: name, input }: Callable, value: unknown): Outcome {
    const illTyped = schemaProblem(value, input, this.model.schemas);
    if (illTyped) return { illTyped };
    try {
      return { value: (this.#call(name, [value]) ?? null) as Json };
    } catch (failure) {
      if (failure instanceof Unanswerable) return { unanswerable: failure };
      throw failure;
    }
  }

  verdict(condition: ConditionDef, input: object): boolean | undefined {
    return this.run(condition, input) as boolean | undefined;
  }

  #call(name: string, args: readonly unknown[]): unknown {
    const { params, body } = this.model.functions!.find((candidate) => candidate.name === name)!;
    return this.#evaluate(body, new Map(params.map((param, position) => [param, args[position]])));
  }

  #evaluate(code: Code, variables: Variables): unknown {
    const value = (part: Code): unknown => this.#evaluate(part, variables);
    switch (code.kind) {
      case "literal":
        return code.value;
      case "undefined":
        return undefined;
      case "variable":
        return variables.get(code.name);
      case "constant":
        return this.model.constants!.find(({ name }) => name === code.name)!.value;
      case "field":
        return (value(code.of) as Record<string, unknown>)[code.name];
      case "array":
        return code.args.map(value);
      case "object":
        return Object.fromEntries(code.keys.map((key, position) => [key, value(code.args[position]!)]));
      case "call":
        return this.#call(code.name, code.args.map(value));
      case "builtin":
        if (code.name === "allows") return this.#allows(value(code.args[0]!) as StatementRequest);
        return BUILTINS[code.name](...(code.args.map(value) as never[]));
      case "not":
        return !value(code.test);
      case "and":
        return value(code.left) && value(code.right);
      case "or":
        return value(code.left) || value(code.right);
      case "if":
        return value(code.test) ? value(code.then) : value(code.otherwise);
      case "let":
        return this.#evaluate(code.body, new Map(variables).set(code.name, value(code.value)));
      case "each": {
        const callback = (item: unknown, index: number): unknown =>
          this.#evaluate(code.body, new Map(variables).set(code.item, item).set(code.index, index));
        return Reflect.apply(Array.prototype[code.method], value(code.list), [callback]);
      }
    }
  }

  #allows(request: StatementRequest): boolean {
    const declared = this.model.statements?.roles ?? [];
    return statementsAllow(
      request,
      (role) => (declared.find(({ name }) => name === role) ?? this.customRoles.get(role))?.statements,
    );
  }
}
