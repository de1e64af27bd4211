import { ts } from "ts-morph";
import type { Code } from "../model/code.js";
import { declarationOf } from "../program/program.js";
import { valueCode } from "./captured.js";
import { expression, identifier, wellFormed } from "./expressions.js";
import { isGlobal, unwrap } from "./functions.js";
import { isModule, valueHeld } from "./held.js";
import { asText } from "./literals.js";
import { builtin, choose, literal, type Scope, UNDEFINED } from "./scope.js";
import { isOnly, membersOf, NULLISH, sortOf, sortsOf, sortsOfType } from "./sorts.js";

type Access = ts.PropertyAccessExpression | ts.ElementAccessExpression;

/**
 * Compiles a chain such as `a?.b.c()`, all of which is skipped when `a` is null or absent. That is tested whatever the
 * type of `a` claims.
 */
export function inOptionalChain(scope: Scope, node: ts.Expression, compile: () => Code): Code {
  let link = node;
  // A call's own ?. skips nothing, as only a function that is known can be called.
  while (ts.isOptionalChain(link) && (ts.isCallExpression(link) || !(link as Access).questionDotToken))
    link = link.expression;
  if (!ts.isOptionalChain(link) || (link === node && isPlainRead(scope, link as Access))) return compile();
  const receiver = unwrap(link.expression);
  const isValue = !isModule(scope.unit, receiver) && !sortsOf(scope, receiver).has("class");
  if (!isValue || scope.lookUp(receiver)) return compile();
  return scope.bind(expression(scope, receiver), "value", (value) =>
    choose(link, builtin("nullish", value), UNDEFINED, scope.declare(receiver, value, compile)),
  );
}

/** `get` is all that this needs, as it gives undefined for a null or absent value. */
function isPlainRead(scope: Scope, node: Access): boolean {
  const key = ts.isPropertyAccessExpression(node) ? node.name : node.argumentExpression;
  const isNamed = ts.isPropertyAccessExpression(node) || ts.isStringLiteralLike(key);
  return isNamed
    ? isOnly(scope, node.expression, "object", ...NULLISH)
    : ts.isNumericLiteral(key) || (ts.isIdentifier(key) && isOnly(scope, key, "string"));
}

function isNamespace(scope: Scope, node: ts.Node): boolean {
  const declaration = ts.isIdentifier(node) ? declarationOf(scope.unit.checker, node) : undefined;
  return declaration !== undefined && ts.isSourceFile(declaration) && !declaration.fileName.endsWith(".json");
}

export function propertyAccess(scope: Scope, node: ts.PropertyAccessExpression): Code {
  const { unit } = scope;
  const member = declarationOf(unit.checker, node);
  const enumValue = member && ts.isEnumMember(member) ? unit.checker.getConstantValue(member) : undefined;
  if (enumValue !== undefined && (isModule(unit, node.expression) || valueHeld(unit, node) === enumValue))
    return valueCode(unit, node, enumValue);
  if (isNamespace(scope, node.expression)) return identifier(scope, node);
  const name = node.name.text;
  if ((name === "MAX_SAFE_INTEGER" || name === "MIN_SAFE_INTEGER") && isGlobal(unit, node.expression, "Number"))
    return literal(Number[name]);
  return named(scope, node, name);
}

function named(scope: Scope, node: Access, name: string): Code {
  const is = (sort: "string" | "array" | "object"): boolean => isOnly(scope, node.expression, sort, ...NULLISH);
  const errors = scope.unit.diagnostics.length;
  const of = expression(scope, node.expression);
  if (is("object") && !sortsOf(scope, node).has("function")) {
    wellFormed(scope, node, name);
    return node.questionDotToken ? builtin("get", of, literal(name)) : { kind: "field", of, name };
  }
  if (name === "length" && (is("string") || is("array"))) return builtin(is("array") ? "length" : "textLength", of);
  if (scope.unit.diagnostics.length > errors) return UNDEFINED;
  return scope.refuse(
    node,
    `${name} cannot be read from this value.`,
    "Read the fields of plain objects, or the length of text or an array. Narrow a union first.",
  );
}

export function elementAccess(scope: Scope, node: ts.ElementAccessExpression): Code {
  const { expression: receiver, argumentExpression: key } = node;
  if (ts.isStringLiteralLike(key)) return named(scope, node, key.text);
  const isList = isOnly(scope, receiver, "array", ...NULLISH);
  if (isList ? !isOnly(scope, key, "number") : !isOnly(scope, receiver, "object", ...NULLISH)) {
    return scope.refuse(
      node,
      "Only an array or an object can be indexed.",
      "For a character of text, use slice, startsWith or endsWith.",
    );
  }
  // JavaScript looks the number 1 up as the key "1", and Rego does not.
  const keyCode = isList ? expression(scope, key) : asText(scope, key);
  const of = expression(scope, receiver);
  return builtin("get", node.questionDotToken ? of : builtin("present", of), keyCode);
}

/** An object's own keys are only meaningful for a Record: an input may carry keys that its type leaves out. */
export function record(scope: Scope, node: ts.Expression): Code {
  const { checker } = scope.unit;
  const code = expression(scope, node);
  const values = membersOf(checker, checker.getTypeAtLocation(node)).map((type) =>
    sortOf(checker, type) === "object" ? type.getStringIndexType() : undefined,
  );
  if ((code.kind === "constant" || code.kind === "object") && isOnly(scope, node, "object")) return code;
  if (values.every((type) => type && !sortsOfType(checker, type).has("undefined"))) return code;
  return scope.refuse(
    node,
    "Only the keys of a Record, or of a constant, can be tested or listed.",
    "Tell union members apart by a tag field, and test an optional field with != null.",
  );
}
