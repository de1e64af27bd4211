import { existsSync } from "node:fs";
import { readText } from "../../files/text.js";
import { DiagnosticError, error } from "../../model/diagnostic.js";
import type { Table } from "./table.js";

export const GOLDEN_FILE_NAME = "roles.golden.txt";

/** The lines of a golden file. Format 1 has only the table. */
export interface Recorded {
  readonly table: readonly string[];
  readonly terms?: readonly string[];
}

const HEADER = [
  "# What a subject with exactly one role is allowed, when the request has no context. The terms follow below.",
  "# Written by `rolesmith test --update`.",
  "format 2",
];

const TERMS_LINE = "terms";
const TERMS_HEADER = [
  "# Who can be given each role, and each grant that rests on a condition, an exception, a link or several roles.",
  "# Whatever neither part of this file leads to is denied.",
  TERMS_LINE,
];

export function goldenText(table: Table, terms: Table): string {
  return `${[HEADER, ...table, TERMS_HEADER, ...terms].map((lines) => lines.join("\n")).join("\n\n")}\n`;
}

/** What a golden file holds, if there is such a file. */
export function readGolden(path: string): Recorded | undefined {
  if (!existsSync(path)) return undefined;
  const lines = readText(path)
    .split("\n")
    .map((line) => line.trimEnd());
  const [first, ...rest] = lines.filter((line) => line !== "" && !line.startsWith("#"));
  if (first === "format 1") return { table: rest };
  if (first === "format 2") {
    const end = rest.includes(TERMS_LINE) ? rest.indexOf(TERMS_LINE) : rest.length;
    return { table: rest.slice(0, end), terms: rest.slice(end + 1) };
  }
  const at = { file: path, line: first ? lines.indexOf(first) + 1 : 1, column: 1, length: first?.length ?? 0 };
  const message = 'Expected the golden file to begin with "format 1" or "format 2".';
  throw new DiagnosticError([error("bad-golden-file", at, message, "Rewrite it with --update, or upgrade Rolesmith.")]);
}
