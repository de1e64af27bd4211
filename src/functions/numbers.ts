import { ts } from "ts-morph";
import type { Builtin } from "../builtins/index.js";
import { READABLE } from "../builtins/numerals.js";
import type { Code } from "../model/code.js";
import { isNumeric, numeric } from "./dates.js";
import { expression } from "./expressions.js";
import { unwrap } from "./functions.js";
import { arrayOf } from "./literals.js";
import { isOnlyOrdered, isTestedForNaN, readerBehind } from "./non-finite.js";
import { builtin, choose, literal, negate, type Scope, UNDEFINED } from "./scope.js";
import { isOnly, PRIMITIVE } from "./sorts.js";
import { isWhole } from "./whole-numbers.js";

const { SyntaxKind } = ts;

/** The second is for numbers that are meant to be whole. It keeps the library for fractions out of the build. */
const OPERATORS: Readonly<Record<string, readonly [any: Builtin, whole?: Builtin]>> = {
  "+": ["addNumbers", "add"],
  "-": ["subtractNumbers", "subtract"],
  "*": ["multiplyNumbers", "multiply"],
  "/": ["divideNumbers"],
  "%": ["remainderOfNumbers", "remainder"],
  "**": ["power"],
  "&": ["bitAnd"],
  "|": ["bitOr"],
  "^": ["bitXor"],
  "<<": ["shiftLeft"],
  ">>": ["shiftRight"],
  ">>>": ["shiftRightUnsigned"],
};

const OF_ONE_NUMBER: Readonly<Record<string, Builtin>> = {
  "Math.abs": "magnitude",
  "Math.ceil": "ceil",
  "Math.floor": "floor",
  "Math.round": "round",
  "Math.sign": "sign",
  "Math.trunc": "trunc",
};

export function plus(left: Code, right: Code): Code {
  return builtin("addNumbers", left, right);
}

export function negated(value: Code): Code {
  return value.kind === "literal" && typeof value.value === "number"
    ? literal(0 - value.value)
    : builtin("negative", value);
}

/** Every value that JavaScript is to compute with. */
function operand(scope: Scope, node: ts.Expression): Code {
  const errors = scope.unit.diagnostics.length;
  const code = numeric(scope, node);
  if (isNumeric(scope, node) || scope.unit.diagnostics.length > errors) return code;
  return scope.refuse(
    node,
    "Only numbers and Dates can be computed with.",
    "Narrow it with typeof, or convert text with Number().",
  );
}

/** `operator` is that of the node, or for an assignment such as `+=` the one that it applies. */
export function arithmetic(scope: Scope, node: ts.BinaryExpression, operator: string): Code {
  const { left, right } = node;
  if (!OPERATORS[operator]) {
    return scope.refuse(
      node.operatorToken,
      `The operator ${operator} cannot be compiled.`,
      "Use comparisons, arithmetic, && || and ??.",
    );
  }
  const [any, whole] = OPERATORS[operator];
  const name = whole && isWhole(scope, left) && isWhole(scope, right) ? whole : any;
  return builtin(name, operand(scope, left), operand(scope, right));
}

export function signed(scope: Scope, node: ts.PrefixUnaryExpression): Code {
  const value = node.operand;
  switch (node.operator) {
    case SyntaxKind.PlusToken:
      return converted(scope, node, value);
    case SyntaxKind.TildeToken:
      return builtin("bitXor", operand(scope, value), literal(-1));
    case SyntaxKind.MinusToken:
      return negated(operand(scope, value));
    default:
      return scope.refuse(node, "++ and -- cannot be compiled inside an expression.", "Write value + 1 or value - 1.");
  }
}

/** What `Number(value)` and `+value` give. */
function converted(scope: Scope, node: ts.Expression, value: ts.Expression): Code {
  if (isOnly(scope, value, "number") || !isOnly(scope, value, ...PRIMITIVE, "unknown"))
    return builtin("toNumber", operand(scope, value));
  return read(scope, node, "toNumber", value);
}

function read(scope: Scope, node: ts.Expression, reader: keyof typeof READABLE, value: ts.Expression): Code {
  const code = expression(scope, value);
  if (!isTestedForNaN(scope, node)) return builtin(reader, code);
  return scope.bind(code, "text", (text) =>
    choose(node, builtin("isUnreadable", text, literal(READABLE[reader])), UNDEFINED, builtin(reader, text)),
  );
}

