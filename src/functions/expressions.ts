import { ts } from "ts-morph";
import type { Code } from "../model/code.js";
import { textProblem } from "../model/json.js";
import { declarationOf } from "../program/program.js";
import { elementAccess, inOptionalChain, propertyAccess } from "./access.js";
import { call } from "./calls.js";
import { captured, FINITE } from "./captured.js";
import { targetOf } from "./changes.js";
import { newCollection } from "./collections.js";
import { newDate } from "./dates.js";
import { isFunctionNode, isGlobal, unwrap } from "./functions.js";
import { arrayOf, objectLiteral, template } from "./literals.js";
import { binary, prefix } from "./operators.js";
import { builtin, choose, literal, type Scope, UNDEFINED } from "./scope.js";
import { sortsOf } from "./sorts.js";

const { SyntaxKind } = ts;

export function expression(scope: Scope, given: ts.Expression): Code {
  const node = unwrap(given);
  return scope.lookUp(node) ?? inOptionalChain(scope, node, () => compile(scope, node));
}

function compile(scope: Scope, node: ts.Expression): Code {
  if (ts.isStringLiteralLike(node)) return text(scope, node);
  if (ts.isNumericLiteral(node)) {
    return Number.isFinite(Number(node.text))
      ? literal(Number(node.text))
      : scope.refuse(node, "JSON has no infinite number.", FINITE);
  }
  if (node.kind === SyntaxKind.TrueKeyword || node.kind === SyntaxKind.FalseKeyword)
    return literal(node.kind === SyntaxKind.TrueKeyword);
  if (node.kind === SyntaxKind.NullKeyword) return literal(null);
  if (ts.isIdentifier(node)) return identifier(scope, node);
  if (ts.isPropertyAccessExpression(node)) return propertyAccess(scope, node);
  if (ts.isElementAccessExpression(node)) return elementAccess(scope, node);
  if (ts.isCallExpression(node)) return call(scope, node);
  if (targetOf(node))
    return scope.refuse(node, "A change cannot be part of an expression.", "Make it a statement of its own.");
  if (ts.isBinaryExpression(node)) return binary(scope, node);
  if (ts.isPrefixUnaryExpression(node)) return prefix(scope, node);
  if (ts.isTypeOfExpression(node)) return builtin("typeOf", expression(scope, node.expression));
  if (ts.isConditionalExpression(node)) {
    return choose(
      node,
      expression(scope, node.condition),
      expression(scope, node.whenTrue),
      expression(scope, node.whenFalse),
    );
  }
  if (ts.isTemplateExpression(node)) return template(scope, node);
  if (ts.isArrayLiteralExpression(node)) return arrayOf(scope, node.elements);
  if (ts.isObjectLiteralExpression(node)) return objectLiteral(scope, node);
  if (ts.isNewExpression(node)) {
    if (isGlobal(scope.unit, node.expression, "Date")) return newDate(scope, node);
    if (isGlobal(scope.unit, node.expression, "Set")) return newCollection(scope, node, "set");
    if (isGlobal(scope.unit, node.expression, "Map")) return newCollection(scope, node, "map");
  }
  return scope.refuse(node, ...reasonAgainst(node));
}

function reasonAgainst(node: ts.Expression): [message: string, hint: string] {
  if (ts.isBigIntLiteral(node)) return ["A bigint cannot be compiled.", "Use a number. Bit operators take 32 bits."];
  if (ts.isFunctionLike(node))
    return ["A function cannot be used as a value.", "Call it directly, or pass it to an array method."];
  if (ts.isRegularExpressionLiteral(node))
    return ["A regular expression can only be used with .test().", "Write /pattern/.test(text)."];
  if (ts.isNewExpression(node))
    return ["Only a Date, a Set or a Map can be made with new.", "Work the value out first, and pass it in the input."];
  return ["This kind of expression cannot be compiled.", "See the supported subset in the manual's page on rules."];
}

export function text(scope: Scope, node: ts.LiteralLikeNode): Code {
  return literal(wellFormed(scope, node, node.text));
}

/** Text from the source, which Rego can hold only if it is well-formed. */
export function wellFormed(scope: Scope, node: ts.Node, written: string): string {
  const problem = textProblem(written);
  if (problem) scope.refuse(node, problem.message, "Write the whole character.");
  return written;
}

export function identifier(scope: Scope, node: ts.Node): Code {
  const declaration = declarationOf(scope.unit.checker, node);
  if (!declaration && node.getText() === "undefined") return UNDEFINED;
  if (["Infinity", "NaN"].some((name) => isGlobal(scope.unit, node, name)))
    return scope.refuse(node, `JSON has no ${node.getText()}.`, FINITE);
  if (declaration && isFunctionValue(scope, node, declaration)) {
    return scope.refuse(
      node,
      "A function cannot be used as a value.",
      "Call it directly, or pass it to an array method.",
    );
  }
  return declaration
    ? (scope.lookUp(declaration) ?? captured(scope.unit, node, declaration))
    : scope.refuse(node, `${node.getText()} is not a value that a rule can read.`, "Pass it in the input.");
}

/** A parameter that is a function is refused where its type is read, or where one is passed. */
function isFunctionValue(scope: Scope, node: ts.Node, declaration: ts.Declaration): boolean {
  const value = ts.isVariableDeclaration(declaration) && declaration.initializer && unwrap(declaration.initializer);
  if (value && isFunctionNode(value)) return true;
  return !scope.lookUp(declaration) && sortsOf(scope, node).has("function");
}
