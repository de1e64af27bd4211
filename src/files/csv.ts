import { CsvError, type Options, parse } from "csv-parse/sync";
import { type Diagnostic, DiagnosticError, error } from "../model/diagnostic.js";
import type { Span } from "../model/model.js";
import { quote, suggest } from "../model/suggest.js";
import { parseData } from "./data.js";
import { Source } from "./source.js";

/** Excel's first line, which names the separator. It is no row. */
const SEPARATOR_LINE = /^"?sep=(.)"?[,;\t]*\n/i;
const ROUNDED_NUMBER = /(?:^|:)\d(?:[.,]\d+)?E\+\d\d(?:#|$)/;
const POINT_OF_THOUSANDS = /^-?[1-9]\d{0,2}\.\d{3}$/;

export interface Columns {
  readonly needed: readonly string[];
  readonly optional: readonly string[];
  /** The column that a heading stands for. It comes in lower case, with `_` for a space or `-`, and as written. */
  readonly named?: (plain: string, written: string) => string;
}

interface Sheet {
  readonly source: Source;
  readonly options: Options;
  /** Empty where a column has no heading. */
  columns: readonly string[];
}

export class Row {
  constructor(
    private readonly sheet: Sheet,
    readonly cells: readonly string[],
    /** As a spreadsheet counts. */
    private readonly number: number,
    private readonly start: number,
    private readonly raw: string,
  ) {}

  get columns(): readonly string[] {
    return this.sheet.columns;
  }

  cell(column: string): string {
    return this.cells[this.columns.indexOf(column)] ?? "";
  }

  /** A cell that holds an id, which must not have lost digits. */
  exact(column: string): string {
    const text = this.cell(column);
    if (!ROUNDED_NUMBER.test(text)) return text;
    const hint = "Export it again with the column as text. If this is what you mean, use YAML or JSON.";
    throw this.refusal(column, `${quote(text)} looks like a number that a spreadsheet has rounded.`, hint);
  }

  /** A cell that holds one `type:id`. A ban on a slightly different id would do nothing, and nobody would notice. */
  name(column: string): string {
    const text = this.exact(column);
    const type = text.slice(0, text.indexOf(":") + 1);
    const faults = [
      [/\p{Cc}/u.test(text), "holds a tab, a line break or another control character"],
      [/[,;]$/.test(text), "ends with a separator"],
      [
        type !== "" &&
          text
            .split(/[,; ]/)
            .slice(1)
            .some((part) => part.startsWith(type)),
        "looks like several names",
      ],
    ] as const;
    const fault = faults.find(([isFound]) => isFound)?.[1];
    if (!fault) return text;
    throw this.refusal(
      column,
      `${quote(text)} ${fault}.`,
      "Write one name in a cell. If this is one, use YAML or JSON.",
    );
  }

  /** Where commas do not part the cells, a number is usually written with a decimal comma, and 1.500 is 1500. */
  refuseUnclearNumber(column: string): void {
    const text = this.cell(column);
    if (this.sheet.options.delimiter === "," || !POINT_OF_THOUSANDS.test(text)) return;
    const hint = `Write ${text.replace(".", "")}, or ${text}0 for the fraction.`;
    throw this.refusal(column, `The point in ${quote(text)} may mark thousands or a fraction.`, hint);
  }

  json(column: string, hint: string): unknown {
    try {
      return parseData(this.cell(column), "cell.json").value;
    } catch (failure) {
      if (!(failure instanceof DiagnosticError)) throw failure;
      throw this.refusal(column, failure.diagnostics[0]!.message, hint);
    }
  }

  /** A cell, by its column's name or position. Without one that the row has, the whole row. */
  locate(column?: string | number): Span {
    const { source, options } = this.sheet;
    const index = typeof column === "string" ? this.columns.indexOf(column) : (column ?? -1);
    const ends = cellEnds(this.raw, options);
    const [from, to] = index in ends ? [ends[index - 1] ?? 0, ends[index]! - 1] : [0, this.raw.length];
    return source.span({ start: this.start + from, end: this.start + to });
  }

  diagnose(column: string | number | undefined, message: string, hint?: string, code = "bad-csv"): Diagnostic {
    const name = typeof column === "number" ? letters(column) : column && quote(column);
    return error(code, this.locate(column), `Row ${this.number}${name ? `, column ${name}` : ""}: ${message}`, hint);
  }

  refusal(column: string | number | undefined, message: string, hint?: string): DiagnosticError {
    return new DiagnosticError([this.diagnose(column, message, hint)]);
  }
}

/** The rows under a header, as spreadsheets save them. Every cell that holds anything is in one of the `columns`. */
export function readCsv(text: string, file: string, { needed, optional, named = (plain) => plain }: Columns): Row[] {
  const [first = "", declared] = SEPARATOR_LINE.exec(text) ?? [];
  const delimiter = declared ?? /[,;\t]/.exec(text)?.[0] ?? ",";
  const options = { delimiter, record_delimiter: "\n", trim: true, relax_column_count: true, raw: true };
  const sheet: Sheet = { source: new Source(file, text), options, columns: [] };
  const [header, ...rows] = rowsOf(sheet, first.length).filter(({ cells }) => cells.some(Boolean));
  const example = `The first row names the columns: ${needed.join(",")}.`;
  if (!header) throw new DiagnosticError([error("bad-csv", undefined, `${file} is empty.`, example)]);

  const columns = header.cells.map((cell) => cell && named(cell.toLowerCase().replace(/[ -]+/g, "_"), cell));
  const known = [...needed, ...optional];
  // As `values.*` does, a name may stand for all that begin like it.
  const isKnown = (column: string): boolean =>
    known.some((name) => (name.endsWith("*") ? column.startsWith(name.slice(0, -1)) : name === column));
  for (const [index, column] of columns.entries()) {
    if (column === "") continue;
    if (!isKnown(column)) {
      const hint = columns.some(isKnown) ? suggest(column, known) : example;
      throw header.refusal(index, `Unknown column ${quote(header.cells[index]!)}.`, hint);
    }
    if (columns.indexOf(column) < index) throw header.refusal(index, `The column ${quote(column)} is named twice.`);
  }
  const missing = needed.find((column) => !columns.includes(column));
  if (missing) throw header.refusal(undefined, `The column ${quote(missing)} is missing.`, example);
  sheet.columns = columns;

  // Excel may leave out the empty cells at the end of a row.
  const fewest = Math.max(...needed.map((column) => columns.indexOf(column))) + 1;
  for (const row of rows) {
    if (row.cells.length < fewest)
      throw row.refusal(undefined, `Expected ${columns.length} cells, but got ${row.cells.length}.`);
    const stray = row.cells.findIndex((cell, index) => cell !== "" && !columns[index]);
    const hint = `Name the column. If this belongs to the cell before, put the whole cell in quotes.`;
    if (stray >= 0) throw row.refusal(stray, `${quote(row.cells[stray]!)} is in a column with no name.`, hint);
  }
  return rows;
}

function rowsOf(sheet: Sheet, offset: number): Row[] {
  const rows: Row[] = [];
  const add = (given: unknown): null => {
    const { record, raw } = given as { record: string[]; raw: string };
    rows.push(new Row(sheet, record, rows.length + 1, offset, raw));
    offset += raw.length;
    return null;
  };
  try {
    parse(sheet.source.text.slice(offset), { ...sheet.options, on_record: add });
    return rows;
  } catch (failure) {
    if (!(failure instanceof CsvError)) throw failure;
    const ends = cellEnds(sheet.source.text.slice(offset), sheet.options);
    const start = offset + (ends.at(-1) ?? 0);
    const message = `Row ${rows.length + 1}, column ${letters(ends.length)}: A stray quote.`;
    const hint = "Put the whole cell in quotes, and double each quote inside it.";
    throw sheet.source.refusal([{ code: "bad-csv", start, end: start + 1, message, hint }]);
  }
}

/** Where each cell of a row ends, with its separator, as far as the row can be read. */
function cellEnds(raw: string, options: Options): number[] {
  const ends: number[] = [];
  try {
    parse(`${raw}\n`, { ...options, to: 1, cast: (_, read) => ends.push((read as { raw?: string }).raw!.length) });
  } catch (failure) {
    if (!(failure instanceof CsvError)) throw failure;
  }
  return ends;
}

/** A spreadsheet's name for a column. */
function letters(index: number): string {
  return (index < 26 ? "" : letters(Math.floor(index / 26) - 1)) + String.fromCharCode(65 + (index % 26));
}
