import { ts } from "ts-morph";
import { type Code, freeVariables } from "../model/code.js";
import { commentOn } from "../program/locator.js";
import { declarationOf, spanOf } from "../program/program.js";
import { block } from "./blocks.js";
import { expression } from "./expressions.js";
import { declarationHeld } from "./held.js";
import { declare } from "./patterns.js";
import { builtin, type Callable, list, literal, Scope, UNDEFINED, type Unit, variable } from "./scope.js";
import { sortsOfType, within } from "./sorts.js";

export type FunctionNode = ts.ArrowFunction | ts.FunctionExpression | ts.FunctionDeclaration;

export function isFunctionNode(node: ts.Node): node is FunctionNode {
  return ts.isArrowFunction(node) || ts.isFunctionExpression(node) || ts.isFunctionDeclaration(node);
}

type Wrapper = ts.ParenthesizedExpression | ts.SatisfiesExpression | ts.AssertionExpression | ts.NonNullExpression;

function isWrapper(node: ts.Node): node is Wrapper {
  return [
    ts.isParenthesizedExpression,
    ts.isSatisfiesExpression,
    ts.isAssertionExpression,
    ts.isNonNullExpression,
  ].some((is) => is(node));
}

/** Drops what only the type checker sees. A cast still chooses the operation, which checks the value. */
export function unwrap(node: ts.Expression): ts.Expression {
  return isWrapper(node) ? unwrap(node.expression) : node;
}

/** The node with all that `unwrap` would drop. */
export function wrapped(node: ts.Node): ts.Node {
  return isWrapper(node.parent) && node.parent.expression === node ? wrapped(node.parent) : node;
}

/** The name of a function of this package, such as `rule` or `matches`, however it was imported. */
export function dslName(unit: Unit, callee: ts.Node): string | undefined {
  const declaration = declarationHeld(unit, callee);
  const isOurs =
    declaration &&
    !unit.isOwn(declaration) &&
    /\/dsl\/(formats|functions|statements)(\.d)?\.ts$/.test(declaration.getSourceFile().fileName);
  return isOurs ? (declaration as ts.NamedDeclaration).name?.getText() : undefined;
}

/** Whether an expression is this global of JavaScript's own, and not something of the author's by that name. */
export function isGlobal(unit: Unit, node: ts.Node, name = node.getText()): boolean {
  const declaration = ts.isIdentifier(node) && node.text === name ? declarationOf(unit.checker, node) : undefined;
  return declaration !== undefined && unit.program.program.isSourceFileDefaultLibrary(declaration.getSourceFile());
}

/** The function that an expression stands for, through constants, imports, `rule()` and `when()`. */
export function functionBehind(unit: Unit, given: ts.Expression, seen = new Set<ts.Node>()): FunctionNode | undefined {
  const node = unwrap(given);
  if (isFunctionNode(node)) return node;
  if (seen.has(node)) return undefined;
  seen.add(node);
  if (ts.isCallExpression(node)) {
    const wraps = ["rule", "when"].includes(dslName(unit, node.expression) ?? "") && node.arguments.length > 0;
    return wraps ? functionBehind(unit, node.arguments.at(-1)!, seen) : undefined;
  }
  const declaration = declarationHeld(unit, node);
  if (!declaration || !unit.isOwn(declaration)) return undefined;
  if (ts.isFunctionDeclaration(declaration)) return declaration.body ? declaration : undefined;
  const isConst = ts.isVariableDeclaration(declaration) && declaration.parent.flags & ts.NodeFlags.Const;
  return isConst && declaration.initializer ? functionBehind(unit, declaration.initializer, seen) : undefined;
}

export function returnTypeOf(checker: ts.TypeChecker, node: FunctionNode): ts.Type {
  return checker.getSignatureFromDeclaration(node)!.getReturnType();
}

export function declaredName(node: ts.Node): string | undefined {
  if (ts.isFunctionDeclaration(node)) return node.name?.text;
  const { parent } = node;
  return (ts.isVariableDeclaration(parent) || ts.isPropertyAssignment(parent)) && ts.isIdentifier(parent.name)
    ? parent.name.text
    : undefined;
}