function finiteness(scope: Scope, name: string, value: ts.Expression): Code {
  const isRead = readerBehind(scope, value) !== undefined;
  // Unlike those of Number, the two global tests would convert any other value.
  const code =
    isRead || name.startsWith("Number.") ? expression(scope, value) : builtin("number", operand(scope, value));
  if (name === "isFinite") return builtin("isFinite", code);
  return isRead ? negate(builtin("isFinite", code)) : builtin("isNaN", code);
}

/** A call of one of JavaScript's own functions on numbers, such as `Math.max`. Undefined for any other. */
export function numberCall(scope: Scope, node: ts.CallExpression, name: string): Code | undefined {
  const [first, second] = node.arguments;
  if (!first) return undefined;
  if (name === "Math.min" || name === "Math.max") return extreme(scope, node, name === "Math.min");
  if (node.arguments.some(ts.isSpreadElement)) return undefined;
  if (name === "Math.abs" && isWhole(scope, first)) return builtin("abs", operand(scope, first));
  if (OF_ONE_NUMBER[name])
    return wholeDivision(scope, unwrap(first), name) ?? builtin(OF_ONE_NUMBER[name], operand(scope, first));
  switch (name) {
    case "Math.pow":
      return second && builtin("power", operand(scope, first), operand(scope, second));
    case "Number":
      return converted(scope, node, first);
    case "isFinite":
    case "isNaN":
    case "Number.isNaN":
      return finiteness(scope, name, first);
    case "parseFloat":
    case "Number.parseFloat":
      return read(scope, node, "parseFloat", first);
    case "parseInt":
    case "Number.parseInt":
      if (second && !isTen(scope, second))
        return scope.refuse(second, "parseInt can be compiled only for decimal text.", "Write parseInt(text, 10).");
      return read(scope, node, second ? "parseDecimal" : "parseInt", first);
  }
  return undefined;
}

function isTen(scope: Scope, radix: ts.Expression): boolean {
  const code = expression(scope, radix);
  return code.kind === "literal" && code.value === 10;
}

function wholeDivision(scope: Scope, node: ts.Expression, rounding: string): Code | undefined {
  if (rounding !== "Math.floor" && rounding !== "Math.trunc") return undefined;
  if (!ts.isBinaryExpression(node) || node.operatorToken.kind !== SyntaxKind.SlashToken) return undefined;
  if (!isWhole(scope, node.left) || !isWhole(scope, node.right)) return undefined;
  const name = rounding === "Math.floor" ? "divideDown" : "divideToZero";
  return builtin(name, operand(scope, node.left), operand(scope, node.right));
}

function extreme(scope: Scope, node: ts.CallExpression, isLeast: boolean): Code {
  if (node.arguments.some(ts.isSpreadElement)) {
    const candidates = arrayOf(scope, node.arguments);
    if (isOnlyOrdered(node)) return builtin(isLeast ? "smallestOf" : "largestOf", candidates);
    // Of no numbers JavaScript gives an infinity, which is no answer.
    return scope.bind(candidates, "candidates", (list) =>
      builtin(isLeast ? "smallest" : "largest", builtin("required", builtin("at", list, literal(0))), list),
    );
  }
  const numbers = node.arguments.map((argument) => operand(scope, argument));
  const pick = (left: Code, right: Code): Code => builtin(isLeast ? "min" : "max", left, right);
  return numbers.length > 1 ? numbers.reduce(pick) : scope.bind(numbers[0]!, "number", (only) => pick(only, only));
}

export function numberMethod(
  scope: Scope,
  node: ts.CallExpression,
  callee: ts.PropertyAccessExpression,
  receiver: Code,
): Code {
  const method = callee.name.text;
  const [first] = node.arguments;
  // It must be a number, as a method of undefined would throw.
  const number = builtin("number", receiver);
  if (method === "toFixed") return builtin("toFixed", receiver, first ? operand(scope, first) : literal(0));
  if (method === "valueOf") return number;
  if (method === "toString" && (!first || isTen(scope, first)))
    return builtin(textConversion(scope, callee.expression), number);
  return scope.refuse(
    callee.name,
    `${method} cannot be compiled${method === "toString" ? " with a radix" : ""}.`,
    "A number has toString() and toFixed().",
  );
}

export function primitiveAsText(scope: Scope, node: ts.Expression): Code {
  return builtin(textConversion(scope, node), expression(scope, node));
}

function textConversion(scope: Scope, node: ts.Expression): Builtin {
  return isWhole(scope, node) ? "toText" : "anyToText";
}
