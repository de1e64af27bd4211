import { statSync } from "node:fs";
import { readText } from "../../files/text.js";
import type { Diagnostic } from "../../model/diagnostic.js";
import type { Span } from "../../model/model.js";
import { escapeControls, type Palette, pathLabel } from "./terminal.js";

/** Characters shown of each part of a long line: before, in and after the fault. */
const PART_WIDTH = 100;

/** Draws diagnostics, reading each source file once. */
export class DiagnosticPrinter {
  readonly #sources = new Map<string, readonly string[]>();

  constructor(private readonly palette: Palette) {}

  draw({ severity, message, hint, at }: Diagnostic): string {
    const paint = severity === "error" ? this.palette.red : this.palette.yellow;
    const place = at ? `${this.palette.bold(`${pathLabel(at.file)}:${at.line}:${at.column}:`)} ` : "";
    const lines = [`${place}${paint(`${severity}:`)} ${indented(message)}`];
    const source = at && this.#linesOf(at.file)[at.line - 1];
    if (at && source) {
      const { text, underline } = excerpt(source, at);
      const gutter = (label: string): string => this.palette.dim(`  ${label.padStart(String(at.line).length)} |`);
      lines.push(`${gutter(String(at.line))} ${text}`, `${gutter("")} ${paint(underline)}`);
    }
    if (hint) lines.push(`  hint: ${indented(hint)}`);
    return lines.join("\n");
  }

  #linesOf(file: string): readonly string[] {
    if (!this.#sources.has(file)) this.#sources.set(file, sourceLines(file));
    return this.#sources.get(file)!;
  }
}

/** OPA's messages run over several lines. Indented, none of them can pass for a diagnostic of its own. */
function indented(text: string): string {
  return text.trimEnd().split("\n").map(escapeControls).join("\n    ");
}

function sourceLines(file: string): string[] {
  try {
    // A pipe cannot be read twice.
    return statSync(file).isFile() ? readText(file).split("\n") : [];
  } catch {
    // The fault may be that this very file cannot be read. The message stands without an excerpt.
    return [];
  }
}

function excerpt(line: string, { column, length }: Span): { text: string; underline: string } {
  const start = column - 1;
  const end = start + Math.min(length, PART_WIDTH);
  const show = (text: string): string => escapeControls(text.replaceAll("\t", "  "));
  const before = (start > PART_WIDTH ? "…" : "") + show(line.slice(Math.max(0, start - PART_WIDTH), start));
  const fault = show(line.slice(start, end));
  const after = show(line.slice(end, end + PART_WIDTH)) + (line.length > end + PART_WIDTH ? "…" : "");
  return { text: before + fault + after, underline: " ".repeat(width(before)) + "^".repeat(width(fault) || 1) };
}

const DOUBLE_WIDTH = /[\p{sc=Han}\p{sc=Hiragana}\p{sc=Katakana}\p{sc=Hangul}\p{Emoji_Presentation}]/u;

/** The columns that a terminal gives the text. */
function width(text: string): number {
  let columns = 0;
  for (const { segment } of new Intl.Segmenter().segment(text)) columns += DOUBLE_WIDTH.test(segment) ? 2 : 1;
  return columns;
}
