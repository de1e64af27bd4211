import { mismatch } from "./compare.js";
import { CelError } from "../../cel/parse.js";
import { commonType } from "./types.js";
import { BINDS, guarded, helperCall, infix, type ScalarKind, type Scope, type Value, valueOf } from "./value.js";

const TIME_RESULTS = new Map<string, ScalarKind>([
  ["timestamp + duration", "timestamp"],
  ["duration + timestamp", "timestamp"],
  ["timestamp - duration", "timestamp"],
  ["timestamp - timestamp", "duration"],
  ["duration + duration", "duration"],
  ["duration - duration", "duration"],
]);

export function arithmetic(scope: Scope, left: Value, operator: string, right: Value): Value {
  const binds = operator === "+" || operator === "-" ? BINDS.sum : BINDS.product;
  const { kind } = left.type;
  const time = TIME_RESULTS.get(`${kind} ${operator} ${right.type.kind}`);
  if (time) return infix(time, left, operator, right, binds);
  if (kind !== right.type.kind) throw mismatch(operator, left, right);
  if (operator === "+" && kind === "string") return infix(kind, left, operator, right, binds);
  if (operator === "+" && kind === "list") {
    return valueOf(commonType([left, right]), `[...${left.code}, ...${right.code}]`, BINDS.atom, left, right);
  }
  if (kind === "double" && operator !== "/" && operator !== "%") {
    return infix(kind, wholeDouble(scope, left), operator, wholeDouble(scope, right), binds);
  }
  if (kind !== "int" && kind !== "uint") throw mismatch(operator, left, right);
  const result = infix(kind, left, operator, right, binds);
  if (operator === "-" && kind === "uint") return helperCall(scope, kind, "unsigned", result);
  if (operator !== "/" && operator !== "%") return result;
  const divided = operator === "/" ? valueOf(kind, `Math.trunc(${result.code})`, BINDS.atom, result) : result;
  return right.constant === undefined ? guarded(divided, `${right.code} !== 0`) : divided;
}

export function negative(scope: Scope, value: Value): Value {
  const { kind } = value.type;
  if (kind !== "int" && kind !== "double" && kind !== "duration") throw mismatch("-", value);
  if (typeof value.constant === "number") {
    return { ...valueOf(kind, String(0 - value.constant), BINDS.unary), constant: 0 - value.constant };
  }
  const inner = kind === "double" ? wholeDouble(scope, value) : value;
  return valueOf(kind, inner.binds < BINDS.atom ? `-(${inner.code})` : `-${inner.code}`, BINDS.unary, inner);
}

export function wholeDouble(scope: Scope, value: Value): Value {
  if (value.constant === undefined) return helperCall(scope, "double", "whole", value);
  if (Number.isSafeInteger(value.constant)) return value;
  throw new CelError(`it does arithmetic with ${value.code}, and Rego rounds such numbers differently`);
}
