import { admits, BOOLEAN, type Domain, LIST } from "../builtins/domains.js";
import { domainAt, type World } from "../builtins/entry.js";
import { entryOf } from "../builtins/index.js";
import { Mistyped, Unanswerable } from "../model/helpers/helpers.js";
import { type Code, type ConditionDef, mustBeBoolean, type RuleDef } from "../model/code.js";
import { schemaProblem } from "../model/conform.js";
import type { CustomRole } from "../model/custom-roles.js";
import { withDates } from "../model/dates.js";
import { kindOf } from "../model/json.js";
import type { Json, Model } from "../model/model.js";
import type { Problem } from "../model/problem.js";
import { timeOf } from "./clock.js";

export type Outcome =
  { readonly value: Json } | { readonly illTyped: Problem } | { readonly unanswerable: Unanswerable };

type Callable = RuleDef | ConditionDef;
type Variables = ReadonlyMap<string | undefined, unknown>;

function within(domain: Domain, value: unknown): unknown {
  if (admits(domain, value)) return value;
  throw new Mistyped(`A value had to be of the kind ${domain.name}, but was ${kindOf(value)}.`);
}

/** Inputs and results cross a wire, which undefined does not. */
function asJson(value: unknown): Json {
  return JSON.parse(JSON.stringify(value ?? null)) as Json;
}

/** Runs a Model's rules and conditions. It proves nothing beforehand, and checks every value as it uses it. */
export class Interpreter {
  readonly #world: World & { now: number } = {
    now: 0,
    statements: (role) => {
      const declared = this.model.statements?.roles.find(({ name }) => name === role)?.statements ?? [];
      // A stored role that has the name of a declared one is a stray, which keeps only its denies.
      return [...declared, ...(this.customRoles.get(role)?.statements ?? [])];
    },
  };

  constructor(
    private readonly model: Model,
    private readonly customRoles: ReadonlyMap<string, CustomRole | null>,
  ) {}

  /** Undefined when the input is ill-typed or the function has no answer. */
  run(callable: Callable, value: unknown, now?: string): Json | undefined {
    const outcome = this.outcome(callable, value, now);
    return "value" in outcome ? outcome.value : undefined;
  }

  /** The result, in which undefined is null, or why there is none. */
  outcome(callable: Callable, value: unknown, now?: string): Outcome {
    const illTyped = schemaProblem(value, callable.input, this.model.schemas);
    if (illTyped) return { illTyped };
    try {
      const json = asJson("values" in callable ? partsRead(callable, value) : value);
      this.#world.now = timeOf(now);
      const result = this.#call(callable.function, [withDates(json, callable.input, this.model.schemas)]);
      return { value: asJson(mustBeBoolean(this.model, callable) ? within(BOOLEAN, result) : result) };
    } catch (failure) {
      if (failure instanceof Unanswerable) return { unanswerable: failure };
      throw failure;
    }
  }

  verdict(condition: ConditionDef, input: object, now?: string): boolean | undefined {
    return this.run(condition, input, now) as boolean | undefined;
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
        return this.#apply("get", [this.#apply("present", [value(code.of)]), code.name]);
      case "array":
        return code.args.map(value);
      case "object":
        return Object.fromEntries(code.keys.map((key, position) => [key, value(code.args[position]!)]));
      case "call":
        return this.#call(code.name, code.args.map(value));
      case "builtin":
        return this.#apply(code.name, code.args.map(value));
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
        return Reflect.apply(Array.prototype[code.method], within(LIST, value(code.list)), [callback]);
      }
    }
  }

  #apply(name: string, args: readonly unknown[]): unknown {
    const entry = entryOf(name);
    return entry.js.apply(this.#world, args.map((arg, position) => within(domainAt(entry, position), arg)) as never[]);
  }
}

/** A condition is given only the parts of the request that its type names. */
function partsRead({ input }: ConditionDef, request: unknown): object {
  return Object.fromEntries(input.fields.map(({ name }) => [name, (request as Record<string, unknown>)[name]]));
}
