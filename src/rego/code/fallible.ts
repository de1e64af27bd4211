import { type Code, type FunctionDef, partsOf } from "../../model/code.js";
import { FALLIBLE } from "./builtins.js";

/**
 * Tells which code can be left without an answer, as by an overflow. Code that cannot may use Rego's `not`, `some`
 * and `else`. Code that can must not, because they would turn "no answer" into one.
 */
export function fallibility(functions: readonly FunctionDef[]): (code: Code) => boolean {
  const bodies = new Map(functions.map(({ name, body }) => [name, body]));
  const known = new Map<Code, boolean>();
  const canFail = (code: Code): boolean => {
    if (!known.has(code)) {
      const itself =
        code.kind === "builtin" ? FALLIBLE.has(code.name) : code.kind === "call" && canFail(bodies.get(code.name)!);
      known.set(code, itself || partsOf(code).some(canFail));
    }
    return known.get(code)!;
  };
  return canFail;
}
