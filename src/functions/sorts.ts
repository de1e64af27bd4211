import { ts } from "ts-morph";
import { declarationOf } from "../program/program.js";
import type { Scope } from "./scope.js";

/** The kinds of value that a type admits, as far as compiling cares. */
export type Sort =
  | "string"
  | "number"
  | "boolean"
  | "null"
  | "undefined"
  | "array"
  | "object"
  | "unknown"
  | "any"
  | "function"
  | "bigint"
  | "symbol"
  | "class";

const { TypeFlags } = ts;
const BY_FLAG: readonly (readonly [ts.TypeFlags, Sort])[] = [
  [TypeFlags.Any, "any"],
  [TypeFlags.Unknown, "unknown"],
  [TypeFlags.StringLike, "string"],
  [TypeFlags.NumberLike, "number"],
  [TypeFlags.BooleanLike, "boolean"],
  [TypeFlags.Null, "null"],
  [TypeFlags.VoidLike, "undefined"],
  [TypeFlags.BigIntLike, "bigint"],
  [TypeFlags.ESSymbolLike, "symbol"],
];

export function membersOf(checker: ts.TypeChecker, type: ts.Type): readonly ts.Type[] {
  if (type.flags & TypeFlags.Never) return [];
  if (type.isUnion()) return type.types.flatMap((member) => membersOf(checker, member));
  const constraint = type.flags & TypeFlags.Instantiable ? checker.getBaseConstraintOfType(type) : type;
  return constraint && constraint !== type ? membersOf(checker, constraint) : [type];
}

export function sortOf(checker: ts.TypeChecker, type: ts.Type): Sort {
  const parts = type.isIntersection() ? type.types : [type];
  for (const [flag, sort] of BY_FLAG) if (parts.some(({ flags }) => flags & flag)) return sort;
  if (parts.some((part) => checker.isArrayType(part) || checker.isTupleType(part))) return "array";
  if (type.flags & TypeFlags.Instantiable) return "unknown";
  if (type.getCallSignatures().length > 0) return "function";
  // Dates, Maps and the like: anything with methods is not JSON.
  if (type.getProperties().some(({ flags }) => flags & ts.SymbolFlags.Method)) return "class";
  // The type `{}` admits text and numbers too.
  return checker.typeToString(type) === "{}" && !(type.getSymbol()?.name === "__object") ? "unknown" : "object";
}

export function sortsOfType(checker: ts.TypeChecker, type: ts.Type): Set<Sort> {
  return new Set(membersOf(checker, type).map((member) => sortOf(checker, member)));
}

export function sortsOf({ unit: { checker } }: Scope, node: ts.Node): Set<Sort> {
  return sortsOfType(checker, checker.getTypeAtLocation(node));
}

export function within(sorts: ReadonlySet<Sort>, ...allowed: Sort[]): boolean {
  return [...sorts].every((sort) => allowed.includes(sort));
}

export function isOnly(scope: Scope, node: ts.Node, ...allowed: Sort[]): boolean {
  return within(sortsOf(scope, node), ...allowed);
}

export const NULLISH: readonly Sort[] = ["null", "undefined"];
export const PRIMITIVE: readonly Sort[] = ["string", "number", "boolean", ...NULLISH];

/** What the items of a list can be. */
export function itemSorts({ unit: { checker } }: Scope, list: ts.Node): Set<Sort> {
  const items = membersOf(checker, checker.getTypeAtLocation(list)).flatMap((type) => type.getNumberIndexType() ?? []);
  return new Set(items.flatMap((type) => [...sortsOfType(checker, type)]));
}

/** The mark that `Integer`, `Instant` and their like carry. */
export function markOf(checker: ts.TypeChecker, type: ts.Type): string | undefined {
  const mark = type.isIntersection() ? type.getProperty("__format") : undefined;
  return mark && membersOf(checker, checker.getTypeOfSymbol(mark)).find((member) => member.isStringLiteral())?.value;
}

const { SyntaxKind } = ts;
const ARITHMETIC = [SyntaxKind.PlusToken, SyntaxKind.MinusToken, SyntaxKind.AsteriskToken, SyntaxKind.PercentToken];

/** Whether a number is meant to be whole. The compiled arithmetic checks again, since a mark proves nothing. */
export function isWhole(scope: Scope, node: ts.Node, seen = new Set<ts.Node>()): boolean {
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
    return ARITHMETIC.includes(node.operatorToken.kind) || (whole(node.left) && whole(node.right));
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
