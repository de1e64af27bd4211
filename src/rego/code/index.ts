import { type Code, type ConditionDef, partsOf, type RuleDef } from "../../model/code.js";
import type { Model } from "../../model/model.js";
import { type CheckedCode, checkedCode } from "../../proof/index.js";
import { jsModule } from "../library/js.js";
import { Namer } from "../namer.js";
import { call, constant, field, literal, type Module, name, type Term, UNDEFINED } from "../tree.js";
import { Dates } from "./dates.js";
import { FunctionLowering, type Surroundings } from "./lower.js";

/** A policy's own functions and constants, as the package `logic`. */
export class Logic {
  readonly module: Module;
  /** The library that the module needs. */
  readonly js: Module;
  readonly dates: Dates;
  readonly #checked: CheckedCode;
  readonly #globals = new Map<string, string>();

  constructor(model: Model) {
    const { constants = [] } = model;
    this.dates = new Dates(model.schemas);
    this.#checked = checkedCode(model, [...(model.rules ?? []), ...(model.conditions ?? [])]);
    const { functions, finishes, domains, canFail } = this.#checked;
    this.js = jsModule(domains, [...finishes.values()]);
    const namer = new Namer();
    // Variables choose first, since they are read most, and none may shadow a function.
    const declared = new Set(functions.flatMap(({ params, body }) => [...params, ...variablesIn(body)]));
    const variables = new Map([...declared].map((variable) => [variable, namer.fresh(variable)]));
    for (const global of [...functions, ...constants]) this.#globals.set(global.name, namer.fresh(global.name));
    const around: Surroundings = {
      canFail,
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

  /** The answer of a rule or a condition to an input that has its type, for another package. */
  answer(entry: RuleDef | ConditionDef, input: Term): Term {
    const own = this.#globals.get(entry.function)!;
    const { params } = this.#checked.functions.find((candidate) => candidate.name === entry.function)!;
    const { checkBoolean, mayBeUndefined, jsonDepth } = this.#checked.finishes.get(entry)!;
    const result =
      params.length === 0
        ? field(name("logic"), own)
        : call(
            `logic.${own}`,
            this.dates.read(entry.input, input, entry.name),
            ...params.slice(1).map(() => UNDEFINED),
          );
    if (checkBoolean) return call("js.as_boolean", result);
    const present = mayBeUndefined ? call("js.or_default", result, literal(null)) : result;
    return jsonDepth > 0 ? call(`js.as_json_${jsonDepth}`, present) : present;
  }
}

function variablesIn(code: Code): string[] {
  const own =
    code.kind === "let" ? [code.name] : code.kind === "each" ? [code.item, ...(code.index ? [code.index] : [])] : [];
  return [...own, ...partsOf(code).flatMap(variablesIn)];
}
