import { types } from "node:util";
import { ts } from "ts-morph";
import type { Code } from "../model/code.js";
import { isRecord, jsonProblem } from "../model/json.js";
import type { Json } from "../model/model.js";
import { type Problem, problemText, under } from "../model/problem.js";
import { spanOf } from "../program/program.js";
import { changeOf } from "./changes.js";
import { literal, UNDEFINED, type Unit } from "./scope.js";

const PASS_IT = "Pass it in the input, or make it a const that never changes.";

/** A value from outside the function. It is taken from the run of the policy, so any code may have made it. */
export function captured(unit: Unit, use: ts.Node, declaration: ts.Declaration, asSet = false): Code {
  const found = runtimeValue(unit, use, declaration);
  if (!found) return UNDEFINED;
  // A Set that is absent may stand behind a test for that.
  if (found.value === undefined || found.value === null) return spelledOut(found.value);
  if (asSet && !(types.isSet(found.value) && found.value.has === Set.prototype.has))
    return unit.refuse(use, `${use.getText()} is not a plain Set.`, "Make it with new Set([…]).");
  const code = valueCode(unit, use, asSet ? [...(found.value as Set<unknown>)] : found.value);
  if (code.kind !== "literal" || code.value === null || typeof code.value !== "object") return code;
  if (!unit.constants.has(declaration)) {
    const declared = (declaration as ts.NamedDeclaration).name;
    const name = unit.names.fresh((declared && ts.isIdentifier(declared) ? declared : use).getText());
    unit.constants.set(declaration, { name, value: code.value, at: spanOf(declaration) });
  }
  return { kind: "constant", name: unit.constants.get(declaration)!.name };
}

/** Every value from outside the function becomes code here, so that none is changed by being written as JSON. */
export function valueCode(unit: Unit, use: ts.Node, value: unknown): Code {
  const problem = value === undefined ? undefined : (jsonProblem(value) ?? hiddenPart(value));
  if (!problem) return spelledOut(value);
  return unit.refuse(
    use,
    `${use.getText()} is not JSON. ${problemText(problem)}`,
    "Capture text, numbers, booleans, arrays and plain objects. A Set works with .has().",
  );
}

/** What reading a key would find, though listing the keys does not. */
function hiddenPart(value: unknown): Problem | undefined {
  if (typeof value !== "object" || value === null) return undefined;
  if (types.isProxy(value)) return { path: [], message: "A Proxy can answer for keys that it does not list." };
  if (Array.isArray(value) && !Array.isArray(Object.getPrototypeOf(value)))
    return { path: [], message: "A subclass of Array can change what its methods do." };
  const listed = new Set([...Object.keys(value), ...(Array.isArray(value) ? ["length"] : ["__esModule"])]);
  const inherited = Object.keys(Object.getPrototypeOf(value) ?? {});
  const hidden = [...Object.getOwnPropertyNames(value), ...inherited].find((key) => !listed.has(key));
  if (hidden !== undefined) return { path: [hidden], message: "This key is inherited, or not enumerable." };
  for (const [key, part] of Object.entries(value)) {
    const problem = hiddenPart(part);
    if (problem) return under([key], problem);
  }
  return undefined;
}

/** JSON would drop a key that holds undefined, which still overwrites in a spread. */
function spelledOut(value: unknown): Code {
  if (value === undefined) return UNDEFINED;
  if (typeof value !== "object" || value === null) return literal(value === 0 ? 0 : (value as Json));
  const [keys, args] = [Object.keys(value), (Array.isArray(value) ? [...value] : Object.values(value)).map(spelledOut)];
  const values = args.flatMap((arg) => (arg.kind === "literal" ? [arg.value] : []));
  if (values.length < args.length) return isRecord(value) ? { kind: "object", keys, args } : { kind: "array", args };
  return literal(isRecord(value) ? Object.fromEntries(keys.map((key, at) => [key, values[at]!])) : values);
}

export function runtimeValue(unit: Unit, use: ts.Node, declaration: ts.Declaration): { value: unknown } | undefined {
  const refuse = (message: string, hint: string): undefined =>
    void unit.refuse(use, `${use.getText()} ${message}`, hint);
  if (!unit.isOwn(declaration))
    return refuse(
      "is declared outside the policy's own files.",
      "Copy the value into a const, or pass it in the input.",
    );
  const source = declaration.getSourceFile();
  if (source.fileName.endsWith(".json")) {
    const whole = unit.run.exportsOf(source) as Record<string, unknown>;
    return { value: ts.isPropertyAssignment(declaration) ? whole[(declaration.name as ts.StringLiteral).text] : whole };
  }
  if (ts.isEnumDeclaration(declaration)) return refuse("is an enum, which cannot be read whole.", "Name its members.");
  if (ts.isExportAssignment(declaration)) return refuse("is a default export with no name.", "Export a const.");
  const statement = ts.findAncestor(declaration, ts.isVariableStatement);
  if (statement && !(statement.declarationList.flags & ts.NodeFlags.Const))
    return refuse("is not a const, so it can change.", PASS_IT);
  if (statement?.parent !== source || ts.findAncestor(declaration, ts.isFunctionLike)) {
    return refuse(
      "is not a top-level const, so its value is not fixed.",
      "Move it to the top of a file, or pass it in the input.",
    );
  }
  if (ts.isVariableDeclaration(declaration) && !declaration.initializer)
    return refuse("is only declared, and the policy's files give it no value.", PASS_IT);
  const cause = changeOf(unit, declaration);
  if (cause) {
    const { file, line } = spanOf(cause);
    return refuse(
      `can change, because of \`${cause.getText().slice(0, 60)}\` at ${file.split("/").at(-1)}:${line}.`,
      PASS_IT,
    );
  }
  return { value: unit.run.constant(declaration) };
}
