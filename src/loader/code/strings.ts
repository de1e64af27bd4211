import type { ts } from "ts-morph";
import type { Code } from "../../model/code.js";
import { expression } from "./expressions.js";
import { joinText } from "./literals.js";
import { builtin, type Scope, UNDEFINED } from "./scope.js";

const SEARCHES = {
  startsWith: "startsWith",
  endsWith: "endsWith",
  includes: "includesText",
  indexOf: "indexOfText",
} as const;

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
    case "startsWith":
    case "endsWith":
    case "includes":
    case "indexOf":
      return node.arguments.length === 1
        ? builtin(SEARCHES[method], text, ...args())
        : refuse(" with a position", "Use slice first.");
    case "slice": {
      const [start = UNDEFINED, end = UNDEFINED] = args();
      return builtin("sliceText", text, start, end);
    }
    case "trim":
    case "trimStart":
    case "trimEnd":
      return builtin(method, text);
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
      return refuse(
        "",
        "Text has length, startsWith, endsWith, includes, indexOf, slice, split, trim, concat and replaceAll.",
      );
  }
}

function fixedText(code: Code | undefined): string | undefined {
  return code?.kind === "literal" && typeof code.value === "string" ? code.value : undefined;
}
