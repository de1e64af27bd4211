import { ts } from "ts-morph";
import { declarationOf } from "../program/program.js";
import type { Unit } from "./scope.js";

const MUTATORS = new Set("push pop shift unshift splice sort reverse fill copyWithin add delete clear set".split(" "));
const CHANGING = /^(Date\.now|Math\.random|(new )?Date\(\)|new Date$|process\.|globalThis\.|performance\.|crypto\.)/;

/** The code that writes to a constant, or that makes its value depend on when or where it was built. */
export function changeOf(unit: Unit, declaration: ts.Declaration, seen = new Set<ts.Node>()): ts.Node | undefined {
  if (seen.has(declaration) || !unit.isOwn(declaration)) return undefined;
  seen.add(declaration);
  const isTopLevel = !ts.findAncestor(declaration.parent, ts.isFunctionLike);
  const write = isTopLevel ? writesOf(unit).get(declaration) : undefined;
  const search = (node: ts.Node): ts.Node | undefined => {
    if (ts.isTypeNode(node)) return undefined;
    if (
      (ts.isCallExpression(node) || ts.isNewExpression(node) || ts.isPropertyAccessExpression(node)) &&
      CHANGING.test(node.getText())
    )
      return node;
    const used = ts.isIdentifier(node) ? declarationOf(unit.checker, node) : undefined;
    const isValue =
      used && (ts.isVariableDeclaration(used) || ts.isBindingElement(used) || ts.isFunctionDeclaration(used));
    return isValue ? changeOf(unit, used, seen) : node.forEachChild(search);
  };
  return (
    write ??
    search(
      ts.isBindingElement(declaration)
        ? (ts.findAncestor(declaration, ts.isVariableDeclaration) ?? declaration)
        : declaration,
    )
  );
}

const writesByUnit = new WeakMap<Unit, Map<ts.Node, ts.Node>>();

/** For each variable that any of the policy's files writes to or into, one such write. */
export function writesOf(unit: Unit): Map<ts.Node, ts.Node> {
  let writes = writesByUnit.get(unit);
  if (writes) return writes;
  writesByUnit.set(unit, (writes = new Map()));
  const mark = (target: ts.Node | undefined, write: ts.Node): void => {
    while (
      target &&
      (ts.isPropertyAccessExpression(target) ||
        ts.isElementAccessExpression(target) ||
        ts.isNonNullExpression(target) ||
        ts.isParenthesizedExpression(target) ||
        ts.isAsExpression(target))
    ) {
      target = target.expression;
    }
    const declaration = target && ts.isIdentifier(target) ? declarationOf(unit.checker, target) : undefined;
    if (!declaration || writes.has(declaration)) return;
    writes.set(declaration, write);
    // Writing into an alias writes into what it stands for.
    if (ts.isVariableDeclaration(declaration) && declaration.parent.flags & ts.NodeFlags.Const)
      mark(declaration.initializer, write);
  };
  const visit = (node: ts.Node): void => {
    mark(targetOf(node), node);
    node.forEachChild(visit);
  };
  unit.program.sources.forEach(visit);
  return writes;
}

function targetOf(node: ts.Node): ts.Node | undefined {
  const { FirstAssignment, LastAssignment, PlusPlusToken, MinusMinusToken } = ts.SyntaxKind;
  if (ts.isBinaryExpression(node))
    return node.operatorToken.kind >= FirstAssignment && node.operatorToken.kind <= LastAssignment
      ? node.left
      : undefined;
  if (ts.isDeleteExpression(node)) return node.expression;
  if (ts.isPrefixUnaryExpression(node) || ts.isPostfixUnaryExpression(node)) {
    return node.operator === PlusPlusToken || node.operator === MinusMinusToken ? node.operand : undefined;
  }
  if (!ts.isCallExpression(node) || !ts.isPropertyAccessExpression(node.expression)) return undefined;
  if (/^Object\.(assign|defineProperty)$/.test(node.expression.getText())) return node.arguments[0];
  return MUTATORS.has(node.expression.name.text) ? node.expression.expression : undefined;
}
