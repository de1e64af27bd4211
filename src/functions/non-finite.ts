import { ts } from "ts-morph";
import { declarationOf } from "../program/program.js";
import { isGlobal } from "./functions.js";
import type { Scope } from "./scope.js";

// Compiled code has no NaN and no Infinity. These find where something else can stand in for one, and not be seen.

const { SyntaxKind } = ts;

/** What each says of NaN. */
const TESTS: ReadonlyMap<string, boolean> = new Map([
  ["isNaN", true],
  ["Number.isNaN", true],
  ["isFinite", false],
  ["Number.isFinite", false],
  ["Number.isInteger", false],
  ["Number.isSafeInteger", false],
]);
const READERS = /^(Number|(Number\.)?parse(Int|Float))$/;

/** The name of one of JavaScript's own functions, if this calls one. */
function globalCalled({ unit }: Scope, node: ts.Node): string | undefined {
  if (!ts.isCallExpression(node)) return undefined;
  const callee = node.expression;
  return isGlobal(unit, ts.isPropertyAccessExpression(callee) ? callee.expression : callee)
    ? callee.getText()
    : undefined;
}

/** The node, or if a local const holds it, every mention of that name. Undefined if it is bound in another way. */
function usesOf(node: ts.Expression): ts.Node[] | undefined {
  const { parent } = node;
  if (!ts.isVariableDeclaration(parent)) return [node];
  const { name } = parent;
  if (!ts.isIdentifier(name) || !(ts.getCombinedNodeFlags(parent) & ts.NodeFlags.Const)) return undefined;
  const block = parent.parent.parent.parent;
  if (!ts.isBlock(block)) return undefined;
  const mentions: ts.Node[] = [];
  const visit = (inner: ts.Node): void => {
    const isKey = ts.isPropertyAccessExpression(inner.parent) && inner.parent.name === inner;
    if (ts.isIdentifier(inner) && inner !== name && inner.text === name.text && !isKey) mentions.push(inner);
    inner.forEachChild(visit);
  };
  visit(block);
  return mentions;
}

/** Whether nothing is done with the value but to order it against another. */
export function isOnlyOrdered(node: ts.Expression): boolean {
  const isOrdered = ({ parent }: ts.Node): boolean =>
    ts.isBinaryExpression(parent) && /^[<>]=?$/.test(parent.operatorToken.getText());
  return usesOf(node)?.every(isOrdered) ?? false;
}

/** Whether the value, were it NaN, would meet only a test for that, or `||`. Then undefined can stand in for NaN. */
export function isTestedForNaN(scope: Scope, node: ts.Expression): boolean {
  const uses = usesOf(node);
  if (!uses) return false;
  const verdictOnNaN = (test: ts.Node): boolean | undefined => {
    const [argument] = ts.isCallExpression(test) ? test.arguments : [];
    const isOfValue = argument && uses.includes(argument) && readerBehind(scope, argument) === node;
    return isOfValue ? TESTS.get(globalCalled(scope, test) ?? "") : undefined;
  };
  const rulesOutNaN = (test: ts.Node, outcome: boolean): boolean => {
    if (ts.isParenthesizedExpression(test)) return rulesOutNaN(test.expression, outcome);
    if (ts.isPrefixUnaryExpression(test) && test.operator === SyntaxKind.ExclamationToken)
      return rulesOutNaN(test.operand, !outcome);
    if (isJoinedBy(test, outcome ? "&&" : "||"))
      return rulesOutNaN(test.left, outcome) || rulesOutNaN(test.right, outcome);
    return verdictOnNaN(test) === !outcome;
  };
  return uses.every(
    (use) =>
      verdictOnNaN(use.parent) !== undefined ||
      (isJoinedBy(use.parent, "||") && use.parent.left === use) ||
      testsPassed(use).some(([test, outcome]) => rulesOutNaN(test, outcome)),
  );
}

/** The call such as `Number(text)` that this is, or that this const holds. */
export function readerBehind(scope: Scope, node: ts.Expression): ts.Expression | undefined {
  const declaration = ts.isIdentifier(node) ? declarationOf(scope.unit.checker, node) : undefined;
  const isConst =
    declaration && ts.isVariableDeclaration(declaration) && ts.getCombinedNodeFlags(declaration) & ts.NodeFlags.Const;
  const value = isConst ? declaration.initializer : node;
  if (!value) return undefined;
  const isPlus = ts.isPrefixUnaryExpression(value) && value.operator === SyntaxKind.PlusToken;
  return isPlus || READERS.test(globalCalled(scope, value) ?? "") ? value : undefined;
}

function isJoinedBy(node: ts.Node, operator: string): node is ts.BinaryExpression {
  return ts.isBinaryExpression(node) && node.operatorToken.getText() === operator;
}

/** Tests that have surely had these outcomes whenever the node is reached. */
function testsPassed(node: ts.Node): (readonly [test: ts.Node, outcome: boolean])[] {
  const { parent } = node;
  // A declared function can be called from above where it stands.
  if (ts.isSourceFile(node) || ts.isFunctionDeclaration(node)) return [];
  const passed = testsPassed(parent);
  if (ts.isBinaryExpression(parent) && parent.right === node && /^(&&|\|\|)$/.test(parent.operatorToken.getText()))
    passed.push([parent.left, parent.operatorToken.getText() === "&&"]);
  if (ts.isConditionalExpression(parent) && parent.condition !== node)
    passed.push([parent.condition, parent.whenTrue === node]);
  if (ts.isIfStatement(parent) && parent.expression !== node)
    passed.push([parent.expression, parent.thenStatement === node]);
  for (const earlier of ts.isBlock(parent) ? parent.statements : []) {
    if (earlier === node) break;
    if (ts.isIfStatement(earlier) && leaves(earlier.thenStatement)) passed.push([earlier.expression, false]);
  }
  return passed;
}

function leaves(statement: ts.Statement): boolean {
  if (ts.isBlock(statement)) return statement.statements.some(leaves);
  return ts.isReturnStatement(statement) || (ts.isBreakOrContinueStatement(statement) && !statement.label);
}
