import type { ts } from "ts-morph";
import type { Code } from "../model/code.js";
import { expression } from "./expressions.js";
import { joinText } from "./literals.js";
import { plainCall, plainMethods } from "./plain-calls.js";
import { builtin, type Scope } from "./scope.js";

export function stringMethod(
  scope: Scope,
  node: ts.CallExpression,
  callee: ts.PropertyAccessExpression,
  text: Code,
): Code {
  const method = callee.name.text;
  const args = (): Code[] => node.arguments.map((argument) => expression(scope, argument));
  const refuse = (reason: string, hint: string): Code =>
    scope.refuse(callee.name, `${method} cannot be compiled${reason}.`, hint);
  switch (method) {
    case "concat":
      return joinText([text, ...args()]);
    case "split": {
      const [separator, limit] = args();
      // An empty separator would cut a surrogate pair in two.
      return fixedText(separator) && !limit
        ? builtin("split", text, separator!)
        : refuse(" like this", "Give it one fixed separator that is not empty.");
    }
    case "replaceAll": {
      const [old, replacement] = args();
      if (fixedText(old) && fixedText(replacement)?.includes("$") === false)
        return builtin("replaceAll", text, old!, replacement!);
      return refuse(" like this", "Give it two fixed strings: the first not empty, and the second without $.");
    }
    case "toLowerCase":
    case "toUpperCase":
      return refuse(
        ", because Rego changes the case of some letters differently",
        'Use lowerAscii from "rolesmith", or a /pattern/i.',
      );
    default:
      return (
        plainCall(scope, node, `string.${method}`, text) ??
        refuse("", `Text has length, ${plainMethods("string")}, split, concat and replaceAll.`)
      );
  }
}

function fixedText(code: Code | undefined): string | undefined {
  return code?.kind === "literal" && typeof code.value === "string" ? code.value : undefined;
}
