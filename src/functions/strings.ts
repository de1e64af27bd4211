import type { ts } from "ts-morph";
import type { Code } from "../model/code.js";
import { expression } from "./expressions.js";
import { joinText } from "./literals.js";
import { plainCall, plainMethods } from "./plain-calls.js";
import { isRegex, regexReplace, regexSplit } from "./regex.js";
import { builtin, literal, type Scope, UNDEFINED } from "./scope.js";
import { isOnly } from "./sorts.js";

export function stringMethod(
  scope: Scope,
  node: ts.CallExpression,
  callee: ts.PropertyAccessExpression,
  text: Code,
): Code {
  const method = callee.name.text;
  const [first, second] = node.arguments;
  const args = (): Code[] => node.arguments.map((argument) => expression(scope, argument));
  const refuse = (reason: string, hint: string): Code =>
    scope.refuse(callee.name, `${method} cannot be compiled${reason}.`, hint);
  switch (method) {
    case "concat":
      return joinText([text, ...args()]);
    case "toString":
    case "valueOf":
      return joinText([text]);
    case "split":
      if (first) return limited(scope, split(scope, text, first), second);
      break;
    case "replace":
    case "replaceAll": {
      if (!first || !second) break;
      const replacement = isOnly(scope, second, "string") ? expression(scope, second) : undefined;
      if (!replacement || fixedText(replacement)?.includes("$"))
        return refuse(" with a function or a $ as the replacement", "Give it plain text, or use split and join.");
      if (isRegex(scope, first)) return regexReplace(scope, first, text, replacement, method === "replaceAll");
      const old = expression(scope, first);
      if (method === "replace") return builtin("replaceFirst", text, old, replacement);
      const isFixed = fixedText(old) && fixedText(replacement) !== undefined;
      return builtin(isFixed ? "replaceAll" : "replaceEvery", text, old, replacement);
    }
    case "startsWith":
    case "includes":
    case "endsWith": {
      if (!second) break;
      const [part, position] = args() as [Code, Code];
      const ends = method === "endsWith" ? [literal(0), position] : [position, UNDEFINED];
      return builtin(method === "includes" ? "includesText" : method, builtin("substring", text, ...ends), part);
    }
    case "indexOf":
      if (second) return builtin("indexOfTextFrom", text, ...args());
      break;
    case "toLocaleLowerCase":
    case "toLocaleUpperCase":
      return refuse(", because it depends on the machine's language", `Use ${method.replace("Locale", "")}.`);
  }
  return (
    plainCall(scope, node, `string.${method}`, text) ??
    refuse("", `Text has length, ${plainMethods("string")}, split, concat, replace and replaceAll.`)
  );
}

function split(scope: Scope, text: Code, node: ts.Expression): Code {
  if (isRegex(scope, node)) return regexSplit(scope, node, text);
  const separator = expression(scope, node);
  return builtin(fixedText(separator) ? "split" : "splitBy", text, separator);
}

function limited(scope: Scope, pieces: Code, node: ts.Expression | undefined): Code {
  if (!node) return pieces;
  const limit = expression(scope, node);
  const isPlain = limit.kind === "literal" && limit.value === Number(limit.value) >>> 0;
  // JavaScript reads the limit as 32 bits with no sign.
  const end = isPlain ? limit : builtin("shiftRightUnsigned", builtin("orDefault", limit, literal(-1)), literal(0));
  return builtin("slice", pieces, literal(0), end);
}

function fixedText(code: Code): string | undefined {
  return code.kind === "literal" && typeof code.value === "string" ? code.value : undefined;
}
