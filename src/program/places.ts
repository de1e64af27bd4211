import { ts } from "ts-morph";

const { SyntaxKind } = ts;

/** What JavaScript does with a value, which for a term would be a slip. */
export type Use = "and" | "or" | "default" | "not" | "choice" | "discard" | "keep";

/** An expression whose values are watched while the policy runs. */
export interface Place {
  readonly node: ts.Expression;
  readonly use: Use;
  /** The operator, statement, call or declaration that uses the value. */
  readonly user: ts.Node;
  /** How the user is written, such as `&&`. */
  readonly syntax: string;
  /** The node is a callback, and what it returns is watched. */
  readonly isCallback?: true;
}

const OPERATORS = new Map<ts.SyntaxKind, Use>([
  [SyntaxKind.AmpersandAmpersandToken, "and"],
  [SyntaxKind.AmpersandAmpersandEqualsToken, "and"],
  [SyntaxKind.AmpersandToken, "and"],
  [SyntaxKind.AmpersandEqualsToken, "and"],
  [SyntaxKind.BarBarToken, "or"],
  [SyntaxKind.BarBarEqualsToken, "or"],
  [SyntaxKind.BarToken, "or"],
  [SyntaxKind.BarEqualsToken, "or"],
  [SyntaxKind.QuestionQuestionToken, "default"],
  [SyntaxKind.QuestionQuestionEqualsToken, "default"],
]);

const METHODS = new Map<string, Use>([
  ["every", "and"],
  ["some", "or"],
  ["find", "or"],
  ["findLast", "or"],
  ["findIndex", "choice"],
  ["findLastIndex", "choice"],
  ["filter", "choice"],
  ["forEach", "discard"],
]);

export function placesIn(source: ts.SourceFile): Place[] {
  return nodesIn(source).flatMap(placesOf);
}

/** The node and all that is inside it, apart from types and enums, which hold no terms. */
export function nodesIn(root: ts.Node): ts.Node[] {
  const nodes = [root];
  for (const node of nodes)
    node.forEachChild((child) => void (ts.isTypeNode(child) || ts.isEnumDeclaration(child) || nodes.push(child)));
  return nodes;
}

/** What each way out of a function returns. */
export function resultsOf(callee: ts.FunctionLikeDeclaration): (ts.Expression | undefined)[] {
  const body = callee.body!;
  if (!ts.isBlock(body)) return [body];
  return nodesIn(body)
    .filter(ts.isReturnStatement)
    .filter((statement) => ts.findAncestor(statement, ts.isFunctionLike) === callee)
    .map(({ expression }) => expression);
}

function placesOf(user: ts.Node): Place[] {
  const place = (node: ts.Expression | undefined, use: Use, syntax: string): Place[] =>
    node ? [{ node, use, user, syntax }] : [];
  const test = (node: ts.Expression | undefined, use: Use, syntax: string): Place[] =>
    place(node && decisive(node), use, syntax);

  if (ts.isBinaryExpression(user)) {
    const { left, operatorToken, right } = user;
    const [use, syntax] = [OPERATORS.get(operatorToken.kind), operatorToken.getText()];
    if (syntax === ",") return mayMakeTerm(left) ? place(left, "discard", syntax) : [];
    if (syntax === "=") return ts.isIdentifier(left) && mayMakeTerm(right) ? place(right, "keep", syntax) : [];
    // The target of an assignment is watched by reading it once more.
    if (!use || (isAssignment(user) && nodesIn(left).some(hasEffect))) return [];
    if (use === "and") return test(left, use, syntax);
    // In a chain, all but the last link so far is a place already, and wrapping it again would nest without end.
    const isChain = ts.isBinaryExpression(left) && left.operatorToken.kind === operatorToken.kind;
    return place(isChain && ["||", "??"].includes(syntax) ? left.right : left, use, syntax);
  }
  if (ts.isPrefixUnaryExpression(user) && user.operator === SyntaxKind.ExclamationToken)
    return test(user.operand, "not", "!");
  if (ts.isConditionalExpression(user)) return test(user.condition, "choice", "?:");
  if (ts.isIfStatement(user)) return test(user.expression, "choice", "if");
  if (ts.isWhileStatement(user) || ts.isDoStatement(user)) return test(user.expression, "choice", "while");
  if (ts.isForStatement(user)) return test(user.condition, "choice", "for");
  if (ts.isExpressionStatement(user) || ts.isVoidExpression(user))
    return mayMakeTerm(user.expression) && !isAssignment(user.expression) ? place(user.expression, "discard", "") : [];
  if (ts.isVariableDeclaration(user) && ts.isIdentifier(user.name) && user.initializer)
    return mayMakeTerm(user.initializer) ? place(user.initializer, "keep", "=") : [];
  if (!ts.isCallExpression(user)) return [];
  const [first] = user.arguments;
  if (!first || ts.isSpreadElement(first)) return [];
  if (isBooleanFunction(user.expression)) return test(first, "choice", "Boolean()");
  const method = ts.isPropertyAccessExpression(user.expression) ? user.expression.name.text : "";
  const use = METHODS.get(method);
  return use ? [{ node: first, use, user, syntax: `${method}()`, isCallback: true }] : [];
}

/** Where `flag && term` is tested, so is `term`. The left side is a place of its own. */
function decisive(node: ts.Expression): ts.Expression {
  if (ts.isParenthesizedExpression(node)) return decisive(node.expression);
  const isLogical = ts.isBinaryExpression(node) && ["&&", "||"].includes(node.operatorToken.getText());
  return isLogical ? decisive(node.right) : node;
}

/** Rules out what would change if it were wrapped in a call: a directive, `super()`, a function's name. */
function mayMakeTerm(given: ts.Expression): boolean {
  const node = bare(given);
  const isSuper = ts.isCallExpression(node) && node.expression.kind === SyntaxKind.SuperKeyword;
  return !(isSuper || ts.isLiteralExpression(node) || ts.isFunctionLike(node) || ts.isClassLike(node));
}

/** Without brackets and assertions. */
export function bare(node: ts.Expression): ts.Expression {
  return isWrapper(node) ? bare(node.expression) : node;
}

export function isWrapper(node: ts.Node): node is ts.Expression & { readonly expression: ts.Expression } {
  return (
    ts.isParenthesizedExpression(node) ||
    ts.isAssertionExpression(node) ||
    ts.isSatisfiesExpression(node) ||
    ts.isNonNullExpression(node)
  );
}

export function isAssignment(node: ts.Node): boolean {
  const kind = ts.isBinaryExpression(node) ? node.operatorToken.kind : SyntaxKind.Unknown;
  return kind >= SyntaxKind.FirstAssignment && kind <= SyntaxKind.LastAssignment;
}

export function isBooleanFunction(node: ts.Node): boolean {
  return ts.isIdentifier(node) && node.text === "Boolean";
}

function hasEffect(node: ts.Node): boolean {
  return (
    isAssignment(node) ||
    ts.isCallLikeExpression(node) ||
    ts.isPrefixUnaryExpression(node) ||
    ts.isPostfixUnaryExpression(node)
  );
}
