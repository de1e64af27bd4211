import { isRecord } from "../model/json.js";
import type { Path, Problem } from "../model/problem.js";
import { clausesOf } from "./clauses.js";
import { CelError } from "./parse.js";

/**
 * Adds `clauses` to each CEL condition in a list of facts or bindings. Any that came along are made again, so they
 * cannot say something other than the expression does.
 */
export function withCompiledCel<Value>(value: Value, path: Path): { value: Value; problems: Problem[] } {
  const problems: Problem[] = [];
  if (!Array.isArray(value)) return { value, problems };
  const compiled = value.map((item: unknown, position) => {
    if (!isRecord(item) || !isRecord(item.condition) || typeof item.condition.expression !== "string") return item;
    let clauses: unknown = [];
    try {
      clauses = clausesOf(item.condition.expression);
    } catch (failure) {
      if (!(failure instanceof CelError)) throw failure;
      problems.push({
        path: [...path, position, "condition", "expression"],
        message: `The condition cannot be used: ${failure.message}.`,
      });
    }
    return { ...item, condition: { ...item.condition, clauses } };
  });
  return { value: compiled as Value, problems };
}
