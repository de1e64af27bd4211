import type { Json } from "../model/model.js";
import { KEYWORDS } from "./namer.js";
import { type Body, call, type Doc, field, name, namesIn, type Rule, type Statement, type Term } from "./tree.js";

const LINE_WIDTH = 90;

/** The one printer: all escaping happens here. */
export function printRule(rule: Rule): string {
  const path = rule.key === undefined ? rule.name : printTerm(field(name(rule.name), rule.key));
  const used = namesIn(rule.branches.flatMap(({ value, body }) => [value, ...body]));
  const params = rule.params?.length
    ? `(${rule.params.map((param) => (used.has(param) ? param : "_")).join(", ")})`
    : "";
  const branches = rule.branches.map(({ value, body }, position) => {
    const head = `${position === 0 ? path + params : "else"}${value ? ` := ${printTerm(value)}` : ""}`;
    if (body.length === 0 && position === rule.branches.length - 1) return value ? head : `${head} := true`;
    const text = body.length === 0 ? "true" : printBody(body);
    const inline = rule.branches.length === 1 && !text.includes("\n") && !/^(some|every|\{)/.test(text);
    return inline ? `${head} if ${text}` : `${head} if {\n${text}\n}`;
  });
  const fallback = rule.fallback === undefined ? "" : `default ${path} := ${printJson(rule.fallback)}\n\n`;
  const lead = rule.doc ? printDoc(rule.doc) : rule.comment ? printComment(rule.comment) : "";
  return `${lead}${fallback}${branches.join(" ")}`;
}

function printDoc({ title, description, at }: Doc): string {
  const lines = ["METADATA", `title: ${printString(title)}`];
  if (description) lines.push(`description: ${printString(description)}`);
  if (at) lines.push("custom:", `  source: ${printString(`${at.file}:${at.line}`)}`);
  return lines.map((line) => `# ${line}\n`).join("");
}

export function printComment(text: string): string {
  return `${`# ${printString(text).slice(1, -1).replaceAll('\\"', '"')}`.trimEnd()}\n`;
}

function printBody(body: Body): string {
  return body.map(printStatement).join("\n");
}

function printStatement(statement: Statement): string {
  switch (statement.kind) {
    case "not":
      return `not ${printTerm(statement.term)}`;
    case "assign":
      return `${statement.name} := ${printTerm(statement.value)}`;
    case "some":
      return `some ${statement.names.join(", ")} in ${printOperand(statement.of)}`;
    case "every":
      return `every ${statement.names.join(", ")} in ${printOperand(statement.of)} {\n${printBody(statement.body) || "true"}\n}`;
    default:
      // OPA reads a line that starts with a minus sign as a subtraction from the line before.
      return statement.kind === "infix" && isNegative(statement.left)
        ? printTerm({ ...statement, left: call("js.same", statement.left) })
        : printTerm(statement);
  }
}

function isNegative(term: Term): boolean {
  return term.kind === "literal" && typeof term.value === "number" && term.value < 0;
}

function printTerm(term: Term): string {
  switch (term.kind) {
    case "name":
      return term.name;
    case "literal":
      return printJson(term.value);
    case "index": {
      const key = term.key.kind === "literal" ? term.key.value : undefined;
      const dotted = typeof key === "string" && /^[A-Za-z_]\w*$/.test(key) && !KEYWORDS.has(key);
      // `opa fmt` spells such a key as Go would, which OPA then cannot read.
      const inner = typeof key === "string" && /[^ -~\x80-\uffff]/u.test(key) ? call("js.same", term.key) : term.key;
      return `${printTerm(term.of)}${dotted ? `.${key}` : `[${printTerm(inner)}]`}`;
    }
    case "call":
      return `${term.callee}(${term.args.map(printTerm).join(", ")})`;
    case "infix":
      return `${printEnclosed(term.left)} ${term.operator} ${printEnclosed(term.right)}`;
    case "array":
      return printList("[", term.items.map(printOperand), "]");
    case "set":
      return term.items.length === 0 ? "set()" : printList("{", term.items.map(printOperand), "}");
    case "object": {
      const entries = term.entries.map(([key, value]) => `${printOperand(key)}: ${printOperand(value)}`);
      if (!term.comments?.length) return printList("{", entries, "}");
      const lines = term.comments.map((text, position) => `${text ? printComment(text) : ""}${entries[position]},\n`);
      return `{\n${indented(lines.join("").trimEnd())}\n}`;
    }
    case "collect": {
      const [open, close] = term.into === "array" ? "[]" : "{}";
      const gap = term.body.length > 1 ? "\n" : " ";
      const key = term.key ? `${printEnclosed(term.key)}: ` : "";
      return `${open}${key}${printEnclosed(term.item)} |${gap}${printBody(term.body)}${gap.replace(" ", "")}${close}`;
    }
  }
}

function printOperand(term: Term): string {
  return term.kind === "infix" ? `(${printTerm(term)})` : printTerm(term);
}

/** `opa fmt` drops the brackets that a comparison needs inside another, or before a comprehension's bar. */
function printEnclosed(term: Term): string {
  return printTerm(term.kind === "infix" ? call("js.same", term) : term);
}

function printList(open: string, items: readonly string[], close: string): string {
  const line = items.join(", ");
  return line.length <= LINE_WIDTH && !line.includes("\n")
    ? open + line + close
    : `${open}\n${indented(items.join(",\n"))},\n${close}`;
}

/** `opa fmt` leaves a literal with comments in it as it finds it. */
function indented(lines: string): string {
  return `\t${lines.replaceAll("\n", "\n\t")}`;
}

function printJson(value: Json): string {
  if (typeof value === "string") return printString(value);
  if (value === null || typeof value !== "object") return JSON.stringify(value);
  if (Array.isArray(value)) return printList("[", value.map(printJson), "]");
  return printList(
    "{",
    Object.entries(value).map(([key, inner]) => `${printString(key)}: ${printJson(inner)}`),
    "}",
  );
}

/** Valid as Rego and as the YAML of a METADATA block, both of which refuse some characters that JSON leaves bare. */
function printString(text: string): string {
  return JSON.stringify(text.replace(/\p{Surrogate}/gu, "\ufffd")).replace(
    /[\u007f-\u009f\u2028-\u202e\u2066-\u2069\ufeff\ufffd-\uffff]/g,
    (character) => `\\u${character.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}
