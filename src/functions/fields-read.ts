import { type Code, type FunctionDef, partsOf } from "../model/code.js";

/** Stands for a use of the whole, which may be read further on. */
export const WHOLE = Symbol("whole");

/** Stands for a look-up by a key that is not fixed, or a listing of keys. */
export const ANY_FIELD = Symbol("any field");

const LOOK_UPS = ["get", "has", "keys", "values", "entries"] as const;

type LookUp = Code & { readonly kind: "builtin"; readonly name: (typeof LOOK_UPS)[number] };

function isLookUp(code: Code): code is LookUp {
  return code.kind === "builtin" && LOOK_UPS.some((name) => name === code.name);
}

function keyOf({ args: [, key] }: LookUp): string | symbol {
  return key?.kind === "literal" ? String(key.value) : ANY_FIELD;
}

/** The fields that a function reads of one parameter, also through helpers. */
export function fieldsRead(functions: readonly FunctionDef[], name: string, position = 0): (string | symbol)[] {
  const { params, body } = functions.find((candidate) => candidate.name === name)!;
  const isIt = (code: Code | undefined): boolean =>
    code?.kind === "builtin" && code.name === "present"
      ? isIt(code.args[0])
      : code?.kind === "variable" && code.name === params[position];
  const readIn = (code: Code): (string | symbol)[] => {
    if (code.kind === "field" && isIt(code.of)) return [code.name];
    if (isLookUp(code) && isIt(code.args[0])) return [keyOf(code)];
    if (code.kind === "call")
      return code.args.flatMap((arg, place) => (isIt(arg) ? fieldsRead(functions, code.name, place) : readIn(arg)));
    return isIt(code) ? [WHOLE] : partsOf(code).flatMap(readIn);
  };
  return readIn(body);
}

/** The names that a function or its helpers may read of any value. */
export function fieldsNamed(functions: readonly FunctionDef[], name: string): Set<string | symbol> {
  const bodyOf = (wanted: string): Code => functions.find((candidate) => candidate.name === wanted)!.body;
  const reached = new Set([bodyOf(name)]);
  const names = new Set<string | symbol>();
  for (const code of reached) {
    if (code.kind === "field") names.add(code.name);
    if (isLookUp(code)) names.add(keyOf(code));
    if (code.kind === "call") reached.add(bodyOf(code.name));
    for (const part of partsOf(code)) reached.add(part);
  }
  return names;
}
