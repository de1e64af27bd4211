import { ts } from "ts-morph";
import { bare, isBooleanFunction, isWrapper, nodesIn, type Place } from "../../program/places.js";

/** As in `extra ? anyOf(a, extra) : a`. To test it again is no use of it, and `a ? a : b` is only `a || b`. */
export function isUsedAfterwards({ node, user }: Place): boolean {
  const tested = bare(node);
  const statement = ts.findAncestor(user, (outer) => ts.isStatement(outer) || ts.isFunctionLike(outer))!;
  const isUse = ({ parent }: ts.Node): boolean =>
    ![ts.isPrefixUnaryExpression, ts.isConditionalExpression, ts.isIfStatement, ts.isReturnStatement].some((is) =>
      is(parent),
    );
  return nodesIn(ts.isIfStatement(statement) ? statement.parent : statement).some(
    (later) => later.pos >= node.end && isSpeltAs(later, tested) && isUse(later),
  );
}

/** The value picks a branch, and its function does nothing else with it, so a term given here grants and bars nobody. */
export function servesAsFlag(checker: ts.TypeChecker, { node, isCallback }: Place): boolean {
  const tested = bare(node);
  const holders = holdersOf(tested);
  if (isCallback || !holders || !picksBranch(checker, node)) return false;
  const scope = ts.findAncestor(tested, (outer) => ts.isFunctionLike(outer) || ts.isSourceFile(outer))!;
  const isUse = (other: ts.Node): boolean =>
    isSpeltAs(other, tested)
      ? !isTested(other)
      : holders.some((holder) => isSpeltAs(other, holder)) && !isAccess(other.parent) && !isTested(other);
  return !nodesIn(scope).some((other) => isUse(other) && (other.parent as ts.NamedDeclaration).name !== other);
}

/** Only its truth is wanted, as of `a && b` in `if (a && b)`. */
export function isPartOfTest(node: ts.Node): boolean {
  const whole = wrapped(node);
  return isCondition(whole) || isNegated(whole) || (isLogical(whole.parent) && isPartOfTest(whole.parent));
}

function isTested(node: ts.Node): boolean {
  return isPartOfTest(node) || isBeforeAnd(wrapped(node));
}

/** A function that only reports whether there is a term, such as `(term) => !!term`, picks nothing. */
function picksBranch(checker: ts.TypeChecker, node: ts.Node): boolean {
  const whole = wrapped(node);
  const { parent } = whole;
  if (isCondition(whole)) return true;
  if (isBeforeAnd(whole)) {
    const { flags } = checker.getTypeAtLocation((parent as ts.BinaryExpression).right);
    if (!(flags & ts.TypeFlags.BooleanLike)) return true;
  }
  return (isNegated(whole) || isLogical(parent)) && picksBranch(checker, parent);
}

/** The objects that `a.b.c` is read from. Undefined for anything but a name or such a path. */
function holdersOf(node: ts.Expression): ts.Expression[] | undefined {
  if (!isAccess(node)) return ts.isIdentifier(node) ? [] : undefined;
  const holder = bare(node.expression);
  const further = holdersOf(holder);
  return further && [holder, ...further];
}

function isSpeltAs(one: ts.Node, other: ts.Node): boolean {
  const spelling = (node: ts.Node): string => node.getText().replace(/[?!]\./g, ".");
  return one.kind === other.kind && spelling(one) === spelling(other);
}

function wrapped(node: ts.Node): ts.Node {
  return isWrapper(node.parent) ? wrapped(node.parent) : node;
}

function isAccess(node: ts.Node): node is ts.PropertyAccessExpression | ts.ElementAccessExpression {
  return ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
}

function isCondition(node: ts.Node): boolean {
  const { parent } = node;
  return ts.isIfStatement(parent) || (ts.isConditionalExpression(parent) && parent.condition === node);
}

function isNegated({ parent }: ts.Node): boolean {
  return ts.isPrefixUnaryExpression(parent) || (ts.isCallExpression(parent) && isBooleanFunction(parent.expression));
}

function isLogical(node: ts.Node): node is ts.BinaryExpression {
  return ts.isBinaryExpression(node) && ["&&", "||"].includes(node.operatorToken.getText());
}

function isBeforeAnd(node: ts.Node): boolean {
  const { parent } = node;
  return isLogical(parent) && parent.left === node && parent.operatorToken.getText() === "&&";
}
