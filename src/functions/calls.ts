import { ts } from "ts-morph";
import type { Builtin } from "../builtins/index.js";
import type { Code } from "../model/code.js";
import { record } from "./access.js";
import { arrayMethod } from "./arrays.js";
import { captured } from "./captured.js";
import { expression, NO_CLOCK } from "./expressions.js";
import { callableFor, callOf, dslName, functionBehind, isGlobal, parametersOf, unwrap } from "./functions.js";
import { constantNamed } from "./held.js";
import { asText, listOf } from "./literals.js";
import { numberCall } from "./numbers.js";
import { plainCall } from "./plain-calls.js";
import { regexTest } from "./regex.js";
import { builtin, type Scope, UNDEFINED } from "./scope.js";
import { isOnly, NULLISH, PRIMITIVE } from "./sorts.js";
import { stringMethod } from "./strings.js";

export function call(scope: Scope, node: ts.CallExpression): Code {
  const { unit } = scope;
  const callee = unwrap(node.expression);
  const spread = node.arguments.find(ts.isSpreadElement);
  const isMath = ts.isPropertyAccessExpression(callee) && isGlobal(unit, callee.expression, "Math");
  if (spread && !isMath) return scope.refuse(spread, "Arguments cannot be spread.", "Pass the array itself.");
  const args = (): Code[] => node.arguments.map((argument) => expression(scope, argument));

  const helper = dslName(unit, callee);
  if (helper === "allows") unit.statementsUses.push(callee);
  const helped = helper && plainCall(scope, node, `rolesmith.${helper}`);
  if (helped) return helped;
  const own = functionBehind(unit, callee);
  if (own) {
    const callable = callableFor(unit, own, node, scope);
    if (!callable) return UNDEFINED;
    const given = args();
    return scope.after(given.slice(callable.arity), callOf(callable, given));
  }
  const root = ts.isPropertyAccessExpression(callee) ? callee.expression : callee;
  if (isGlobal(unit, root))
    return globalCall(
      scope,
      node,
      root === callee ? root.getText() : `${root.getText()}.${(callee as ts.PropertyAccessExpression).name.text}`,
    );
  if (ts.isPropertyAccessExpression(callee)) return method(scope, node, callee);
  return scope.refuse(
    callee,
    `${callee.getText()} cannot be compiled, because its code is not fixed in the policy's own files.`,
    "Call a function, or a const arrow function, that the policy declares.",
  );
}

function method(scope: Scope, node: ts.CallExpression, callee: ts.PropertyAccessExpression): Code {
  const receiver = unwrap(callee.expression);
  const { checker } = scope.unit;
  const kind = checker.getTypeAtLocation(receiver).getSymbol()?.name;
  const [first] = node.arguments;
  if (kind === "RegExp" && callee.name.text === "test" && first)
    return regexTest(scope, receiver, expression(scope, first));
  if (
    (kind === "Set" || kind === "ReadonlySet") &&
    callee.name.text === "has" &&
    first &&
    isOnly(scope, first, ...PRIMITIVE)
  ) {
    const declaration = constantNamed(scope.unit, receiver);
    return builtin(
      "includes",
      declaration ? captured(scope.unit, receiver, declaration, true) : listOf(scope, receiver),
      expression(scope, first),
    );
  }
  if (isOnly(scope, receiver, "array", ...NULLISH))
    return arrayMethod(scope, node, callee, expression(scope, receiver));
  if (isOnly(scope, receiver, "string", ...NULLISH))
    return stringMethod(scope, node, callee, expression(scope, receiver));
  if (kind === "Date") return scope.refuse(node, ...NO_CLOCK);
  return scope.refuse(
    callee.name,
    `The method ${callee.name.text} cannot be compiled.`,
    "Only methods of text and arrays can. Narrow a union first, or call a plain function.",
  );
}

function globalCall(scope: Scope, node: ts.CallExpression, name: string): Code {
  const [first, second] = node.arguments;
  if (name.startsWith("Date")) return scope.refuse(node, ...NO_CLOCK);
  if (name === "Math.random")
    return scope.refuse(
      node,
      "A rule's answer must depend on its input alone.",
      "Pass the random number in the input.",
    );
  if (first) {
    switch (name) {
      case "String":
        return builtin("toText", asText(scope, first));
      case "Array.from":
        if (!second) return listOf(scope, first);
        break;
      case "Object.hasOwn":
        return builtin("has", record(scope, first), asText(scope, second ?? first));
      case "Object.keys":
      case "Object.values":
      case "Object.entries":
        if (ignoresOrder(scope, node)) return builtin(name.slice("Object.".length) as Builtin, record(scope, first));
        return scope.refuse(
          node,
          "The order of an object's keys is lost in Rego.",
          "Follow it with some, every, includes, length or toSorted().",
        );
    }
  }
  return (
    numberCall(scope, node, name) ??
    plainCall(scope, node, name) ??
    scope.refuse(
      node.expression,
      `${name} cannot be compiled.`,
      "See the supported subset in the manual's page on rules, or work the value out first and pass it in the input.",
    )
  );
}

function ignoresOrder(scope: Scope, list: ts.Node): boolean {
  const { parent } = list;
  if (!ts.isPropertyAccessExpression(parent)) return false;
  if (!ts.isCallExpression(parent.parent)) return parent.name.text === "length";
  const [argument] = parent.parent.arguments;
  const callback = argument && functionBehind(scope.unit, argument);
  if (callback && parametersOf(callback).length > 1) return false;
  if (["filter", "map"].includes(parent.name.text)) return ignoresOrder(scope, parent.parent);
  return ["some", "every", "includes", "length", "sort", "toSorted"].includes(parent.name.text);
}
