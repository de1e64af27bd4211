import { ts } from "ts-morph";
import type { Builtin, Code } from "../../model/code.js";
import { declarationOf } from "../program.js";
import { onReceiver, record } from "./access.js";
import { arrayMethod } from "./arrays.js";
import { captured } from "./captured.js";
import { expression, NO_CLOCK, test } from "./expressions.js";
import { callableFor, callOf, dslName, functionBehind, unwrap } from "./functions.js";
import { asText, listOf } from "./literals.js";
import { wholeNumber } from "./operators.js";
import { regexTest } from "./regex.js";
import { builtin, type Scope, UNDEFINED } from "./scope.js";
import { isOnly, NULLISH, PRIMITIVE } from "./sorts.js";
import { stringMethod } from "./strings.js";

const HELPERS: readonly string[] = [
  "matches",
  "instant",
  "duration",
  "inRange",
  "lowerAscii",
  "required",
  "allows",
] satisfies Builtin[];

export function call(scope: Scope, node: ts.CallExpression): Code {
  const { unit } = scope;
  const callee = unwrap(node.expression);
  const spread = node.arguments.find(ts.isSpreadElement);
  if (spread) return scope.refuse(spread, "Arguments cannot be spread.", "Pass the array itself.");
  const args = (): Code[] => node.arguments.map((argument) => expression(scope, argument));

  const helper = dslName(unit, callee);
  if (helper === "allows") unit.statementsUses.push(callee);
  if (helper && HELPERS.includes(helper)) return builtin(helper as Builtin, ...args());
  const own = functionBehind(unit, callee);
  if (own) {
    const callable = callableFor(unit, own, node, scope);
    return callable ? callOf(callable, args()) : UNDEFINED;
  }
  const root = ts.isPropertyAccessExpression(callee) ? callee.expression : callee;
  const declaration = ts.isIdentifier(root) ? declarationOf(unit.checker, root) : undefined;
  if (declaration && /\/lib\.[\w.]+\.d\.ts$/.test(declaration.getSourceFile().fileName))
    return globalCall(scope, node, callee.getText());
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
    const declaration = ts.isIdentifier(receiver) ? declarationOf(checker, receiver) : undefined;
    return builtin(
      "includes",
      declaration ? captured(scope.unit, receiver, declaration, true) : listOf(scope, receiver),
      expression(scope, first),
    );
  }
  if (isOnly(scope, receiver, "array", ...NULLISH))
    return onReceiver(scope, callee, (list) => arrayMethod(scope, node, callee, list));
  if (isOnly(scope, receiver, "string", ...NULLISH))
    return onReceiver(scope, callee, (value) => stringMethod(scope, node, callee, value));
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
  const division = first && unwrap(first);
  if (first) {
    switch (name) {
      case "Boolean":
        return test(scope, first);
      case "String":
        return asText(scope, first);
      case "Array.isArray":
        return builtin("isArray", expression(scope, first));
      case "Array.from":
        if (!second) return listOf(scope, first);
        break;
      case "Number.isInteger":
        return builtin("isInteger", expression(scope, first));
      case "Math.abs":
        return builtin("abs", wholeNumber(scope, first));
      case "Math.min":
      case "Math.max":
        return node.arguments
          .map((argument) => expression(scope, argument))
          .reduce((left, right) => builtin(name === "Math.min" ? "min" : "max", left, right));
      case "Math.floor":
      case "Math.trunc":
        if (!division || !ts.isBinaryExpression(division) || division.operatorToken.kind !== ts.SyntaxKind.SlashToken)
          return wholeNumber(scope, first);
        return builtin(
          name === "Math.floor" ? "divideDown" : "divideToZero",
          wholeNumber(scope, division.left),
          wholeNumber(scope, division.right),
        );
      case "Object.hasOwn":
        return builtin("has", record(scope, first), asText(scope, second ?? first));
      case "Object.keys":
      case "Object.values":
      case "Object.entries":
        if (ignoresOrder(node)) return builtin(name.slice("Object.".length) as Builtin, record(scope, first));
        return scope.refuse(
          node,
          "The order of an object's keys is lost in Rego.",
          "Follow it with some, every, includes, length or toSorted().",
        );
    }
  }
  return scope.refuse(
    node.expression,
    `${name} cannot be compiled.`,
    "See the supported subset in the manual's page on rules, or work the value out first and pass it in the input.",
  );
}

function ignoresOrder(list: ts.Node): boolean {
  const { parent } = list;
  if (!ts.isPropertyAccessExpression(parent)) return false;
  const callback = ts.isCallExpression(parent.parent) ? parent.parent.arguments[0] : undefined;
  if (callback && ts.isFunctionLike(callback) && callback.parameters.length > 1) return false;
  if (["filter", "map"].includes(parent.name.text)) return ignoresOrder(parent.parent);
  return ["some", "every", "includes", "length", "sort", "toSorted"].includes(parent.name.text);
}
