import { ts } from "ts-morph";
import type { Code } from "../model/code.js";
import { fixedValue } from "./captured.js";
import { listOf } from "./collections.js";
import { expression, identifier, text, wellFormed } from "./expressions.js";
import { primitiveAsText } from "./numbers.js";
import { builtin, list, literal, type Scope } from "./scope.js";
import { isOnly, membersOf, PRIMITIVE, sortsOf, within } from "./sorts.js";

export function template(scope: Scope, { head, templateSpans }: ts.TemplateExpression): Code {
  return joinText([
    text(scope, head),
    ...templateSpans.flatMap((span) => [asText(scope, span.expression), text(scope, span.literal)]),
  ]);
}

export function joinText(pieces: readonly Code[]): Code {
  const flat = pieces.flatMap((piece) =>
    piece.kind === "builtin" && piece.name === "concatText" ? piece.args : piece,
  );
  return builtin("concatText", ...flat.filter((piece) => piece.kind !== "literal" || piece.value !== ""));
}

/** A value where JavaScript would turn it into text. */
export function asText(scope: Scope, node: ts.Expression): Code {
  if (isOnly(scope, node, "string")) return expression(scope, node);
  if (sortsOf(scope, node).has("any")) return builtin("toText", expression(scope, node));
  if (!isOnly(scope, node, ...PRIMITIVE))
    return scope.refuse(
      node,
      "Only text, whole numbers and booleans can be turned into text.",
      "Pick a field, or use join.",
    );
  return primitiveAsText(scope, node);
}

/** The elements of an array literal, or the arguments of a call, as one list. */
export function arrayOf(scope: Scope, elements: readonly ts.Expression[]): Code {
  const lists: Code[] = [];
  let items: Code[] | undefined;
  for (const element of elements) {
    if (ts.isSpreadElement(element)) lists.push(listOf(scope, element.expression));
    else if (!items) lists.push({ kind: "array", args: (items = []) });
    if (ts.isSpreadElement(element)) items = undefined;
    else items!.push(expression(scope, element));
  }
  return lists.length === 0
    ? { kind: "array", args: [] }
    : lists.reduce((left, right) => builtin("concat", left, right));
}

export function objectLiteral(scope: Scope, node: ts.ObjectLiteralExpression): Code {
  const { checker } = scope.unit;
  const parts: Code[] = [];
  const earlierKeys = new Set<string>();
  let group: { kind: "object"; keys: string[]; args: Code[] } | undefined;

  for (const property of node.properties) {
    if (ts.isSpreadAssignment(property)) {
      const keys = membersOf(checker, checker.getTypeAtLocation(property.expression)).flatMap((type) =>
        type.getProperties().map(({ name }) => name),
      );
      parts.push(
        spread(
          scope,
          property.expression,
          [...earlierKeys].filter((key) => !keys.includes(key)),
        ),
      );
      for (const key of keys) earlierKeys.add(key);
      group = undefined;
      continue;
    }
    const { name } = property;
    const value = ts.isPropertyAssignment(property)
      ? property.initializer
      : ts.isShorthandPropertyAssignment(property)
        ? property.name
        : undefined;
    if (value && ts.isComputedPropertyName(name)) {
      parts.push(builtin("fromEntries", list(list(asText(scope, name.expression), expression(scope, value)))));
      group = undefined;
      continue;
    }
    if (!value || ts.isComputedPropertyName(name) || name.text === "__proto__") {
      scope.refuse(name, "A method or __proto__ cannot be compiled in an object.", "Write plain keys with values.");
      continue;
    }
    if (!group) parts.push((group = { kind: "object", keys: [], args: [] }));
    group.keys.push(wellFormed(scope, name, name.text));
    group.args.push(value === name ? identifier(scope, name) : expression(scope, value));
    earlierKeys.add(name.text);
  }
  const start: Code = parts[0]?.kind === "object" ? parts.shift()! : { kind: "object", keys: [], args: [] };
  return parts.reduce((left, right) => builtin("merge", left, right), start);
}

/** An input may carry keys that its type leaves out. One that would overwrite a typed field has no answer. */
function spread(scope: Scope, node: ts.Expression, unexpected: readonly string[]): Code {
  const sorts = sortsOf(scope, node);
  if (
    !within(sorts, "object", "unknown", "any", "boolean", "null", "undefined") ||
    (sorts.has("unknown") && scope.unit.checker.getTypeAtLocation(node).flags & ts.TypeFlags.Unknown)
  ) {
    return scope.refuse(node, "Only an object can be spread into an object.", "Write condition ? { … } : {}.");
  }
  const code = expression(scope, node);
  const isRecord = scope.unit.checker.getTypeAtLocation(node).getStringIndexType() !== undefined;
  return unexpected.length === 0 || isRecord || isWrittenOut(code)
    ? code
    : builtin("lacking", code, literal(unexpected));
}

function isWrittenOut(code: Code): boolean {
  if (code.kind === "if") return isWrittenOut(code.then) && isWrittenOut(code.otherwise);
  return (
    fixedValue(code) !== undefined || code.kind === "object" || code.kind === "literal" || code.kind === "undefined"
  );
}
