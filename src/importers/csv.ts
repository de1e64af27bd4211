import { Source } from "../files/source.js";
import type { Span } from "../model/model.js";

export interface Row {
  readonly cells: readonly string[];
  readonly at: Span;
}

/** Excel's first line, which names the separator. */
const SEPARATOR_LINE = /^sep=[,;\t]\n/i;

/** RFC 4180, and as spreadsheets save it: the header shows whether `,`, `;` or a tab separates. Empty rows are skipped. */
export function parseCsv(text: string, file: string): Row[] {
  const source = new Source(file, text);
  const separator = /[,;\t]/.exec(text)?.[0] ?? ",";
  const cell = new RegExp(` *(?:"([^"]*(?:""[^"]*)*)"|([^"${separator}\\n]*))(${separator}|\\n|$)`, "y");
  cell.lastIndex = SEPARATOR_LINE.exec(text)?.[0].length ?? 0;
  const rows: Row[] = [];
  while (cell.lastIndex < text.length) {
    const start = cell.lastIndex;
    const cells: string[] = [];
    for (let more = true; more;) {
      const from = cell.lastIndex;
      const match = cell.exec(text);
      if (!match) {
        const hint = "Put the whole cell in quotes, and double each quote inside it.";
        throw source.refusal([{ code: "bad-csv", start: from, end: from + 1, message: "A stray quote.", hint }]);
      }
      cells.push(match[1]?.replaceAll('""', '"') ?? match[2]!.trim());
      more = match[3] === separator;
    }
    if (cells.some((value) => value !== "")) rows.push({ cells, at: source.span({ start, end: cell.lastIndex }) });
  }
  return rows;
}
