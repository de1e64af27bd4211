import { parseCondition } from "../model/fact-conditions.js";
import { isRecord } from "../model/json.js";
import { writeSizeProblem } from "../model/limits.js";
import { isProblem, type Path, type Problem, under } from "../model/problem.js";
import { clausesOf } from "./clauses.js";
import { CelError } from "./parse.js";

/**
 * Adds `clauses` to each CEL condition in a list of facts or bindings. Any that came along are made again, so they
 * cannot say something other than the expression does.
 */
export function withCompiledCel<Value>(value: Value, path: Path): { value: Value; problems: Problem[] } {
  const problems: Problem[] = [];
  if (!Array.isArray(value)) return { value, problems };
  const known = new Map<string, object>();
  let [written, expanded] = [0, 0];
  const compiled = value.map((item: unknown, position) => {
    if (!isRecord(item) || !isRecord(item.condition) || typeof item.condition.expression !== "string") return item;
    const { expression } = item.condition;
    const key = JSON.stringify({ ...item.condition, clauses: undefined });
    const where = [...path, position, "condition", "expression"];
    let clauses: unknown = [];
    if (known.has(key)) return { ...item, condition: known.get(key) };
    // Once past the limit, the rest are not worth the time.
    if (writeSizeProblem(expanded, written)) return { ...item, condition: { ...item.condition, clauses } };
    try {
      clauses = clausesOf(expression);
    } catch (failure) {
      if (!(failure instanceof CelError)) throw failure;
      problems.push({ path: where, message: `The condition cannot be used: ${failure.message}.` });
      return { ...item, condition: { ...item.condition, clauses } };
    }
    const tooLarge = writeSizeProblem((expanded += JSON.stringify(clauses).length), (written += key.length));
    if (tooLarge) problems.push(under(where, tooLarge));
    const condition = { ...item.condition, clauses };
    const read = parseCondition(condition);
    known.set(key, isProblem(read) ? condition : read);
    return { ...item, condition: known.get(key) };
  });
  return { value: compiled as Value, problems };
}