/** Compiles a function once. One declared inside `caller` shares its variables, and is compiled anew if they are others. */
export function callableFor(
  unit: Unit,
  node: FunctionNode,
  use: ts.Node,
  caller?: Scope,
  wish?: string,
): Callable | undefined {
  const known = unit.callables.get(node);
  if (!known && unit.callables.has(node)) {
    const hint = "Model a hierarchy with links and usersets, or spell out the levels.";
    return void unit.refuse(use, "This call is recursive, and Rego has no recursion.", hint);
  }
  const isLocal = caller !== undefined && ts.findAncestor(node, (outer) => outer === caller.root) !== undefined;
  const constant = ts.isFunctionDeclaration(node) ? undefined : ts.findAncestor(node, ts.isVariableDeclaration);
  if (isLocal && constant?.initializer && unwrap(constant.initializer) === node && !caller.lookUp(constant))
    return void unit.refuse(use, "This function may be called before it is declared.", "Move its declaration up.");
  if (!caller && hasRest(node))
    unit.refuse(node, "A rule or a condition takes one value.", "Give it one plain parameter.");
  if (known && [...known.surroundings].every(([declaration, value]) => caller?.lookUp(declaration) === value))
    return known;
  unit.callables.set(node, undefined);
  const name = unit.names.fresh(wish ?? declaredName(node) ?? "helper");
  const scope = isLocal ? caller : new Scope(unit, node, name);
  if (/@ts-(ignore|expect-error)/.test(node.getText()) || node.getSourceFile().text.includes("@ts-nocheck")) {
    unit.refuse(
      node,
      "Type checking is switched off here, and compiling relies on the types.",
      "Remove the @ts- comment, and mend the error.",
    );
  }
  const [{ params, body }, surroundings] = scope.watching(() => compileBody(scope, node));
  const captures = freeVariables(body).filter((free) => !params.includes(free));
  const description = isLocal ? undefined : commentOn(ts.findAncestor(node, ts.isStatement));
  unit.functions.push({
    name,
    description,
    at: spanOf(node),
    params: [...params, ...captures],
    body,
    boolean: returnsBoolean(scope, node) || undefined,
  });
  const callable = { name, arity: params.length, hasRest: hasRest(node), captures, surroundings };
  unit.callables.set(node, callable);
  return callable;
}

export function callOf(scope: Scope, { name, arity, hasRest, captures }: Callable, given: Code): Code {
  const fixed = Array.from({ length: hasRest ? arity - 1 : arity }, (_, position) => position);
  const call = (args: Code[], rest: Code): Code => ({
    kind: "call",
    name,
    args: [...args, ...(hasRest ? [rest] : []), ...captures.map(variable)],
  });
  if (given.kind === "array") {
    const others = given.args.slice(fixed.length);
    return scope.after(
      hasRest ? [] : others,
      call(
        fixed.map((at) => given.args[at] ?? UNDEFINED),
        list(...others),
      ),
    );
  }
  return scope.bind(given, "args", (all) =>
    call(
      fixed.map((at) => builtin("get", all, literal(at))),
      builtin("slice", all, literal(fixed.length), UNDEFINED),
    ),
  );
}

function hasRest({ parameters }: FunctionNode): boolean {
  return parameters.some(({ dotDotDotToken }) => dotDotDotToken);
}

function waits({ asteriskToken, modifiers }: FunctionNode): boolean {
  return asteriskToken !== undefined || (modifiers ?? []).some(({ kind }) => kind === ts.SyntaxKind.AsyncKeyword);
}

/** Fit to be a callback, whose rest parameter would be given the list itself. */
export function isPlainFunction(node: FunctionNode): boolean {
  return !hasRest(node) && !waits(node);
}

/** The expression that is all of a function's body. */
export function resultOf(node: FunctionNode): ts.Expression | undefined {
  const body = isPlainFunction(node) ? node.body : undefined;
  if (!body || !ts.isBlock(body)) return body;
  const [only, other] = body.statements;
  return only && !other && ts.isReturnStatement(only) ? only.expression : undefined;
}

function returnsBoolean({ unit: { checker } }: Scope, node: FunctionNode): boolean {
  return within(sortsOfType(checker, returnTypeOf(checker, node)), "boolean");
}

/** `this: void` is only a type, and takes no argument. */
export function parametersOf(node: FunctionNode): ts.ParameterDeclaration[] {
  return node.parameters.filter(({ name }) => !ts.isIdentifier(name) || name.text !== "this");
}

export function compileBody(scope: Scope, node: FunctionNode): { params: string[]; body: Code } {
  if (waits(node)) {
    const at = findAwait(node) ?? node;
    return {
      params: [],
      body: scope.refuse(
        at,
        "A rule cannot await anything: it is decided at once.",
        "Fetch the value first, and pass it in the input.",
      ),
    };
  }
  const parameters = parametersOf(node);
  const params = parameters.map(({ name }) => scope.names.fresh(ts.isIdentifier(name) ? name.text : "args"));
  const next = (position: number): Code => {
    const parameter = parameters[position];
    if (parameter) return declare(scope, parameter, variable(params[position]!), () => next(position + 1));
    const body = node.body!;
    return ts.isBlock(body)
      ? block(scope, body.statements, { next: () => UNDEFINED, jump: (_, value) => value })
      : expression(scope, body);
  };
  return { params, body: next(0) };
}

function findAwait(node: ts.Node): ts.Node | undefined {
  return ts.isAwaitExpression(node) ? node : node.forEachChild(findAwait);
}
