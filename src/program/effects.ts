import { ts } from "ts-morph";
import { isAssignment } from "./places.js";
import { isType } from "./references.js";

const { StringLike, NumberLike, BigIntLike, BooleanLike, Null, Undefined } = ts.TypeFlags;
const PRIMITIVE = StringLike | NumberLike | BigIntLike | BooleanLike | Null | Undefined;

/** Methods that give the collection itself to nobody. */
const READS = new Set(
  "at concat entries get has includes indexOf join keys slice toReversed toSorted values".split(" "),
);
/** These give it to a callback, as its third argument. */
const VISITS = new Set("every filter find findIndex flatMap forEach map some".split(" "));
const COPIERS = /^(Object\.(keys|values|entries)|Array\.from|Set|Map)$/;
const WRITERS = /^(Object|Reflect)\.(assign|define|delete|set)/;
const PRINTERS = /^(JSON\.stringify|console\.\w+)$/;

/** Whether running a statement does more than give names to values. */
export function acts(statement: ts.Node): boolean {
  const queue = [statement];
  for (const node of queue) {
    if (ts.isCallLikeExpression(node) || isWrite(node) || ts.isThrowStatement(node)) return true;
    const isLater = ts.isFunctionLike(node) || (ts.isPropertyDeclaration(node) && !isStatic(node));
    if (!isLater && !isType(node)) node.forEachChild((child) => void queue.push(child));
  }
  return false;
}

/** Whether the code around a mention assigns to it, or to a part of it. */
export function isWritten(mention: ts.Node): boolean {
  let target = wholeAccess(mention);
  const call = target.parent;
  if (ts.isCallExpression(call) && call.arguments[0] === target && WRITERS.test(call.expression.getText())) return true;
  while (isInPattern(target)) target = target.parent;
  const { parent } = target;
  if (ts.isForOfStatement(parent) || ts.isForInStatement(parent)) return parent.initializer === target;
  return isWrite(parent) && (!ts.isBinaryExpression(parent) || parent.left === target);
}

/** False only where it is plain that nothing which could be changed is touched or handed on. */
export function mayChange(checker: ts.TypeChecker, mention: ts.Node): boolean {
  if (isWritten(mention)) return true;
  const value = wholeAccess(mention);
  const { parent } = value;
  const typeOf = (node: ts.Node): ts.Type => checker.getTypeAtLocation(node);
  if (ts.isCallExpression(parent) && parent.expression === value && ts.isPropertyAccessExpression(value)) {
    const [owner, { text }, [callback]] = [typeOf(value.expression), value.name, parent.arguments];
    const isBlind = callback && ts.isArrowFunction(callback) && callback.parameters.length < 3;
    const onlyReads = READS.has(text) || (VISITS.has(text) && isBlind);
    return !isPrimitive(owner) && !(onlyReads && isCollection(checker, owner) && isFlat(checker, owner));
  }
  if (isPrimitive(typeOf(value)) || ts.isJsxExpression(parent)) return false;
  if (ts.isBinaryExpression(parent) && parent.operatorToken.kind === ts.SyntaxKind.InKeyword) return false;
  const callee = ts.isCallExpression(parent) || ts.isNewExpression(parent) ? parent.expression.getText() : "";
  if (parent.getStart() !== value.getStart() && PRINTERS.test(callee)) return false;
  const isCopied =
    COPIERS.test(callee) ||
    (ts.isVariableDeclaration(parent) && !ts.isIdentifier(parent.name)) ||
    ts.isSpreadElement(parent) ||
    ts.isSpreadAssignment(parent) ||
    ts.isForOfStatement(parent);
  return !(isCopied && isFlat(checker, typeOf(value)));
}

function isStatic(member: ts.Declaration): boolean {
  return (ts.getCombinedModifierFlags(member) & ts.ModifierFlags.Static) !== 0;
}

function isWrite(node: ts.Node): boolean {
  if (!ts.isPrefixUnaryExpression(node) && !ts.isPostfixUnaryExpression(node))
    return isAssignment(node) || ts.isDeleteExpression(node);
  return node.operator === ts.SyntaxKind.PlusPlusToken || node.operator === ts.SyntaxKind.MinusMinusToken;
}

/** From `a` to `(a.b as C)[d]`. */
function wholeAccess(node: ts.Node): ts.Node {
  const { parent } = node;
  const goesOn =
    ts.isPropertyAccessExpression(parent) ||
    ts.isElementAccessExpression(parent) ||
    ts.isParenthesizedExpression(parent) ||
    ts.isNonNullExpression(parent) ||
    ts.isSatisfiesExpression(parent) ||
    ts.isAssertionExpression(parent);
  return goesOn && parent.expression === node ? wholeAccess(parent) : node;
}

function isInPattern({ parent }: ts.Node): boolean {
  return (
    ts.isArrayLiteralExpression(parent) ||
    ts.isObjectLiteralExpression(parent) ||
    ts.isObjectLiteralElement(parent) ||
    ts.isSpreadElement(parent)
  );
}

function isPrimitive(type: ts.Type): boolean {
  return type.isUnion() ? type.types.every(isPrimitive) : (type.flags & PRIMITIVE) !== 0;
}

function isCollection(checker: ts.TypeChecker, type: ts.Type): boolean {
  return checker.isArrayLikeType(type) || /^(Readonly)?(Set|Map)$/.test(type.getSymbol()?.name ?? "");
}

/** A copy of such a value shares nothing with it. */
function isFlat(checker: ts.TypeChecker, type: ts.Type): boolean {
  if (!(type.flags & ts.TypeFlags.Object)) return false;
  const parts = isCollection(checker, type)
    ? checker.getTypeArguments(type as ts.TypeReference)
    : [
        ...type.getProperties().map((property) => checker.getTypeOfSymbol(property)),
        ...checker.getIndexInfosOfType(type).map((index) => index.type),
      ];
  return parts.length > 0 && parts.every(isPrimitive);
}
