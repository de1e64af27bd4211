import { types } from "node:util";
import { ts } from "ts-morph";
import type { Code } from "../../model/code.js";
import { isRecord, jsonProblem } from "../../model/json.js";
import type { Json } from "../../model/model.js";
import { problemText } from "../../model/problem.js";
import { declarationOf, spanOf } from "../program.js";
import { literal, UNDEFINED, type Unit } from "./scope.js";

const MUTATORS = new Set("push pop shift unshift splice sort reverse fill copyWithin add delete clear set".split(" "));
const CHANGING = /^(Date\.now|Math\.random|(new )?Date\(\)|new Date$|process\.|globalThis\.|performance\.|crypto\.)/;
const PASS_IT = "Pass it in the input, or make it a const that never changes.";

/** A value from outside the function. It is taken from the run of the policy, so any code may have made it. */
export function captured(unit: Unit, use: ts.Node, declaration: ts.Declaration, asSet = false): Code {
  const found = runtimeValue(unit, use, declaration);
  if (!found) return UNDEFINED;
  if (asSet && !(types.isSet(found.value) && found.value.has === Set.prototype.has))
    return unit.refuse(use, `${use.getText()} is not a plain Set.`, "Make it with new Set([…]).");
  const code = valueCode(unit, use, asSet ? [...(found.value as Set<unknown>)] : found.value);
  if (code.kind !== "literal" || code.value === null || typeof code.value !== "object") return code;
  if (!unit.constants.has(declaration)) {
    const name = unit.names.fresh((declaration as ts.NamedDeclaration).name?.getText() ?? use.getText());
    unit.constants.set(declaration, { name, value: code.value, at: spanOf(declaration) });
  }
  return { kind: "constant", name: unit.constants.get(declaration)!.name };
}

/** Every value from outside the function becomes code here, so that none is changed by being written as JSON. */
export function valueCode(unit: Unit, use: ts.Node, value: unknown): Code {
  const problem = value === undefined ? undefined : jsonProblem(value);
  if (!problem) return spelledOut(value);
  return unit.refuse(
    use,
    `${use.getText()} is not JSON. ${problemText(problem)}`,
    "Capture text, numbers, booleans, arrays and plain objects. A Set works with .has().",
  );
}

/** JSON would drop a key that holds undefined, which still overwrites in a spread. */
function spelledOut(value: unknown): Code {
  if (value === undefined) return UNDEFINED;
  if (typeof value !== "object" || value === null) return literal(value === 0 ? 0 : (value as Json));
  const [keys, args] = [Object.keys(value), Object.values(value).map(spelledOut)];
  const values = args.flatMap((arg) => (arg.kind === "literal" ? [arg.value] : []));
  if (values.length < args.length) return isRecord(value) ? { kind: "object", keys, args } : { kind: "array", args };
  return literal(isRecord(value) ? Object.fromEntries(keys.map((key, at) => [key, values[at]!])) : values);
}

export function runtimeValue(unit: Unit, use: ts.Node, declaration: ts.Declaration): { value: unknown } | undefined {
  const refuse = (message: string, hint: string): undefined =>
    void unit.refuse(use, `${use.getText()} ${message}`, hint);
  if (!unit.isOwn(declaration))
    return refuse(
      "is declared outside the policy's own files.",
      "Copy the value into a const, or pass it in the input.",
    );
  const source = declaration.getSourceFile();
  if (source.fileName.endsWith(".json")) return { value: JSON.parse(source.text) };
  const statement = ts.findAncestor(declaration, ts.isVariableStatement);
  if (statement && !(statement.declarationList.flags & ts.NodeFlags.Const))
    return refuse("is not a const, so it can change.", PASS_IT);
  if (statement?.parent !== source || ts.findAncestor(declaration, ts.isFunctionLike)) {
    return refuse(
      "is not a top-level const, so its value is not fixed.",
      "Move it to the top of a file, or pass it in the input.",
    );
  }
  const cause = changeOf(unit, declaration, new Set());
  if (cause) {
    const { file, line } = spanOf(cause);
    return refuse(
      `can change, because of \`${cause.getText().slice(0, 60)}\` at ${file.split("/").at(-1)}:${line}.`,
      PASS_IT,
    );
  }
  return { value: unit.run.constant(source, (declaration as ts.NamedDeclaration).name!.getText()) };
}

/** The code that writes to a constant, or that makes its value depend on when or where it was built. */
function changeOf(unit: Unit, declaration: ts.Declaration, seen: Set<ts.Node>): ts.Node | undefined {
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
function writesOf(unit: Unit): Map<ts.Node, ts.Node> {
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
