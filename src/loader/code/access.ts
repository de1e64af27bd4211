import { ts } from "ts-morph";
import type { Code } from "../../model/code.js";
import { declarationOf } from "../program.js";
import { expression, identifier } from "./expressions.js";
import { asText } from "./literals.js";
import { builtin, choose, isAtom, literal, type Scope, UNDEFINED } from "./scope.js";
import { isOnly, membersOf, NULLISH, sortOf, sortsOf, sortsOfType } from "./sorts.js";

type Access = ts.PropertyAccessExpression | ts.ElementAccessExpression;

/** A field that the types do not promise is read with `get`, which gives undefined where Rego would fail. */
export function fieldOf({ unit: { checker } }: Scope, of: Code, type: ts.Type, name: string): Code {
  const isPromised = membersOf(checker, type).every((member) => {
    const property = sortOf(checker, member) === "object" ? member.getProperty(name) : undefined;
    const sorts = property && sortsOfType(checker, checker.getTypeOfSymbol(property));
    return sorts && !sorts.has("undefined") && !sorts.has("unknown");
  });
  return isPromised ? { kind: "field", of, name } : builtin("get", of, literal(name));
}

/** Compiles `use` of the value before the dot. After `?.`, a null or absent value gives undefined instead. */
export function onReceiver(scope: Scope, access: Access, use: (receiver: Code) => Code): Code {
  const receiver = expression(scope, access.expression);
  if (!ts.isOptionalChain(access) || !NULLISH.some((sort) => sortsOf(scope, access.expression).has(sort)))
    return use(receiver);
  return scope.bind(receiver, "value", (value) => choose(access, builtin("nullish", value), UNDEFINED, use(value)));
}

function isNamespace(scope: Scope, node: ts.Node): boolean {
  const declaration = ts.isIdentifier(node) ? declarationOf(scope.unit.checker, node) : undefined;
  return declaration !== undefined && ts.isSourceFile(declaration) && !declaration.fileName.endsWith(".json");
}

export function propertyAccess(scope: Scope, node: ts.PropertyAccessExpression): Code {
  const { checker } = scope.unit;
  const member = declarationOf(checker, node);
  const enumValue = member && ts.isEnumMember(member) ? checker.getConstantValue(member) : undefined;
  if (enumValue !== undefined) return literal(enumValue);
  if (isNamespace(scope, node.expression)) return identifier(scope, node);
  if (/^Number\.(MAX|MIN)_SAFE_INTEGER$/.test(node.getText()))
    return literal(node.name.text.startsWith("MAX") ? Number.MAX_SAFE_INTEGER : Number.MIN_SAFE_INTEGER);
  return named(scope, node, node.name.text);
}

function named(scope: Scope, node: Access, name: string): Code {
  const is = (sort: "string" | "array" | "object"): boolean => isOnly(scope, node.expression, sort, ...NULLISH);
  if (name === "length" && (is("string") || is("array")))
    return onReceiver(scope, node, (value) => builtin(is("array") ? "length" : "textLength", value));
  const errors = scope.unit.diagnostics.length;
  const receiver = expression(scope, node.expression);
  if (is("object") && !sortsOf(scope, node).has("function"))
    return fieldOf(scope, receiver, scope.unit.checker.getTypeAtLocation(node.expression), name);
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
  if (isAtom(keyCode)) return builtin("get", expression(scope, receiver), keyCode);
  return onReceiver(scope, node, (value) => builtin("get", value, keyCode));
}

/** An object's own keys are only meaningful for a Record: an input may carry keys that its type leaves out. */
export function record(scope: Scope, node: ts.Expression): Code {
  const { checker } = scope.unit;
  const code = expression(scope, node);
  const values = membersOf(checker, checker.getTypeAtLocation(node)).map((type) =>
    sortOf(checker, type) === "object" ? type.getStringIndexType() : undefined,
  );
  if (code.kind === "constant" && isOnly(scope, node, "object")) return code;
  if (values.every((type) => type && !sortsOfType(checker, type).has("undefined"))) return code;
  return scope.refuse(
    node,
    "Only the keys of a Record, or of a constant, can be tested or listed.",
    "Tell union members apart by a tag field, and test an optional field with != null.",
  );
}
