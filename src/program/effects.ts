import { ts } from "ts-morph";
import { isStandard, type Outside } from "./outside.js";
import { isAssignment } from "./places.js";
import { declarationOf, isType } from "./references.js";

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

const CHECKS = /^(assert|invariant|ok$)/;
const WAYS_TO_BUILT_INS = new Set(["__proto__", "constructor", "eval", "Function", "getPrototypeOf", "prototype"]);

/** Whether running a statement calls, assigns or throws. */
export function acts(statement: ts.Node): boolean {
  const loops = (node: ts.Node): boolean => ts.isForOfStatement(node) || ts.isForInStatement(node);
  return runAtOnce(statement).some(
    (node) => ts.isCallLikeExpression(node) || isWrite(node) || loops(node) || ts.isThrowStatement(node),
  );
}

/** Whether it plainly only gives names to literals, functions and other names. */
export function isInert(statement: ts.Node): boolean {
  if (ts.isImportDeclaration(statement) || ts.isExportDeclaration(statement) || isType(statement)) return true;
  const { SyntaxKind: Kind } = ts;
  const wrappers = [Kind.AsExpression, Kind.SatisfiesExpression, Kind.ParenthesizedExpression];
  const literals = [
    Kind.ArrayLiteralExpression,
    Kind.ObjectLiteralExpression,
    Kind.PropertyAssignment,
    Kind.ShorthandPropertyAssignment,
  ];
  const names = [
    Kind.VariableStatement,
    Kind.VariableDeclarationList,
    Kind.VariableDeclaration,
    Kind.ExpressionStatement,
  ];
  const members = [Kind.EnumDeclaration, Kind.EnumMember, Kind.ClassDeclaration, Kind.PropertyDeclaration];
  const inert = [...wrappers, ...literals, ...names, ...members];
  return runAtOnce(statement).every((node) => ts.isToken(node) || ts.isFunctionLike(node) || inert.includes(node.kind));
}

/** Whether the statement itself throws or asserts. */
export function guards(statement: ts.Node): boolean {
  return runAtOnce(statement).some(isCheck);
}

export function isCheck(node: ts.Node): boolean {
  return ts.isThrowStatement(node) || (ts.isCallExpression(node) && CHECKS.test(node.expression.getText()));
}

/** Leaves out what waits for a call: the bodies of functions, and the fields of instances. */
function runAtOnce(statement: ts.Node): ts.Node[] {
  const nodes = [statement];
  for (const node of nodes) {
    const isLater = ts.isFunctionLike(node) || (ts.isPropertyDeclaration(node) && !isStatic(node));
    node.forEachChild((child) => {
      if (isLater ? ts.isComputedPropertyName(child) || ts.isDecorator(child) : !isType(child)) nodes.push(child);
    });
  }
  return nodes;
}

/** Whether a global is assigned to, or its prototype is taken for more than a call of one method. */
export function patches(mention: ts.Node): boolean {
  const { parent } = mention;
  const isPrototype = ts.isPropertyAccessExpression(parent) && parent.name.text === "prototype";
  return isWritten(mention) || (isPrototype && !isCalled(mention));
}

/** Whether code holds one of the language's own objects, and so could change it. */
export function exposesBuiltIns({ globals, nodes }: Outside): boolean {
  const isHeld = (name: string, mention: ts.Node): boolean =>
    /^[A-Z]/.test(name) && isStandard(name) && !isCalled(mention);
  return (
    globals.some(({ name, mention }) => isHeld(name, mention)) ||
    nodes.some((node) => ts.isIdentifier(node) && WAYS_TO_BUILT_INS.has(node.text))
  );
}

function isCalled(mention: ts.Node): boolean {
  const callee = wholeAccess(mention);
  return ts.isCallOrNewExpression(callee.parent) && callee.parent.expression === callee;
}

/** How a value is given to a function of a package, if it is: as an argument, or inside one. */
export function handOver(checker: ts.TypeChecker, mention: ts.Node): "itself" | "inside" | undefined {
  const value = wholeAccess(mention);
  let argument = value;
  while (isInPattern(argument)) argument = argument.parent;
  const call = argument.parent;
  if (!ts.isCallOrNewExpression(call) || call.expression === argument || isWritten(mention)) return undefined;
  const callee = declarationOf(checker, call.expression)?.getSourceFile();
  if (callee && (!callee.isDeclarationFile || callee.hasNoDefaultLib)) return undefined;
  const declared = declarationOf(checker, value);
  return argument === value && !(declared && ts.isSourceFile(declared)) ? "itself" : "inside";
}

/** Whether a constant's type leaves it one value only, as `as const` and an enum do. */
export function isFixed(checker: ts.TypeChecker, node: ts.Node): boolean {
  const declared = ts.isVariableDeclaration(node) || ts.isEnumDeclaration(node) ? node : declarationOf(checker, node);
  if (!declared || !ts.isVariableDeclaration(declared)) return declared !== undefined && ts.isEnumDeclaration(declared);
  if (!(ts.getCombinedNodeFlags(declared) & ts.NodeFlags.Const)) return false;
  const hasOneValue = (type: ts.Type, depth: number): boolean => {
    if (type.flags & ts.TypeFlags.Unit) return true;
    const isList = checker.isTupleType(type);
    const isRecord = type.flags & ts.TypeFlags.Object && checker.getIndexInfosOfType(type).length === 0;
    const fields = type.getProperties().filter(({ name }) => !isList || /^(\d+|length)$/.test(name));
    const isSettled = (field: ts.Symbol): boolean => hasOneValue(checker.getTypeOfSymbol(field), depth + 1);
    return Boolean(isList || isRecord) && depth < 8 && fields.length > 0 && fields.every(isSettled);
  };
  const type = checker.getTypeAtLocation(declared.name);
  return isPrimitive(type) || hasOneValue(type, 0);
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
    const seen = callback && ts.isArrowFunction(callback) ? callback.parameters : undefined;
    const isBlind = seen && seen.length < 3 && !seen.some(({ dotDotDotToken }) => dotDotDotToken);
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
