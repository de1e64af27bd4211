import { ts } from "ts-morph";
import type { Code } from "../model/code.js";
import { spanOf } from "../program/program.js";
import { record } from "./access.js";
import { expression } from "./expressions.js";
import { asText, joinText } from "./literals.js";
import { arithmetic, signed } from "./numbers.js";
import { builtin, choose, isAtom, negate, type Scope } from "./scope.js";
import { isOnly, NULLISH, PRIMITIVE } from "./sorts.js";

export function binary(scope: Scope, node: ts.BinaryExpression): Code {
  const operator = node.operatorToken.getText();
  const { left, right } = node;
  switch (operator) {
    case "&&":
    case "||":
      return {
        kind: operator === "&&" ? "and" : "or",
        left: expression(scope, left),
        right: expression(scope, right),
        at: spanOf(node),
      };
    case "??": {
      const [value, fallback] = [expression(scope, left), expression(scope, right)];
      if (isAtom(fallback)) return builtin("coalesce", value, fallback);
      return scope.bind(value, "value", (given) => choose(node, builtin("nullish", given), fallback, given));
    }
    case "===":
    case "==":
      return equality(scope, node, operator === "==");
    case "!==":
    case "!=":
      return negate(equality(scope, node, operator === "!="));
    case "<":
    case "<=":
    case ">":
    case ">=":
      return comparison(scope, node, operator);
    case "in":
      return builtin("has", record(scope, right), asText(scope, left));
  }
  if (operator === "+" && isOnly(scope, node, "string")) return joinText([asText(scope, left), asText(scope, right)]);
  if (operator.endsWith("=")) return scope.refuse(node, "An assignment cannot be compiled.", "Declare a new const.");
  return arithmetic(scope, node, operator);
}

export function prefix(scope: Scope, node: ts.PrefixUnaryExpression): Code {
  if (node.operator === ts.SyntaxKind.ExclamationToken) return negate(expression(scope, node.operand));
  return signed(scope, node);
}

function equality(scope: Scope, node: ts.BinaryExpression, loose: boolean): Code {
  const sides = [node.left, node.right];
  const [left, right] = sides.map((side) => expression(scope, side)) as [Code, Code];
  const isNothing = (code: Code): boolean =>
    code.kind === "undefined" || (code.kind === "literal" && code.value === null);
  if (loose && (isNothing(left) || isNothing(right))) return builtin("nullish", isNothing(left) ? right : left);
  if (
    loose &&
    !(["string", "number", "boolean"] as const).some((sort) =>
      sides.every((side) => isOnly(scope, side, sort, ...(side === node.left ? NULLISH : []))),
    )
  ) {
    return scope.refuse(node, "== converts between types here.", "Use ===, or == null.");
  }
  if (sides.some((side) => isOnly(scope, side, ...PRIMITIVE)))
    return builtin(loose ? "looselyEqual" : "equal", left, right);
  return scope.refuse(
    node,
    "=== on objects or arrays compares identity, which JSON does not have.",
    "Compare their fields, or use length and every.",
  );
}

function comparison(scope: Scope, node: ts.BinaryExpression, operator: string): Code {
  const sides = operator.startsWith("<") ? [node.left, node.right] : [node.right, node.left];
  const [low, high] = sides.map((side) => expression(scope, side)) as [Code, Code];
  const orEqual = operator.endsWith("=");
  if (sides.every((side) => isOnly(scope, side, "number"))) return builtin(orEqual ? "lessOrEqual" : "less", low, high);
  if (sides.every((side) => isOnly(scope, side, "string")))
    return orEqual ? negate(builtin("textLess", high, low)) : builtin("textLess", low, high);
  return scope.refuse(
    node,
    "Only two numbers, or two strings, can be ordered.",
    "Narrow both sides first. For times, compare instant(a) with instant(b).",
  );
}
