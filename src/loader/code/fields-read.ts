import { type Code, type FunctionDef, partsOf } from "../../model/code.js";

/** The fields that a function reads of one parameter, also through helpers. `undefined` stands for a use of the whole. */
export function fieldsRead(functions: readonly FunctionDef[], name: string, position = 0): (string | undefined)[] {
  const { params, body } = functions.find((candidate) => candidate.name === name)!;
  const isIt = (code: Code | undefined): boolean => code?.kind === "variable" && code.name === params[position];
  const readIn = (code: Code): (string | undefined)[] => {
    if (code.kind === "field" && isIt(code.of)) return [code.name];
    if (code.kind === "builtin" && code.name === "get" && isIt(code.args[0]) && code.args[1]?.kind === "literal")
      return [String(code.args[1].value)];
    if (code.kind === "call")
      return code.args.flatMap((arg, place) => (isIt(arg) ? fieldsRead(functions, code.name, place) : readIn(arg)));
    return isIt(code) ? [undefined] : partsOf(code).flatMap(readIn);
  };
  return readIn(body);
}
