import { ts } from "ts-morph";
import { declarationOf } from "../program/program.js";
import type { Scope } from "./scope.js";
import { isOnly, markOf, membersOf, NULLISH, sortOf } from "./sorts.js";

const ALWAYS_WHOLE = ["&", "|", "^", "<<", ">>", ">>>", "**"];
const WHOLE_OF_WHOLES = ["+", "-", "*", "%", "??", "||", "&&"];
const GIVES_WHOLE = /^Math\.(floor|trunc|ceil|round|sign)$/;
const FINDS_POSITION = /^(indexOf|lastIndexOf|findIndex|findLastIndex)$/;
const PASSES_POSITION = /^(some|every|find|findIndex|filter|map|flatMap)$/;

/**
 * Whether a number is meant to be whole, so that the smaller Rego will do. That checks again, since a mark proves
 * nothing, and has no answer for a fraction. So when in doubt this says no.
 */
export function isWhole(scope: Scope, node: ts.Node, seen = new Set<ts.Node>()): boolean {
  const { checker } = scope.unit;
  const whole = (inner: ts.Node | undefined): boolean =>
    inner !== undefined && isWhole(scope, inner, new Set([...seen, node]));
  const isOfSequence = (access: ts.Node, names: RegExp): boolean =>
    ts.isPropertyAccessExpression(access) &&
    names.test(access.name.text) &&
    isOnly(scope, access.expression, "array", "string", ...NULLISH);
  if (seen.has(node)) return false;
  if (ts.isParenthesizedExpression(node)) return whole(node.expression);
  if (ts.isConditionalExpression(node)) return whole(node.whenTrue) && whole(node.whenFalse);
  if (ts.isPrefixUnaryExpression(node) && node.operator === ts.SyntaxKind.MinusToken)
    return isOnly(scope, node.operand, "number") && whole(node.operand);
  if (ts.isBinaryExpression(node)) {
    const operator = node.operatorToken.getText();
    if (ALWAYS_WHOLE.includes(operator)) return true;
    if (WHOLE_OF_WHOLES.includes(operator) && !isOnly(scope, node, "boolean", "string"))
      return [node.left, node.right].every((side) => !isOnly(scope, side, "class") && whole(side));
  }
  if (isOfSequence(node, /^length$/)) return true;
  if (ts.isCallExpression(node)) {
    const callee = node.expression.getText();
    if (/^Math\.(min|max|abs)$/.test(callee)) return node.arguments.every(whole);
    if (GIVES_WHOLE.test(callee) || isOfSequence(node.expression, FINDS_POSITION)) return true;
  }
  const declaration = ts.isIdentifier(node) ? declarationOf(checker, node) : undefined;
  if (declaration && ts.isParameter(declaration) && declaration.parent.parameters[1] === declaration) {
    const { parent: call } = declaration.parent;
    if (ts.isCallExpression(call) && isOfSequence(call.expression, PASSES_POSITION)) return true;
  }
  if (declaration && ts.isVariableDeclaration(declaration) && !declaration.type) {
    // With no type written, a variable has that of its first value, whatever it is given later.
    if (!(ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.Const)) return hasWholeType(scope, node, false);
    if (declaration.initializer) return whole(declaration.initializer);
  }
  return hasWholeType(scope, node, true);
}

function hasWholeType({ unit: { checker } }: Scope, node: ts.Node, isMarkBelieved: boolean): boolean {
  return membersOf(checker, checker.getTypeAtLocation(node)).every((type) => {
    if (type.isNumberLiteral()) return Number.isSafeInteger(type.value);
    const sort = sortOf(checker, type);
    return sort === "number" ? isMarkBelieved && markOf(checker, type) === "integer" : sort !== "unknown";
  });
}
