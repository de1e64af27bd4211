import { type Code, partsOf } from "../../model/code.js";
import type { Model } from "../../model/model.js";
import { Namer } from "../namer.js";
import { call, constant, field, literal, type Module, name, type Term } from "../tree.js";
import { UNDEFINED } from "./builtins.js";
import { fallibility } from "./fallible.js";
import { FunctionLowering, type Surroundings } from "./lower.js";

/** A policy's own functions and constants, as the package `logic`. */
export class Logic {
  readonly module: Module;
  readonly #globals = new Map<string, string>();

  constructor(private readonly model: Model) {
    const { functions = [], constants = [] } = model;
    const namer = new Namer();
    // Variables choose first, since they are read most, and none may shadow a function.
    const declared = new Set(functions.flatMap(({ params, body }) => [...params, ...variablesIn(body)]));
    const variables = new Map([...declared].map((variable) => [variable, namer.fresh(variable)]));
    for (const global of [...functions, ...constants]) this.#globals.set(global.name, namer.fresh(global.name));
    const around: Surroundings = {
      canFail: fallibility(functions),
      globalName: (global) => this.#globals.get(global)!,
      variableName: (variable) => variables.get(variable) ?? variable,
      freshName: (wish) => {
        for (;;) {
          const fresh = namer.fresh(wish);
          if (!declared.has(fresh)) return fresh;
        }
      },
    };
    const rules = functions.flatMap(({ name: title, description, at, params, body }) => {
      const own = around.globalName(title);
      const lowering = new FunctionLowering(around, own.replace(/_rule$/, ""));
      lowering.define(own, params, body, { doc: { title, description, at } });
      return lowering.rules;
    });
    const values = constants.map(({ name: title, at, value }) => ({
      ...constant(around.globalName(title), literal(value)),
      doc: { title, at },
    }));
    this.module = {
      name: "logic",
      comment: "The policy's own functions, each compiled from the TypeScript that it names.",
      members: [...values, ...rules],
    };
  }

  /** A rule's or condition's function, applied to its input from another package. */
  apply(functionName: string, input: Term): Term {
    const own = this.#globals.get(functionName)!;
    const { params } = this.model.functions!.find((candidate) => candidate.name === functionName)!;
    return params.length === 0
      ? field(name("logic"), own)
      : call(`logic.${own}`, input, ...params.slice(1).map(() => UNDEFINED));
  }

  returnsBoolean(functionName: string): boolean {
    return this.model.functions!.some((candidate) => candidate.name === functionName && candidate.boolean);
  }
}

function variablesIn(code: Code): string[] {
  const own =
    code.kind === "let" ? [code.name] : code.kind === "each" ? [code.item, ...(code.index ? [code.index] : [])] : [];
  return [...own, ...partsOf(code).flatMap(variablesIn)];
}
