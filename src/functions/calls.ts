import { ts } from "ts-morph";
import type { Code } from "../model/code.js";
import { record } from "./access.js";
import { arrayMethod } from "./arrays.js";
import { collectionMethod, listOf, withTextKeys } from "./collections.js";
import { dateMethod, parsedDate } from "./dates.js";
import { expression } from "./expressions.js";
import { callableFor, callOf, dslName, functionBehind, isGlobal, unwrap } from "./functions.js";
import { type Listing, listingCall } from "./listings.js";
import { arrayOf, asText } from "./literals.js";
import { numberCall, numberMethod } from "./numbers.js";
import { plainCall } from "./plain-calls.js";
import { isRegex, regexTest } from "./regex.js";
import { builtin, choose, type Scope, UNDEFINED } from "./scope.js";
import { boxKindOf, isOnly, NULLISH } from "./sorts.js";
import { stringMethod } from "./strings.js";

const TAKE_SPREAD = ["Math.max", "Math.min"];
const OF_TEXT_AND_LISTS = ["includes", "indexOf", "slice", "at"];

export function call(scope: Scope, node: ts.CallExpression): Code {
  const { unit } = scope;
  const callee = unwrap(node.expression);
  const helper = dslName(unit, callee);
  const own = functionBehind(unit, callee);
  if (own) {
    const callable = callableFor(unit, own, node, scope);
    return callable ? callOf(scope, callable, arrayOf(scope, node.arguments)) : UNDEFINED;
  }
  const member = ts.isPropertyAccessExpression(callee) ? callee : undefined;
  const root = member?.expression ?? callee;
  const global = isGlobal(unit, root) ? [root.getText(), ...(member ? [member.name.text] : [])].join(".") : undefined;
  const spread = node.arguments.find(ts.isSpreadElement);
  const takesSpread = global
    ? TAKE_SPREAD.includes(global)
    : member?.name.text === "concat" && isOnly(scope, root, "array");
  if (spread && !takesSpread)
    return scope.refuse(spread, "These arguments cannot be spread.", "Pass them one by one, as in list[0], list[1].");

  if (helper === "allows") unit.statementsUses.push(callee);
  const helped = helper && plainCall(scope, node, `rolesmith.${helper}`);
  if (helped) return helped;
  if (global) return globalCall(scope, node, global);
  if (member) return method(scope, node, member);
  return scope.refuse(
    callee,
    `${callee.getText()} cannot be compiled, because its code is not fixed in the policy's own files.`,
    "Call a function, or a const arrow function, that the policy declares.",
  );
}

function method(scope: Scope, node: ts.CallExpression, callee: ts.PropertyAccessExpression): Code {
  const { expression: receiver, name } = callee;
  const [first] = node.arguments;
  if (isRegex(scope, receiver) && name.text === "test" && first)
    return regexTest(scope, unwrap(receiver), expression(scope, first));
  const box = boxKindOf(scope, receiver);
  if (box) return box === "date" ? dateMethod(scope, node, callee) : collectionMethod(scope, node, callee, box);
  if (isOnly(scope, receiver, "array", ...NULLISH))
    return arrayMethod(scope, node, callee, expression(scope, receiver));
  if (isOnly(scope, receiver, "string", ...NULLISH))
    return stringMethod(scope, node, callee, expression(scope, receiver));
  if (isOnly(scope, receiver, "number", ...NULLISH))
    return numberMethod(scope, node, callee, expression(scope, receiver));
  if (isOnly(scope, receiver, "array", "string", "any", ...NULLISH)) {
    const value = expression(scope, receiver);
    if (!OF_TEXT_AND_LISTS.includes(name.text))
      return (name.text in Array.prototype ? arrayMethod : stringMethod)(scope, node, callee, value);
    return scope.bind(value, "value", (bound) =>
      choose(
        node,
        builtin("isArray", bound),
        arrayMethod(scope, node, callee, bound),
        stringMethod(scope, node, callee, bound),
      ),
    );
  }
  return scope.refuse(
    name,
    `The method ${name.text} cannot be compiled.`,
    "Only methods of text, arrays, Sets, Maps and Dates can. Make any other a plain function, and narrow a union first.",
  );
}

function globalCall(scope: Scope, node: ts.CallExpression, name: string): Code {
  const [first, second] = node.arguments;
  if (name === "Math.random")
    return scope.refuse(
      node,
      "A rule's answer must depend on its input alone.",
      "Pass the random number in the input.",
    );
  if (first && !second) {
    switch (name) {
      case "String":
        return builtin("toText", asText(scope, first));
      case "Array.from":
        return listOf(scope, first);
      case "Date.parse":
        return parsedDate(scope, first);
      case "Object.fromEntries":
        return builtin("fromEntries", withTextKeys(scope, listOf(scope, first)));
      case "Object.keys":
      case "Object.values":
      case "Object.entries":
        return listingCall(scope, node, name.slice("Object.".length) as Listing, first);
    }
  }
  if (name === "Object.hasOwn" && first && second) return builtin("has", record(scope, first), asText(scope, second));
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
