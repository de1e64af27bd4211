/** Compiled code has values and no references, so a change in place is right only if no other name could see it. */

import { ts } from "ts-morph";
import { declarationOf } from "../program/program.js";
import { targetOf, variableWritten } from "./changes.js";
import { functionBehind, isGlobal, parametersOf, unwrap, wrapped } from "./functions.js";
import { descendantsOf, isInside } from "./jumps.js";
import type { Unit } from "./scope.js";
import type { Variable } from "./variables.js";

const MAKE_NEW = new Set(
  "filter map flatMap flat slice concat split keys values entries from fromEntries toSorted toReversed".split(" "),
);

/** Whether nothing else can hold the value. */
export function isNew(unit: Unit, given: ts.Expression): boolean {
  const node = unwrap(given);
  if (ts.isConditionalExpression(node)) return isNew(unit, node.whenTrue) && isNew(unit, node.whenFalse);
  if (ts.isArrayLiteralExpression(node) || ts.isObjectLiteralExpression(node) || ts.isNewExpression(node)) return true;
  const callee = ts.isCallExpression(node) && node.expression;
  if (!callee || !ts.isPropertyAccessExpression(callee) || functionBehind(unit, callee)) return false;
  return ["sort", "reverse"].includes(callee.name.text)
    ? isNew(unit, callee.expression)
    : MAKE_NEW.has(callee.name.text);
}

/** The call of this method to which a function is given, where it is written. */
function callTaking(callback: ts.Node, method?: string): ts.CallExpression | undefined {
  const { parent } = wrapped(callback);
  const isTaken =
    ts.isCallExpression(parent) &&
    ts.isPropertyAccessExpression(parent.expression) &&
    (method ?? parent.expression.name.text) === parent.expression.name.text;
  return isTaken ? parent : undefined;
}

/** The callback of `forEach` is compiled as a loop's body, and so is no function of its own. */
export function isOwnedHere(changed: Variable, write: ts.Node): boolean {
  const home = ts.findAncestor(changed, ts.isFunctionLike);
  return (
    home ===
    ts.findAncestor(write, (outer) => outer === home || (ts.isFunctionLike(outer) && !callTaking(outer, "forEach")))
  );
}

/** Why another name may hold the variable's value while it is changed in place, if one may. */
export function sharingOf(unit: Unit, changed: Variable): string | undefined {
  const home = ts.findAncestor(changed, ts.isFunctionLike)!;
  const writes = descendantsOf(home).filter((node) => variableWritten(unit, node) === changed);
  const isAssignment = (write: ts.Node): write is ts.BinaryExpression =>
    ts.isBinaryExpression(write) && ts.isIdentifier(unwrap(write.left));
  const values = [firstValueOf(changed), ...writes.filter(isAssignment).map(({ right }) => right)];
  if (!values.every((value) => value && isNew(unit, value)))
    return "it may hold a value that this function did not make";

  const changes = writes.filter((write) => !isAssignment(write));
  const mayBeFollowed = (use: ts.Node): boolean => {
    const around = ts.findAncestor(use, (outer) => outer === home || (ts.isFunctionLike(outer) && !callTaking(outer)));
    if (around !== home) return true;
    const exit = ts.findAncestor(use, (outer) => ts.isReturnStatement(outer) || ts.isFunctionLike(outer));
    if (ts.isReturnStatement(exit!) && ts.findAncestor(exit, ts.isFunctionLike) === home) return false;
    const repeats = (change: ts.Node) => (outer: ts.Node) =>
      (ts.isIterationStatement(outer, false) || ts.isFunctionLike(outer)) &&
      isInside(change, outer) &&
      !isInside(changed, outer);
    return changes.some((change) => change.end > use.pos || ts.findAncestor(use, repeats(change)));
  };
  const kept = usesOf(unit, changed).find((use) => !isOnlyLookedAt(unit, use) && mayBeFollowed(use));
  return kept && `\`${wrapped(kept).parent.getText().slice(0, 60)}\` may keep it under another name`;
}

export function usesOf(unit: Unit, local: Variable): ts.Node[] {
  return descendantsOf(ts.findAncestor(local, ts.isFunctionLike)!).filter(
    (node) => ts.isIdentifier(node) && node !== local.name && declarationOf(unit.checker, node) === local,
  );
}

function firstValueOf(changed: Variable): ts.Expression | undefined {
  if (ts.isVariableDeclaration(changed)) return changed.initializer;
  const callback = changed.parent as ts.ArrowFunction;
  const isTotal = ts.isParameter(changed) && !changed.initializer && parametersOf(callback)[0] === changed;
  return isTotal ? callTaking(callback, "reduce")?.arguments[1] : undefined;
}

function isOnlyLookedAt(unit: Unit, use: ts.Node): boolean {
  const node = wrapped(use);
  const { parent } = node;
  if (targetOf(parent) === node || ts.isTypeQueryNode(parent) || isTested(node)) return true;
  if (ts.isPropertyAccessExpression(parent) || ts.isElementAccessExpression(parent)) return parent.expression === node;
  if (ts.isBinaryExpression(parent)) return parent.operatorToken.kind === ts.SyntaxKind.InKeyword;
  if (ts.isCallExpression(parent) || ts.isNewExpression(parent)) {
    const { expression: callee } = parent;
    return isTested(parent) || isGlobal(unit, ts.isPropertyAccessExpression(callee) ? callee.expression : callee);
  }
  return [ts.isSpreadElement, ts.isSpreadAssignment, ts.isForOfStatement].some((is) => is(parent));
}

function isTested(given: ts.Node): boolean {
  const node = wrapped(given);
  const { parent } = node;
  if (ts.isBinaryExpression(parent) && ["&&", "||"].includes(parent.operatorToken.getText())) return isTested(parent);
  return (
    ts.isIfStatement(parent) ||
    ts.isPrefixUnaryExpression(parent) ||
    (ts.isConditionalExpression(parent) && parent.condition === node)
  );
}
