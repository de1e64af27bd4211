import { BOOLEAN, type Domain, isProved } from "../builtins/domains.js";
import { type Code, type ConditionDef, type FunctionDef, mustBeBoolean, partsOf, type RuleDef } from "../model/code.js";
import type { Model } from "../model/model.js";
import { placeOf } from "../model/places.js";
import { Checker } from "./checks.js";
import { withDatesRead } from "./dates.js";
import { type Unlike, unlikeJson } from "./measures.js";
import { ofSchema } from "./sources.js";
import { Survey } from "./survey.js";

export { formOf } from "./checks.js";
export type { Unlike } from "./measures.js";

/** What must still be done to a function's result before it is an answer. */
export interface Finish extends Unlike {
  /** It is declared a boolean, and was not proved one. */
  readonly checkBoolean: boolean;
  readonly mayBeUndefined: boolean;
}

export interface CheckedCode {
  /** Those that can be reached, in the Model's order. */
  readonly functions: readonly FunctionDef[];
  readonly finishes: ReadonlyMap<RuleDef | ConditionDef, Finish>;
  readonly domains: ReadonlySet<Domain>;
  canFail(code: Code): boolean;
}

/**
 * A static type is only a claim. This proves what it can from the inputs' schemas and the constants' values, and puts a
 * check before every other use of a value.
 */
export function checkedCode(model: Model, entries: readonly (RuleDef | ConditionDef)[]): CheckedCode {
  const survey = new Survey(model);
  const checker = new Checker(model, survey);
  const finishes = new Map<RuleDef | ConditionDef, Finish>();
  const schemas = new Map();
  for (const entry of entries) {
    const checked = ofSchema(entry.input, model.schemas, schemas);
    const input = withDatesRead(checked, placeOf(entry.input, model.schemas), model.schemas);
    const result = survey.call(entry.function, [input]);
    const checkBoolean = mustBeBoolean(model, entry) && !isProved(BOOLEAN, result);
    if (checkBoolean) checker.domains.add(BOOLEAN);
    finishes.set(entry, {
      checkBoolean,
      mayBeUndefined: result.some(({ kind }) => kind === "undefined"),
      ...unlikeJson(result),
    });
  }

  const reached = new Set(entries.map((entry) => entry.function));
  const findCalls = (code: Code): void => {
    if (code.kind === "call") reached.add(code.name);
    partsOf(code).forEach(findCalls);
  };
  for (const name of reached) findCalls(checker.function(name).body);
  const functions = (model.functions ?? []).flatMap(({ name }) => (reached.has(name) ? checker.function(name) : []));
  return { functions, finishes, domains: checker.domains, canFail: checker.canFail };
}
