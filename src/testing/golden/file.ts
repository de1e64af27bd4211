import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { readText } from "../../files/text.js";
import { DiagnosticError, error } from "../../model/diagnostic.js";
import { LIMITS } from "../../model/limits.js";
import type { Table } from "./table.js";

export const GOLDEN_FILE_NAME = "roles.golden.txt";

/** The lines of a golden file. Format 1 has only the table. */
export interface Recorded {
  readonly table: readonly string[];
  readonly terms?: readonly string[];
  /** Format 3, in which a long group of lines is one line with a digest. */
  readonly isAbridged?: true;
}

const HEADER = [
  "# What a subject with exactly one role is allowed, when the request has no context. The terms follow below.",
  "# Written by `rolesmith test --update`.",
];

const ABRIDGED = [
  "# In full this file would be too large. Each long group of lines is cut to its first, with a digest of them all.",
  "# `rolesmith diff` says what a changed digest means, and `rolesmith matrix --role` what a role gives.",
  "format 3",
];

/** Half of what a text file may be, so that a file in full can always be read back. */
const MOST_BYTES = LIMITS.textFileBytes / 2;
const LONGEST_GROUP = 10;

const TERMS_LINE = "terms";
const TERMS_HEADER = [
  "# Who can be given each role, and each grant that rests on a condition, an exception, a link or several roles.",
  "# Whatever neither part of this file leads to is denied.",
  TERMS_LINE,
];

export function isTooLarge(groups: Table): boolean {
  let bytes = 0;
  return groups.some((lines) => lines.some((line) => (bytes += Buffer.byteLength(line) + 1) > MOST_BYTES));
}

export function abridged(groups: Table): Table {
  return groups.map((lines) => {
    if (lines.length <= LONGEST_GROUP) return lines;
    const digest = createHash("sha256").update(lines.join("\n")).digest("hex").slice(0, 32);
    return [`(the group that starts with ${lines[0]}: ${lines.length} lines, digest ${digest})`];
  });
}

export function goldenText(table: Table, terms: Table): string {
  const groups = isTooLarge([...table, ...terms])
    ? [[...HEADER, ...ABRIDGED], ...abridged(table), TERMS_HEADER, ...abridged(terms)]
    : [[...HEADER, "format 2"], ...table, TERMS_HEADER, ...terms];
  return `${groups.map((lines) => lines.join("\n")).join("\n\n")}\n`;
}

/** What a golden file holds, if there is such a file. */
export function readGolden(path: string): Recorded | undefined {
  if (!existsSync(path)) return undefined;
  const lines = readText(path)
    .split("\n")
    .map((line) => line.trimEnd());
  const [first, ...rest] = lines.filter((line) => line !== "" && !line.startsWith("#"));
  if (first === "format 1") return { table: rest };
  if (first === "format 2" || first === "format 3") {
    const end = rest.includes(TERMS_LINE) ? rest.indexOf(TERMS_LINE) : rest.length;
    return { table: rest.slice(0, end), terms: rest.slice(end + 1), ...(first === "format 3" && { isAbridged: true }) };
  }
  const at = { file: path, line: first ? lines.indexOf(first) + 1 : 1, column: 1, length: first?.length ?? 0 };
  const message = 'Expected the golden file to begin with "format 1", "format 2" or "format 3".';
  throw new DiagnosticError([error("bad-golden-file", at, message, "Rewrite it with --update, or upgrade Rolesmith.")]);
}
