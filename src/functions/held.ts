import { ts } from "ts-morph";
import * as dsl from "../index.js";
import { declarationOf } from "../program/program.js";
import { writesOf } from "./changes.js";
import { unwrap } from "./functions.js";
import type { Unit } from "./scope.js";

/**
 * The declaration behind a name. For `object.name` the checker goes by the object's type, and another object of that
 * type may hold another function, so the run must confirm it.
 */
export function declarationHeld(unit: Unit, node: ts.Node): ts.Declaration | undefined {
  const named = declarationOf(unit.checker, node);
  const declaration = named && ts.isFunctionDeclaration(named) ? implementationOf(unit, named) : named;
  const standsAlone = declaration && (ts.isFunctionDeclaration(declaration) || ts.isVariableDeclaration(declaration));
  if (!standsAlone || !ts.isPropertyAccessExpression(node) || isModule(unit, node.expression)) return declaration;
  const held = valueHeld(unit, node);
  const declared = unit.isOwn(declaration)
    ? unit.run.constant(declaration)
    : (dsl as Record<string, unknown>)[declaration.name?.getText() ?? ""];
  return held !== undefined && held === declared ? declaration : undefined;
}

/** Past any overloads. None if it has two bodies or is assigned to, which TypeScript lets pass in a JavaScript file. */
function implementationOf(unit: Unit, first: ts.FunctionDeclaration): ts.FunctionDeclaration | undefined {
  const write = writesOf(unit).get(first);
  const all = (first.name && unit.checker.getSymbolAtLocation(first.name)?.declarations) ?? [first];
  const [only = first, other] = all.filter(ts.isFunctionDeclaration).filter(({ body }) => body);
  return other || (write && ts.isBinaryExpression(write) && ts.isIdentifier(write.left)) ? undefined : only;
}

/** The declaration of a plain name, or of what a module exports. */
export function constantNamed(unit: Unit, node: ts.Expression): ts.Declaration | undefined {
  const isName = ts.isIdentifier(node) || (ts.isPropertyAccessExpression(node) && isModule(unit, node.expression));
  return isName ? declarationOf(unit.checker, node) : undefined;
}

/** What a top-level const or class, a module, or a member of one held when the policy had run. */
export function valueHeld(unit: Unit, given: ts.Node): unknown {
  const node = unwrap(given as ts.Expression);
  if (ts.isPropertyAccessExpression(node))
    return (valueHeld(unit, node.expression) as Record<string, unknown> | undefined)?.[node.name.text];
  const declaration = ts.isIdentifier(node) ? declarationOf(unit.checker, node) : undefined;
  if (!declaration) return undefined;
  if (ts.isSourceFile(declaration)) return unit.run.exportsOf(declaration);
  return isTopLevelConstant(declaration) ? unit.run.constant(declaration) : undefined;
}

/** A const, a class or an enum whose value the run keeps. */
export function isTopLevelConstant(declaration: ts.Declaration): boolean {
  const statement = ts.findAncestor(declaration, (outer) => ts.isStatement(outer) || ts.isFunctionLike(outer));
  if (statement?.parent !== declaration.getSourceFile()) return false;
  const isConst = ts.isVariableStatement(statement) && (statement.declarationList.flags & ts.NodeFlags.Const) !== 0;
  return (
    isConst ||
    (statement === (declaration as ts.Node) && (ts.isClassDeclaration(statement) || ts.isEnumDeclaration(statement)))
  );
}

/** A module, a namespace or an enum itself, under any name that a const gives it, and not just a value of its type. */
export function isModule(unit: Unit, node: ts.Expression, seen = new Set<ts.Node>()): boolean {
  // A cast, like a declared type, would have the checker find the members of another module.
  if (ts.isParenthesizedExpression(node) || ts.isSatisfiesExpression(node))
    return isModule(unit, node.expression, seen);
  if (ts.isPropertyAccessExpression(node) && !isModule(unit, node.expression, seen)) return false;
  const declaration = declarationOf(unit.checker, node);
  if (!declaration || seen.has(declaration)) return false;
  if (ts.isSourceFile(declaration)) return true;
  if (writesOf(unit).has(declaration)) return false;
  if (!ts.isVariableDeclaration(declaration))
    return [ts.isModuleDeclaration, ts.isFunctionDeclaration, ts.isEnumDeclaration].some((is) => is(declaration));
  const alias =
    declaration.parent.flags & ts.NodeFlags.Const && !declaration.type ? declaration.initializer : undefined;
  return alias !== undefined && isModule(unit, alias, seen.add(declaration));
}
