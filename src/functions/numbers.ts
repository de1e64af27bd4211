import { ts } from "ts-morph";
import type { Builtin } from "../builtins/index.js";
import type { Code } from "../model/code.js";
import { declarationOf } from "../program/program.js";
import { expression } from "./expressions.js";
import { unwrap } from "./functions.js";
import { builtin, literal, type Scope } from "./scope.js";
import { isOnly, markOf, membersOf, sortOf } from "./sorts.js";

const ARITHMETIC: Readonly<Record<string, Builtin>> = {
  "+": "add",
  "-": "subtract",
  "*": "multiply",
  "%": "remainder",
};

export function plus(left: Code, right: Code): Code {
  return builtin("add", left, right);
}

export function negated(value: Code): Code {
  return builtin("subtract", literal(0), value);
}

/** `operator` is that of the node, or for an assignment such as `+=` the one that it applies. */
export function arithmetic(scope: Scope, node: ts.BinaryExpression, operator: string): Code {
  const { left, right } = node;
  if (ARITHMETIC[operator]) return builtin(ARITHMETIC[operator], wholeNumber(scope, left), wholeNumber(scope, right));
  if (operator === "/") {
    return scope.refuse(
      node,
      "Division gives fractions, which Rego rounds differently.",
      "Write Math.floor(a / b) or Math.trunc(a / b), or multiply the other side.",
    );
  }
  return scope.refuse(
    node.operatorToken,
    `The operator ${operator} cannot be compiled.`,
    "Use comparisons, + - * %, && || and ??.",
  );
}

export function signed(scope: Scope, node: ts.PrefixUnaryExpression): Code {
  if (node.operator !== ts.SyntaxKind.MinusToken)
    return scope.refuse(node, "This operator cannot be compiled.", "Only ! and - can stand before a value.");
  if (ts.isNumericLiteral(node.operand) && Number.isFinite(Number(node.operand.text)))
    return literal(0 - Number(node.operand.text));
  return builtin("subtract", literal(0), wholeNumber(scope, node.operand));
}

/** A call of one of JavaScript's own functions on numbers, such as `Math.max`. Undefined for any other. */
export function numberCall(scope: Scope, node: ts.CallExpression, name: string): Code | undefined {
  const [first, second] = node.arguments;
  if (!first) return undefined;
  const division = unwrap(first);
  switch (name) {
    case "Math.abs":
      return builtin("abs", wholeNumber(scope, first));
    case "Math.min":
    case "Math.max": {
      const numbers = node.arguments.map((argument) => expression(scope, argument));
      const pick = (left: Code, right: Code): Code => builtin(name === "Math.min" ? "min" : "max", left, right);
      return second ? numbers.reduce(pick) : scope.bind(numbers[0]!, "number", (only) => pick(only, only));
    }
    case "Math.floor":
    case "Math.trunc":
      if (!ts.isBinaryExpression(division) || division.operatorToken.kind !== ts.SyntaxKind.SlashToken)
        return builtin(name === "Math.floor" ? "floor" : "trunc", expression(scope, first));
      return builtin(
        name === "Math.floor" ? "divideDown" : "divideToZero",
        wholeNumber(scope, division.left),
        wholeNumber(scope, division.right),
      );
  }
  return undefined;
}

export function primitiveAsText(scope: Scope, node: ts.Expression): Code {
  return builtin("toText", isWhole(scope, node) ? expression(scope, node) : wholeNumber(scope, node));
}

function wholeNumber(scope: Scope, node: ts.Expression): Code {
  const errors = scope.unit.diagnostics.length;
  const code = expression(scope, node);
  const isFine =
    code.kind === "literal" ? Number.isSafeInteger(code.value) : isOnly(scope, node, "number") && isWhole(scope, node);
  if (isFine || scope.unit.diagnostics.length > errors) return code;
  return scope.refuse(
    node,
    "This number may be fractional or huge, and Rego would not round or print it as JavaScript does.",
    'Give it the type Integer, from "rolesmith". Count money in cents. Plain numbers can still be compared.',
  );
}

const { SyntaxKind } = ts;
const WHOLE_OPERATORS = [
  SyntaxKind.PlusToken,
  SyntaxKind.MinusToken,
  SyntaxKind.AsteriskToken,
  SyntaxKind.PercentToken,
];

/** Whether a number is meant to be whole. The compiled arithmetic checks again, since a mark proves nothing. */
function isWhole(scope: Scope, node: ts.Node, seen = new Set<ts.Node>()): boolean {
  const { checker } = scope.unit;
  const whole = (inner: ts.Node | undefined): boolean =>
    inner !== undefined && isWhole(scope, inner, new Set([...seen, node]));
  if (seen.has(node)) return false;
  const numbers = membersOf(checker, checker.getTypeAtLocation(node)).filter(
    (type) => sortOf(checker, type) === "number",
  );
  if (
    numbers.every((type) =>
      type.isNumberLiteral() ? Number.isSafeInteger(type.value) : markOf(checker, type) === "integer",
    )
  )
    return true;
  if (ts.isParenthesizedExpression(node) || ts.isReturnStatement(node)) return whole(node.expression);
  if (ts.isPrefixUnaryExpression(node)) return whole(node.operand);
  if (ts.isConditionalExpression(node)) return whole(node.whenTrue) && whole(node.whenFalse);
  if (ts.isBinaryExpression(node))
    return WHOLE_OPERATORS.includes(node.operatorToken.kind) || (whole(node.left) && whole(node.right));
  if (ts.isPropertyAccessExpression(node) && node.name.text === "length") return true;
  if (ts.isCallExpression(node)) {
    const callee = node.expression.getText();
    if (/^Math\.(min|max|abs)$/.test(callee)) return node.arguments.every(whole);
    if (/^Math\.(floor|trunc)$|\.(indexOf|findIndex)$/.test(callee)) return true;
    const body = (checker.getResolvedSignature(node)?.declaration as ts.FunctionLikeDeclaration | undefined)?.body;
    return (
      body !== undefined && (ts.isBlock(body) ? returnsIn(body).every((exit) => whole(exit.expression)) : whole(body))
    );
  }
  const declaration =
    ts.isIdentifier(node) || ts.isPropertyAccessExpression(node) ? declarationOf(checker, node) : undefined;
  if (declaration && ts.isParameter(declaration)) {
    // The second parameter of a callback is an index.
    return declaration.parent.parameters[1] === declaration && ts.isCallExpression(declaration.parent.parent);
  }
  return (
    declaration !== undefined &&
    (ts.isVariableDeclaration(declaration) || ts.isPropertyAssignment(declaration)) &&
    whole(declaration.initializer)
  );
}

function returnsIn(node: ts.Node): ts.ReturnStatement[] {
  const found: ts.ReturnStatement[] = [];
  node.forEachChild((child) => {
    if (ts.isReturnStatement(child)) found.push(child);
    else if (!ts.isFunctionLike(child)) found.push(...returnsIn(child));
  });
  return found;
}
