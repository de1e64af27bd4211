import { types } from "node:util";
import { ts } from "ts-morph";
import { admits, PRIMITIVE } from "../builtins/domains.js";
import { kindOfValue } from "../builtins/possible.js";
import type { Code } from "../model/code.js";
import { isRecord, jsonProblem, textProblem } from "../model/json.js";
import type { Json } from "../model/model.js";
import { type Problem, problemText, under } from "../model/problem.js";
import { spanOf } from "../program/program.js";
import { runtimeValue } from "./run-values.js";
import { builtin, literal, UNDEFINED, type Unit } from "./scope.js";

type Fields = Record<string, unknown>;

const BOX_CLASSES: Partial<Record<string, { prototype: object }>> = { date: Date, set: Set, map: Map };
export const FINITE = "For no limit, write Number.MAX_SAFE_INTEGER or null.";

const fixed = new WeakMap<Code, unknown>();

/** The list or object that the code stands for, if it is one from outside the function. */
export function fixedValue(code: Code): unknown {
  return fixed.get(code);
}

/** Notes that `part` is a field of `whole`, and so is as fixed as that is. */
export function partOfFixed(whole: Code, key: string, part: Code): Code {
  const value = fixed.get(whole);
  const held = kindOfValue(value) === "object" && Object.hasOwn(value as object, key) && (value as Fields)[key];
  if (typeof held === "object" && held !== null) fixed.set(part, held);
  return part;
}

/** A value from outside the function. It is taken from the run of the policy, so any code may have made it. */
export function captured(unit: Unit, use: ts.Node, declaration: ts.Declaration): Code {
  const found = runtimeValue(unit, use, declaration);
  if (!found) return UNDEFINED;
  const declared = (declaration as ts.NamedDeclaration).name;
  return fixedCode(
    unit,
    use,
    found.value,
    (declared && ts.isIdentifier(declared) ? declared : use).getText(),
    declaration,
  );
}

/** A list or an object is written once, under a name. */
export function fixedCode(unit: Unit, use: ts.Node, value: unknown, wish: string, at = use): Code {
  const known = unit.captured.get(value);
  if (known) return known;
  const errors = unit.diagnostics.length;
  const written = valueCode(unit, use, value);
  if (typeof value !== "object" || value === null || unit.diagnostics.length > errors) return written;
  const named = (body: Code): Code => {
    const name = unit.names.fresh(wish);
    if (body.kind === "literal") unit.constants.push({ name, value: body.value, at: spanOf(at) });
    else unit.functions.push({ name, params: [], body, at: spanOf(at) });
    return body.kind === "literal" ? { kind: "constant", name } : { kind: "call", name, args: [] };
  };
  const isSet = written.kind === "builtin" && written.name === "setOf";
  const code = isSet ? builtin("setOf", named(written.args[0]!)) : named(written);
  unit.captured.set(value, code);
  fixed.set(code, value);
  return code;
}

/** Every value from outside the function becomes code here, so that none is changed by being written down. */
export function valueCode(unit: Unit, use: ts.Node, value: unknown): Code {
  const problem = problemWith(value);
  if (!problem) return spelledOut(value);
  return unit.refuse(
    use,
    `${use.getText()} is not plain data. ${problemText({ ...problem, hint: undefined })}`,
    problem.hint ?? "Keep to text, numbers, booleans, arrays, plain objects, Sets, Maps and Dates.",
  );
}

function problemWith(value: unknown, depth = 0): Problem | undefined {
  if (typeof value === "number" && !Number.isFinite(value))
    return { path: [], message: `JSON has no ${value}.`, hint: FINITE };
  if (types.isRegExp(value))
    return {
      path: [],
      message: "It is a regular expression.",
      hint: "Give each a const of its own, and call its test.",
    };
  if (typeof value !== "object" || value === null) return value === undefined ? undefined : jsonProblem(value);
  const hidden = hiddenPart(value);
  if (hidden) return hidden;
  const kind = kindOfValue(value);
  const isBox = Object.hasOwn(BOX_CLASSES, kind);
  if (isBox && (Object.getPrototypeOf(value) !== BOX_CLASSES[kind]!.prototype || Object.keys(value).length > 0))
    return { path: [], message: "A subclass, or a key of its own, can change what its methods do." };
  if (value instanceof Date) return Number.isNaN(+value) ? { path: [], message: "The Date is invalid." } : undefined;
  if (value instanceof Map && [...value.keys()].some((key) => !admits(PRIMITIVE, key)))
    return { path: [], message: "The Map's keys are objects, which it tells apart by identity." };
  const parts = isBox ? [...(value as Set<unknown>)] : value;
  // Its class and its depth, with its parts left for later.
  const shell = jsonProblem(Array.isArray(parts) ? [] : Object.create(Object.getPrototypeOf(parts)), depth);
  if (shell) return shell;
  for (const [key, part] of Object.entries(parts)) {
    const problem = textProblem(key) ?? problemWith(part, depth + 1);
    if (problem) return under([Array.isArray(parts) && /^\d+$/.test(key) ? Number(key) : key], problem);
  }
  const hasHoles = Array.isArray(value) && value.filter(() => true).length < value.length;
  return hasHoles ? { path: [], message: "The list has holes." } : undefined;
}

/** What reading a key would find, though listing the keys does not. */
function hiddenPart(value: object): Problem | undefined {
  if (types.isProxy(value)) return { path: [], message: "A Proxy can answer for keys that it does not list." };
  if (Array.isArray(value) && !Array.isArray(Object.getPrototypeOf(value)))
    return { path: [], message: "A subclass of Array can change what its methods do." };
  const listed = new Set([...Object.keys(value), ...(Array.isArray(value) ? ["length"] : ["__esModule"])]);
  // A polyfill may add to every list.
  const inherited = Array.isArray(value) ? [] : Object.keys(Object.getPrototypeOf(value) ?? {});
  const hidden = [...Object.getOwnPropertyNames(value), ...inherited].find((key) => !listed.has(key));
  return hidden === undefined ? undefined : { path: [hidden], message: "This key is inherited, or not enumerable." };
}

/** JSON would drop a key that holds undefined, which still overwrites in a spread. */
function spelledOut(value: unknown): Code {
  if (value === undefined) return UNDEFINED;
  if (typeof value !== "object" || value === null) return literal(value === 0 ? 0 : (value as Json));
  if (value instanceof Date) return builtin("dateOf", literal(+value));
  if (value instanceof Set || value instanceof Map)
    return builtin(value instanceof Set ? "setOf" : "mapOf", spelledOut([...value]));
  const [keys, args] = [Object.keys(value), (Array.isArray(value) ? [...value] : Object.values(value)).map(spelledOut)];
  const values = args.flatMap((arg) => (arg.kind === "literal" ? [arg.value] : []));
  if (values.length < args.length) return isRecord(value) ? { kind: "object", keys, args } : { kind: "array", args };
  return literal(isRecord(value) ? Object.fromEntries(keys.map((key, at) => [key, values[at]!])) : values);
}
