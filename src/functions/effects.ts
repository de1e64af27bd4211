/** Expressions that stand as statements. Only here may a variable change. */

import { ts } from "ts-morph";
import type { Code } from "../model/code.js";
import { declarationOf } from "../program/program.js";
import { sorted } from "./sorting.js";
import { branching } from "./blocks.js";
import { targetOf, variableWritten } from "./changes.js";
import { without } from "./collections.js";
import { expression } from "./expressions.js";
import { functionBehind, unwrap } from "./functions.js";
import type { Next } from "./jumps.js";
import { arrayOf, asText } from "./literals.js";
import { FOLDS, grown } from "./loops/folds.js";
import { forEach } from "./loops/callbacks.js";
import { negated, plus } from "./numbers.js";
import { operation } from "./operators.js";
import { isOwnedHere, sharingOf } from "./ownership.js";
import { builtin, choose, list, literal, type Scope, UNDEFINED } from "./scope.js";
import { boxKindOf, isOnly } from "./sorts.js";
import { assign, type Variable } from "./variables.js";

export function effect(scope: Scope, given: ts.Expression, rest: Next): Code {
  const node = unwrap(given);
  const operator = ts.isBinaryExpression(node) && node.operatorToken.getText();
  if (ts.isBinaryExpression(node) && (operator === "&&" || operator === "||")) {
    const [then, otherwise] = operator === "&&" ? [node.right, undefined] : [undefined, node.right];
    return either(scope, node, node.left, then, otherwise, rest);
  }
  if (ts.isConditionalExpression(node)) return either(scope, node, node.condition, node.whenTrue, node.whenFalse, rest);
  const isOwnCall = ts.isCallExpression(node) && functionBehind(scope.unit, node.expression) !== undefined;
  if (!isOwnCall && targetOf(node)) return write(scope, node, rest);
  if (!isOwnCall && ts.isCallExpression(node) && methodOf(node) === "forEach") return forEach(scope, node, rest);
  // It may throw, as a helper that asserts does.
  return scope.bind(expression(scope, node), "unread", rest);
}

function either(
  scope: Scope,
  node: ts.Node,
  test: ts.Expression,
  then: ts.Expression | undefined,
  otherwise: ts.Expression | undefined,
  rest: Next,
): Code {
  const compile = (end: Next): Code => {
    const branch = (taken?: ts.Expression): Code => (taken ? effect(scope, taken, end) : end());
    return choose(node, expression(scope, test), branch(then), branch(otherwise));
  };
  return branching(scope, node, compile, rest);
}

function methodOf({ expression: callee }: ts.CallExpression): string | undefined {
  return ts.isPropertyAccessExpression(callee) ? callee.name.text : undefined;
}

function write(scope: Scope, node: ts.Expression, rest: Next): Code {
  const refuse = (at: ts.Node, message: string, hint: string): Code => {
    scope.refuse(at, message, hint);
    return rest();
  };
  const changed = variableWritten(scope.unit, node) as Variable | undefined;
  if (!changed)
    return refuse(
      node,
      "Only a variable can be changed here.",
      "Declare a new const with the changed value. To group a list, filter it for each key.",
    );
  const name = changed.name.getText();
  if (!scope.lookUp(changed) || !isOwnedHere(changed, node)) {
    const hint = "Return the new value instead. In the place of a callback, write for…of.";
    return refuse(node, `${name} belongs to another function, so it cannot be changed here.`, hint);
  }
  const target = unwrap(targetOf(node)!);
  if (!ts.isCallExpression(node) && ts.isIdentifier(target))
    return assign(scope, changed, () => newValue(scope, node, target), rest);

  const sharing = sharingOf(scope.unit, changed);
  if (sharing) {
    const hint = `Make ${name} a let, and give it a changed copy: ${name} = [...${name}, item], or { ...${name}, key: value }.`;
    return refuse(node, `${name} cannot be changed in place, because ${sharing}.`, hint);
  }
  const isItself = (part: ts.Expression): boolean =>
    ts.isIdentifier(unwrap(part)) && declarationOf(scope.unit.checker, unwrap(part)) === changed;
  if (ts.isCallExpression(node) && isItself(target) && !ts.isOptionalChain(node))
    return assign(scope, changed, () => afterMethod(scope, node), rest);
  const isField = ts.isPropertyAccessExpression(target) || ts.isElementAccessExpression(target);
  if (
    !ts.isCallExpression(node) &&
    isField &&
    isItself(target.expression) &&
    isOnly(scope, target.expression, "object")
  )
    return assign(scope, changed, () => afterField(scope, node, target), rest);
  return refuse(
    node,
    `Only ${name} itself, or a field of an object, can be changed.`,
    "Build the part in a variable of its own. For a list, use push or map.",
  );
}

function newValue(scope: Scope, node: ts.Expression, target: ts.Expression): Code {
  if (ts.isBinaryExpression(node)) {
    const operator = node.operatorToken.getText().slice(0, -1);
    return operator === "" ? expression(scope, node.right) : operation(scope, node, operator);
  }
  const isUp = (node as ts.PostfixUnaryExpression).operator === ts.SyntaxKind.PlusPlusToken;
  return plus(expression(scope, target), isUp ? literal(1) : negated(literal(1)));
}

function afterField(
  scope: Scope,
  node: ts.Expression,
  target: ts.PropertyAccessExpression | ts.ElementAccessExpression,
): Code {
  const object = expression(scope, target.expression);
  const key = ts.isPropertyAccessExpression(target)
    ? literal(target.name.text)
    : asText(scope, target.argumentExpression);
  if (ts.isDeleteExpression(node)) return builtin("without", object, list(key));
  const isLogical = ts.isBinaryExpression(node) && ["||=", "&&=", "??="].includes(node.operatorToken.getText());
  if (isLogical) return scope.refuse(node, "This may or may not add the key.", "Write it as an if.");
  return grown(scope, FOLDS.fields, object, list(list(key, newValue(scope, node, target))));
}

function afterMethod(scope: Scope, node: ts.CallExpression): Code {
  const callee = node.expression as ts.PropertyAccessExpression;
  const method = callee.name.text;
  const old = expression(scope, callee.expression);
  const args = (): Code => arrayOf(scope, node.arguments);
  const takes = (count: number): boolean => node.arguments.length === count && !node.arguments.some(ts.isSpreadElement);
  if (isOnly(scope, callee.expression, "array")) {
    if (method === "push") return grown(scope, FOLDS.items, old, args());
    if (method === "unshift") return builtin("concat", args(), old);
    if (method === "pop" && takes(0)) return builtin("slice", old, literal(0), literal(-1));
    if (method === "shift" && takes(0)) return builtin("slice", old, literal(1), UNDEFINED);
    if (method === "reverse" && takes(0)) return builtin("reverse", old);
    if (method === "sort") return sorted(scope, node, callee, old);
  }
  const kind = boxKindOf(scope, callee.expression);
  if (kind === "set" && method === "add" && takes(1)) return grown(scope, FOLDS.members, old, args());
  if (kind === "map" && method === "set" && takes(2)) return grown(scope, FOLDS.entries, old, list(args()));
  if (kind && kind !== "date" && method === "delete" && takes(1))
    return without(scope, kind, old, expression(scope, node.arguments[0]!));
  return scope.refuse(
    callee.name,
    `${method} cannot be compiled.`,
    kind === "date"
      ? "Make a new Date, as in new Date(date.getTime() + 86_400_000)."
      : "Make a new value with filter, slice or a spread.",
  );
}
