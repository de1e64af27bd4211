import { CelError } from "../../cel/parse.js";

const SPACE = "\\t\\n\\f\\r ";
const NOT_SPACE = "\\x00-\\x08\\x0b\\x0e-\\x1f!-\\u{10ffff}";
const NAMED_CLASSES = new Map(
  Object.entries({
    alnum: "0-9A-Za-z",
    alpha: "A-Za-z",
    blank: "\\t ",
    digit: "0-9",
    lower: "a-z",
    space: "\\t-\\r ",
    upper: "A-Z",
    word: "\\w",
    xdigit: "0-9A-Fa-f",
  }),
);
const TOKEN = /\\x\{\w+\}|\\x\w\w|\\.|\[:\^?\w+:\]|\(\?P?<\w+>|\(\?.?|\{\d+(?:,\d*)?\}|./suy;

/** A JavaScript literal that matches what an RE2 pattern matches. */
export function regexLiteral(pattern: string): string {
  const [prefix = "", flags = ""] = /^\(\?([is]+)\)/.exec(pattern) ?? [];
  let source = "";
  let classStart: number | undefined;
  for (let at = prefix.length; at < pattern.length;) {
    TOKEN.lastIndex = at;
    let token = TOKEN.exec(pattern)![0];
    if (classStart === undefined ? token.startsWith("[") : /^[({]/.test(token)) token = token[0]!;
    if (classStart === undefined) {
      source += outsideClass(token, flags);
      if (token === "[") classStart = at + (pattern[at + 1] === "^" ? 2 : 1);
    } else if (token === "]" && at > classStart) {
      source += token;
      classStart = undefined;
    } else {
      source += insideClass(token);
    }
    at += token.length;
  }
  try {
    return String(new RegExp(source, [...new Set(`${flags}u`)].join("")));
  } catch {
    throw new CelError("its regular expression is malformed, or has a form that JavaScript lacks");
  }
}

function outsideClass(token: string, flags: string): string {
  if (token === ".") return flags.includes("s") ? token : "[^\\n]";
  if (token === "\\s" || token === "\\S") return `[${token === "\\S" ? "^" : ""}${SPACE}]`;
  if (token === "\\A" || token === "\\z") return token === "\\A" ? "^" : "$";
  if (token === "(?:" || /^\(\?.+>$/.test(token)) return "(?:";
  if (token.startsWith("(?")) throw unsupported(token);
  if (token === "\\-") return "-";
  return /^[{}\]]$/.test(token) ? `\\${token}` : character(token);
}

function insideClass(token: string): string {
  if (token === "\\s" || token === "\\S") return token === "\\s" ? SPACE : NOT_SPACE;
  if (!token.startsWith("[:")) return token === "]" ? "\\]" : character(token);
  const members = NAMED_CLASSES.get(token.slice(2, -2));
  if (members === undefined) throw unsupported(token);
  return members;
}

function character(token: string): string {
  if (/^[\p{C}\p{Zl}\p{Zp}]$/u.test(token)) return `\\u{${token.codePointAt(0)!.toString(16)}}`;
  if (token.startsWith("\\x{")) return `\\u${token.slice(2)}`;
  if (!token.startsWith("\\") || /^\\(?:x\w\w|[dDwWtnfrv^$\\.*+?()[\]{}|/-])$/.test(token)) return token;
  // The u flag forbids escaping punctuation that needs no escape.
  if (/^\\[ -/:-@_`~]$/.test(token)) return token.slice(1);
  throw unsupported(token);
}

function unsupported(token: string): CelError {
  return new CelError(`its regular expression uses ${token}, which has no translation`);
}
