import { ts } from "ts-morph";
import type { Code } from "../model/code.js";
import { spanOf } from "../program/program.js";
import { record } from "./access.js";
import { isNumeric, numeric } from "./dates.js";
import { expression } from "./expressions.js";
import { isGlobal } from "./functions.js";
import { FOLDS, noted } from "./loops/folds.js";
import { asText, joinText } from "./literals.js";
import { arithmetic, plus, signed } from "./numbers.js";
import { builtin, choose, isAtom, list, literal, negate, type Scope } from "./scope.js";
import { isOnly, NULLISH, PRIMITIVE, sortsOf } from "./sorts.js";

export function binary(scope: Scope, node: ts.BinaryExpression): Code {
  return operation(scope, node, node.operatorToken.getText());
}

/** `operator` is that of the node, or for an assignment such as `+=` the one that it applies. */
export function operation(scope: Scope, node: ts.BinaryExpression, operator: string): Code {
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
      const code = isAtom(fallback)
        ? builtin("coalesce", value, fallback)
        : scope.bind(value, "value", (given) => choose(node, builtin("nullish", given), fallback, given));
      return noted(code, { fold: FOLDS.present, start: value, parts: list(fallback) });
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
    case "instanceof":
      return instanceOf(scope, node);
    case "in":
      return builtin("has", record(scope, right), asText(scope, left));
  }
  if (operator === "+" && isOnly(scope, node, "string")) return joinText([asText(scope, left), asText(scope, right)]);
  if (operator === "+" && sortsOf(scope, node).has("any")) return sumOrText(scope, node);
  return arithmetic(scope, node, operator);
}

export function prefix(scope: Scope, node: ts.PrefixUnaryExpression): Code {
  if (node.operator === ts.SyntaxKind.ExclamationToken) return negate(expression(scope, node.operand));
  return signed(scope, node);
}

/** With `any` on a side, only the values can tell which `+` is meant. */
function sumOrText(scope: Scope, node: ts.BinaryExpression): Code {
  const [start, part] = [node.left, node.right].map((side) => expression(scope, side)) as [Code, Code];
  const code = scope.bind(start, "left", (left) =>
    scope.bind(part, "right", (right) => {
      const [isText, isOtherText] = [left, right].map((side) => builtin("isKind", side, literal("string"))) as [
        Code,
        Code,
      ];
      const text = joinText([left, right].map((side) => builtin("anyToText", side)));
      return choose(node, { kind: "or", left: isText, right: isOtherText }, text, plus(left, right));
    }),
  );
  return noted(code, { fold: FOLDS.sum, start, parts: list(part) });
}

const CLASSES = { Date: "date", Set: "set", Map: "map", Array: "array" };

function instanceOf(scope: Scope, { left, right }: ts.BinaryExpression): Code {
  const [, kind] = Object.entries(CLASSES).find(([name]) => isGlobal(scope.unit, right, name)) ?? [];
  return kind
    ? builtin("isKind", expression(scope, left), literal(kind))
    : scope.refuse(right, "An input has no class but Date, Set, Map and Array.", "Tell objects apart by a tag field.");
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
      sides.every((side) => isOnly(scope, side, sort, "any", ...(side === node.left ? NULLISH : []))),
    )
  ) {
    return scope.refuse(node, "== converts between types here.", "Use ===, or == null.");
  }
  if (sides.some((side) => isOnly(scope, side, ...PRIMITIVE, "any", "bigint")))
    return builtin(loose ? "looselyEqual" : "equal", left, right);
  return scope.refuse(
    node,
    "=== on objects or arrays compares identity, which JSON does not have.",
    "Compare their fields, or use length and every. For Dates, compare getTime().",
  );
}

function comparison(scope: Scope, node: ts.BinaryExpression, operator: string): Code {
  const sides = operator.startsWith("<") ? [node.left, node.right] : [node.right, node.left];
  const orEqual = operator.endsWith("=");
  const ofNumbers = (...both: Code[]): Code => builtin(orEqual ? "lessOrEqual" : "less", ...both);
  const ofTexts = (low: Code, high: Code): Code =>
    orEqual ? negate(builtin("textLess", high, low)) : builtin("textLess", low, high);
  const [mayBeNumbers, mayBeTexts] = [
    sides.every((side) => isNumeric(scope, side)),
    sides.every((side) => isOnly(scope, side, "string", "any")),
  ];
  if (mayBeNumbers && !mayBeTexts) return ofNumbers(...sides.map((side) => numeric(scope, side)));
  const [first, second] = sides.map((side) => expression(scope, side)) as [Code, Code];
  if (mayBeTexts && !mayBeNumbers) return ofTexts(first, second);
  if (mayBeTexts) {
    return scope.bind(first, "low", (low) =>
      scope.bind(second, "high", (high) => {
        const asNumbers = ofNumbers(builtin("numeric", low), builtin("numeric", high));
        return choose(node, builtin("isKind", low, literal("string")), ofTexts(low, high), asNumbers);
      }),
    );
  }
  return scope.refuse(
    node,
    "Only two numbers, two Dates or two strings can be ordered.",
    "Narrow both sides first. For a time in text, write new Date(text).",
  );
}
