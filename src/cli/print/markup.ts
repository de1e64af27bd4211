import { escapeControls } from "./terminal.js";

/** Users' text as Markdown that shows just that text, also in a table's cell. An underscore inside a word is safe. */
export function markdownText(text: string): string {
  return escapeControls(text)
    .replace(/[\\`*[\]|~$!#]|(?<![\p{L}\p{N}])_|_(?![\p{L}\p{N}])/gu, "\\$&")
    .replace(/[&<>@]/g, (character) => `&#${character.charCodeAt(0)};`);
}

/** A spreadsheet runs a cell that starts with one of `= + - @`, unless an apostrophe comes first. */
export function csvRow(cells: readonly string[]): string {
  return cells
    .map((cell) => (/^\s*[=+\-@]|^[\t\r]/.test(cell) ? `'${cell}` : cell))
    .map((cell) => (/[",;\r\n]/.test(cell) ? `"${cell.replaceAll('"', '""')}"` : cell))
    .join(",");
}
