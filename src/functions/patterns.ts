import { ts } from "ts-morph";
import type { Code } from "../model/code.js";
import { expression, wellFormed } from "./expressions.js";
import { isUnordered, standsForUnordered } from "./listings.js";
import { builtin, choose, isAtom, literal, type Scope, UNDEFINED } from "./scope.js";
import { hasFields, isOnly } from "./sorts.js";

type Binding = ts.ParameterDeclaration | ts.VariableDeclaration | ts.BindingElement;

/** Declares a name or a destructuring pattern as `value`, for the code that `rest` then compiles. */
export function declare(scope: Scope, binding: Binding, value: Code, rest: () => Code): Code {
  const { name } = binding;
  const defaulted = ts.isVariableDeclaration(binding) ? value : withDefault(scope, value, binding.initializer);
  return scope.bind(defaulted, ts.isIdentifier(name) ? name.text : "value", (bound) => {
    if (isUnordered(defaulted)) standsForUnordered(bound);
    if (ts.isIdentifier(name)) return scope.declare(binding, bound, rest);
    const next = (position: number): Code => {
      const element = name.elements[position];
      if (!element) return rest();
      if (ts.isOmittedExpression(element)) return next(position + 1);
      return declare(scope, element, partOf(scope, name, element, position, bound), () => next(position + 1));
    };
    // Destructuring throws for what is not a list, or is not there, even where it takes nothing out.
    if (name.elements.some(ts.isBindingElement)) return next(0);
    return scope.bind(builtin(ts.isArrayBindingPattern(name) ? "copy" : "present", bound), "value", rest);
  });
}

function withDefault(scope: Scope, value: Code, initializer: ts.Expression | undefined): Code {
  if (!initializer) return value;
  const fallback = expression(scope, initializer);
  if (isAtom(fallback)) return builtin("orDefault", value, fallback);
  return scope.bind(value, "given", (given) =>
    choose(initializer, builtin("equal", given, UNDEFINED), fallback, given),
  );
}

function partOf(
  scope: Scope,
  pattern: ts.BindingPattern,
  element: ts.BindingElement,
  position: number,
  whole: Code,
): Code {
  const wanted = ts.isArrayBindingPattern(pattern) ? "array" : "object";
  if (wanted === "array" ? !isOnly(scope, pattern, "array", "unknown", "any") : !hasFields(scope, pattern)) {
    return scope.refuse(
      pattern,
      `Only an ${wanted} can be destructured this way.`,
      "Use its methods, such as slice or length.",
    );
  }
  if (ts.isArrayBindingPattern(pattern)) {
    return element.dotDotDotToken
      ? builtin("slice", whole, literal(position), UNDEFINED)
      : builtin("get", builtin("copy", whole), literal(position));
  }
  if (element.dotDotDotToken)
    return builtin(
      "without",
      whole,
      literal(pattern.elements.slice(0, position).flatMap((other) => keyOf(other) ?? [])),
    );
  const key = keyOf(element);
  if (key === undefined)
    return scope.refuse(element, "A computed key cannot be destructured.", "Write const value = object[key].");
  return { kind: "field", of: whole, name: wellFormed(scope, element, key) };
}

function keyOf({ propertyName, name }: ts.BindingElement): string | undefined {
  const key = propertyName ?? name;
  return ts.isIdentifier(key) || ts.isStringLiteral(key) || ts.isNumericLiteral(key) ? key.text : undefined;
}
