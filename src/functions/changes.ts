import { ts } from "ts-morph";
import { declarationOf } from "../program/program.js";
import { functionBehind, unwrap, wrapped } from "./functions.js";
import { descendantsOf } from "./jumps.js";
import type { Unit } from "./scope.js";

const MUTATORS = new Set("push pop shift unshift splice sort reverse fill copyWithin add delete clear set".split(" "));
const DATE_SETTER = /^set(UTC)?(Time|FullYear|Month|Date|Hours|Minutes|Seconds|Milliseconds)$/;
const CHANGING = /^(Date\.now|Math\.random|(new )?Date\(\)|new Date$|process\.|globalThis\.|performance\.|crypto\.)/;

/** The code that writes to a constant, or that makes its value depend on when or where it was built. */
export function changeOf(unit: Unit, declaration: ts.Declaration, seen = new Set<ts.Node>()): ts.Node | undefined {
  if (seen.has(declaration) || !unit.isOwn(declaration)) return undefined;
  seen.add(declaration);
  const isOutside = !ts.findAncestor(declaration.parent, ts.isFunctionLike) || unit.closure.has(declaration);
  const write = isOutside ? writesOf(unit).get(declaration) : undefined;
  const search = (node: ts.Node): ts.Node | undefined => {
    if (ts.isTypeNode(node)) return undefined;
    if (
      (ts.isCallExpression(node) || ts.isNewExpression(node) || ts.isPropertyAccessExpression(node)) &&
      CHANGING.test(node.getText())
    )
      return node;
    const used = ts.isIdentifier(node) ? declarationOf(unit.checker, node) : undefined;
    const isValue =
      used && [ts.isVariableDeclaration, ts.isBindingElement, ts.isFunctionDeclaration].some((is) => is(used));
    return isValue || (used && ts.isParameter(used) && follows)
      ? changeOf(unit, used, seen)
      : node.forEachChild(search);
  };
  const [first] = seen;
  const follows = unit.closure.has(first!);
  const whole = ts.isBindingElement(declaration) ? ts.walkUpBindingElementsAndPatterns(declaration) : declaration;
  return (
    write ??
    [whole, ...(follows ? originsOf(unit, whole) : [])].reduce<ts.Node | undefined>(
      (found, node) => found ?? search(node),
      undefined,
    )
  );
}

/** The code that gives a parameter, or the variable of a loop, its values. */
function originsOf(unit: Unit, local: ts.Node): readonly ts.Node[] {
  if (ts.isVariableDeclaration(local) && ts.isForOfStatement(local.parent.parent))
    return [local.parent.parent.expression];
  if (!ts.isParameter(local)) return [];
  const { parent } = wrapped(local.parent);
  if (ts.isCallExpression(parent)) return [parent.expression];
  const position = local.parent.parameters.indexOf(local);
  return unit.program.sources
    .flatMap((source) => descendantsOf(source).filter(ts.isCallExpression))
    .filter((call) => functionBehind(unit, call.expression) === local.parent)
    .flatMap(({ arguments: args }) =>
      local.dotDotDotToken || args.some(ts.isSpreadElement) ? args : (args[position] ?? []),
    );
}

const writesByUnit = new WeakMap<Unit, Map<ts.Node, ts.Node>>();

/** For each variable that any of the policy's files writes to or into, one such write. */
export function writesOf(unit: Unit): Map<ts.Node, ts.Node> {
  let writes = writesByUnit.get(unit);
  if (writes) return writes;
  writesByUnit.set(unit, (writes = new Map()));
  const mark = (target: ts.Expression | undefined, write: ts.Node): void => {
    const declaration = variableAt(unit, target);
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

/** The variable that a node writes to or into. */
export function variableWritten(unit: Unit, node: ts.Node): ts.Declaration | undefined {
  return variableAt(unit, targetOf(node));
}

function variableAt(unit: Unit, given: ts.Expression | undefined): ts.Declaration | undefined {
  const target = given && unwrap(given);
  if (!target || ts.isIdentifier(target)) return target && declarationOf(unit.checker, target);
  const isPart = ts.isPropertyAccessExpression(target) || ts.isElementAccessExpression(target);
  return isPart ? variableAt(unit, target.expression) : undefined;
}

/** What a node changes, if it changes anything. */
export function targetOf(node: ts.Node): ts.Expression | undefined {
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
  const { text: method } = node.expression.name;
  // At the top of a file, that is how a Date is put together.
  const setsDate = DATE_SETTER.test(method) && ts.findAncestor(node, ts.isFunctionLike);
  return MUTATORS.has(method) || setsDate ? node.expression.expression : undefined;
}
