import { ts } from "ts-morph";
import type { Code } from "../model/code.js";
import { declarationOf } from "../program/program.js";
import { partOfFixed, valueCode } from "./captured.js";
import { sizeOf } from "./collections.js";
import { expression, identifier, wellFormed } from "./expressions.js";
import { isGlobal, unwrap } from "./functions.js";
import { isModule, valueHeld } from "./held.js";
import { isUnordered } from "./listings.js";
import { asText } from "./literals.js";
import { isRegex } from "./regex.js";
import { builtin, choose, literal, type Scope, UNDEFINED } from "./scope.js";
import { boxKindOf, hasFields, isOnly, NULLISH, sortsOf } from "./sorts.js";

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
  const isValue = !isModule(scope.unit, receiver) && !isRegex(scope, receiver);
  if (!isValue || scope.lookUp(receiver)) return compile();
  const code = expression(scope, receiver);
  // A listing is never absent, and under a name it would no longer be known for one.
  if (isUnordered(code)) return scope.declare(receiver, code, compile);
  return scope.bind(code, "value", (value) =>
    choose(link, builtin("nullish", value), UNDEFINED, scope.declare(receiver, value, compile)),
  );
}

/** `get` is all that this needs, as it gives undefined for a null or absent value. */
function isPlainRead(scope: Scope, node: Access): boolean {
  const key = ts.isPropertyAccessExpression(node) ? node.name : node.argumentExpression;
  const isNamed = ts.isPropertyAccessExpression(node) || ts.isStringLiteralLike(key);
  return isNamed
    ? isOnly(scope, node.expression, "object", ...NULLISH)
    : (ts.isNumericLiteral(key) && !sortsOf(scope, node.expression).has("string")) ||
        (ts.isIdentifier(key) && isOnly(scope, key, "string"));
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
  const box = boxKindOf(scope, node.expression);
  if (name === "size" && (box === "set" || box === "map")) return sizeOf(box, of);
  const isLength = name === "length" && isOnly(scope, node.expression, "string", "array", "object", "any", ...NULLISH);
  if (isLength && !is("object") && (is("string") || is("array")))
    return builtin(is("array") ? "length" : "textLength", of);
  if (isLength || (hasFields(scope, node.expression) && !sortsOf(scope, node).has("function"))) {
    wellFormed(scope, node, name);
    return partOfFixed(
      of,
      name,
      node.questionDotToken ? builtin("get", of, literal(name)) : { kind: "field", of, name },
    );
  }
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
  if (
    !isOnly(scope, receiver, ...NULLISH) &&
    isOnly(scope, receiver, "string", ...NULLISH) &&
    isOnly(scope, key, "number")
  )
    return builtin("charOf", expression(scope, receiver), expression(scope, key));
  const isAny = sortsOf(scope, receiver).has("any");
  const isList = isOnly(scope, receiver, "array", ...NULLISH) || (isAny && isOnly(scope, key, "number"));
  if (isList ? !isOnly(scope, key, "number", "any") : !isOnly(scope, receiver, "object", "any", ...NULLISH)) {
    return scope.refuse(node, "Only an array, an object or text can be indexed.", "Narrow a union first.");
  }
  // JavaScript looks the number 1 up as the key "1", and Rego does not.
  const keyCode = isList ? expression(scope, key) : asText(scope, key);
  const of = expression(scope, receiver);
  return builtin("get", node.questionDotToken ? of : builtin("present", of), keyCode);
}

/** An object whose keys are tested or listed. */
export function record(scope: Scope, node: ts.Expression): Code {
  if (hasFields(scope, node)) return expression(scope, node);
  return scope.refuse(
    node,
    "Only the keys of an object can be tested or listed.",
    "For a list, use length or includes.",
  );
}
