import { existsSync } from "node:fs";
import { readText } from "../../files/text.js";
import { DiagnosticError, error } from "../../model/diagnostic.js";
import type { Table } from "./table.js";

export const GOLDEN_FILE_NAME = "roles.golden.txt";

const FORMAT_LINE = "format 1";
const HEADER = [
  "# What a subject with exactly one role is allowed. Whatever is not listed is denied.",
  "# Written by `rolesmith test --update`.",
  FORMAT_LINE,
];

export function goldenText(table: Table): string {
  return `${[HEADER, ...table].map((lines) => lines.join("\n")).join("\n\n")}\n`;
}

/** The table's lines in a golden file, if there is such a file. */
export function readGolden(path: string): string[] | undefined {
  if (!existsSync(path)) return undefined;
  const lines = readText(path).split("\n");
  const [first, ...table] = lines.filter((line) => line.trim() !== "" && !line.startsWith("#"));
  if (first === FORMAT_LINE) return table;
  const at = { file: path, line: first ? lines.indexOf(first) + 1 : 1, column: 1, length: first?.length ?? 0 };
  const message = `Expected the golden file to begin with "${FORMAT_LINE}".`;
  throw new DiagnosticError([error("bad-golden-file", at, message, "Rewrite it with --update, or upgrade Rolesmith.")]);
}
