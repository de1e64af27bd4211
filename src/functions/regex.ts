import { types } from "node:util";
import { type AST, parseRegExpLiteral, visitRegExpAST } from "@eslint-community/regexpp";
import { ts } from "ts-morph";
import type { Code } from "../model/code.js";
import { runtimeValue } from "./run-values.js";
import { unwrap } from "./functions.js";
import { constantNamed } from "./held.js";
import { forCutting, forTesting, mayBeEmpty, type Translated, Untranslatable } from "./re2.js";
import { builtin, literal, type Scope, UNDEFINED } from "./scope.js";

export function isRegex({ unit: { checker } }: Scope, node: ts.Expression): boolean {
  return checker.getTypeAtLocation(unwrap(node)).getNonNullableType().getSymbol()?.name === "RegExp";
}

export function regexTest(scope: Scope, node: ts.Expression, text: Code): Code {
  return withRegex(scope, node, (regex) => {
    // A constant would go on from where its last match ended.
    if (regex.flags.global && !ts.isRegularExpressionLiteral(node))
      return scope.refuse(node, "With the g flag, test depends on the calls before it.", "Drop the g flag.");
    return builtin("testPattern", ...operands(text, regex, forTesting(regex)));
  });
}

export function regexSplit(scope: Scope, node: ts.Expression, text: Code): Code {
  return withRegex(scope, node, (regex) => {
    if (captures(regex))
      return scope.refuse(node, "split would give what each group captures too.", "Write (?:…) for a group.");
    if (mayBeEmpty(regex.pattern)) return scope.refuse(node, ...MAY_BE_EMPTY);
    return builtin("splitByPattern", ...operands(text, regex, forCutting(regex)));
  });
}

export function regexReplace(scope: Scope, node: ts.Expression, text: Code, replacement: Code, isAll: boolean): Code {
  return withRegex(scope, node, (regex) => {
    if (isAll && !regex.flags.global)
      return scope.refuse(node, "replaceAll throws without the g flag.", "Add the g flag.");
    if (regex.flags.global && mayBeEmpty(regex.pattern)) return scope.refuse(node, ...MAY_BE_EMPTY);
    return builtin("replacePattern", ...operands(text, regex, forCutting(regex)), replacement);
  });
}

const MAY_BE_EMPTY: [message: string, hint: string] = [
  "This regular expression can match empty text, after which Rego would search on differently.",
  "Make it match a character at least, as with + for *.",
];

function operands(text: Code, { pattern, flags }: AST.RegExpLiteral, { re2, needsNarrowText }: Translated): Code[] {
  return [needsNarrowText ? builtin("narrowText", text) : text, literal(pattern.raw), literal(flags.raw), literal(re2)];
}

function withRegex(scope: Scope, given: ts.Expression, compile: (regex: AST.RegExpLiteral) => Code): Code {
  const node = unwrap(given);
  const declaration = constantNamed(scope.unit, node);
  const found = declaration && runtimeValue(scope.unit, node, declaration);
  if (declaration && !found) return UNDEFINED;
  const source = ts.isRegularExpressionLiteral(node) ? node.text : isPlainRegExp(found?.value) && found.value;
  if (!source)
    return scope.refuse(node, "A regular expression must be fixed.", "Write it as a /literal/, or use matches().");
  try {
    const regex = parseRegExpLiteral(String(source));
    if (/[^gisu]/.test(regex.flags.raw)) throw new Untranslatable("a flag other than g, i, s and u");
    return compile(regex);
  } catch (cause) {
    if (!(cause instanceof Untranslatable) && !(cause instanceof SyntaxError)) throw cause;
    return scope.refuse(
      node,
      `This regular expression uses ${cause.message}, which Rego would read differently.`,
      hintAgainst(cause.message),
    );
  }
}

function hintAgainst(feature: string): string {
  if (feature.includes("u flag")) return "Add the u flag.";
  if (feature.includes("may be empty")) return "Make what is repeated match a character at least, as with + for *.";
  return "Keep to characters, classes, groups, | ^ $ and repeats.";
}

function isPlainRegExp(value: unknown): value is RegExp {
  const methods = ["test", "exec", Symbol.replace, Symbol.split] as const;
  return (
    types.isRegExp(value) && methods.every((method) => value[method as "test"] === RegExp.prototype[method as "test"])
  );
}

function captures(regex: AST.RegExpLiteral): boolean {
  let isFound = false;
  visitRegExpAST(regex, { onCapturingGroupEnter: () => (isFound = true) });
  return isFound;
}
