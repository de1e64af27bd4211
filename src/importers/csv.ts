import { Source } from "../files/source.js";
import type { Span } from "../model/model.js";

export interface Row {
  readonly cells: readonly string[];
  readonly at: Span;
}

/** RFC 4180, with blank lines skipped. */
export function parseCsv(text: string, file: string): Row[] {
  const source = new Source(file, text);
  const cell = / *(?:"([^"]*(?:""[^"]*)*)"|([^",\n]*))(,|\n|$)/y;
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
      more = match[3] === ",";
    }
    if (cells.length > 1 || cells[0] !== "") rows.push({ cells, at: source.span({ start, end: cell.lastIndex }) });
  }
  return rows;
}
