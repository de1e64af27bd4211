import { extname } from "node:path";
import { parseData, readDataFile } from "../../files/data.js";
import { readText } from "../../files/text.js";
import { type Diagnostic, DiagnosticError, error } from "../../model/diagnostic.js";
import { LIMITS } from "../../model/limits.js";
import { problemText } from "../../model/problem.js";
import { quote, suggest } from "../../model/suggest.js";
import { parseCsv, type Row } from "../csv.js";
import { Input, type Places } from "../input.js";

export interface Tuple {
  readonly user: string;
  readonly relation: string;
  readonly object: string;
  readonly condition?: { readonly name: string; readonly context: Record<string, unknown> };
  readonly input: Input;
}

const NEEDED_COLUMNS = ["user_type", "user_id", "relation", "object_type", "object_id"];
const COLUMNS = [...NEEDED_COLUMNS, "user_relation", "condition_name", "condition_context"];
const ROUNDED_NUMBER = /^\d(?:[.,]\d+)?E\+\d\d$/;

export function readTuples(list: Input): Tuple[] {
  // The API wraps its lists.
  const wrapper = Array.isArray(list.value) ? undefined : ["tuples", "tuple_keys"].find((key) => !list.get(key).absent);
  return (wrapper ? list.get(wrapper) : list)
    .items()
    .map((item) => readTuple(item.get("key").absent ? item : item.get("key")));
}

/** Strict, because a misspelt `condition` would leave a grant with no limit. */
function readTuple(input: Input): Tuple {
  input.only(["user", "relation", "object", "condition"]);
  const condition = input.get("condition").only(["name", "context"]);
  return {
    user: input.get("user").text(),
    relation: input.get("relation").text(),
    object: input.get("object").text(),
    condition: condition.absent
      ? undefined
      : { name: condition.get("name").text(), context: condition.get("context").record() },
    input,
  };
}

export function readTupleFile(path: string, warnings: Diagnostic[]): Tuple[] {
  switch (extname(path).toLowerCase()) {
    case ".csv":
      return readCsv(path);
    case ".jsonl": {
      // As one list on the same lines, so that errors keep their line numbers.
      const text = readText(path, LIMITS.jsonFileBytes).trimEnd();
      return readTuples(Input.of(parseData(`[${text.replace(/(\S[ \t]*)\n/g, "$1,\n")}]`, path)));
    }
    default:
      return readTuples(Input.of(readDataFile(path, warnings)));
  }
}

function readCsv(path: string): Tuple[] {
  const [header, ...rows] = parseCsv(readText(path, LIMITS.jsonFileBytes), path);
  if (!header) {
    const hint = `For no tuples, keep the header: ${NEEDED_COLUMNS.join(",")}.`;
    throw new DiagnosticError([error("bad-csv", undefined, `${path} is empty.`, hint)]);
  }
  const headings = header.cells.map((heading) => heading.toLowerCase().replaceAll(" ", "_"));
  // A spreadsheet may save columns that hold nothing.
  const columns = headings.filter((heading, index) => heading !== "" || rows.some(({ cells }) => cells[index]));
  const unknown = columns.find((column) => !COLUMNS.includes(column));
  if (unknown !== undefined) throw rowError(header, `Unknown column ${quote(unknown)}.`, suggest(unknown, COLUMNS));
  const missing = NEEDED_COLUMNS.find((column) => !columns.includes(column));
  if (missing) throw rowError(header, `The column ${quote(missing)} is missing.`);
  if (new Set(columns).size < columns.length) throw rowError(header, "A column is named twice.");
  return rows.map((row) => {
    if (row.cells.length !== headings.length)
      throw rowError(row, `Expected ${headings.length} cells, but got ${row.cells.length}.`);
    const cell = (column: string): string => row.cells[headings.indexOf(column)] ?? "";
    const rounded = [cell("user_id"), cell("object_id")].find((id) => ROUNDED_NUMBER.test(id));
    if (rounded) {
      const hint = "Export it again with the column as text. If this is the id, give the tuple in YAML or JSON.";
      throw rowError(row, `The id ${quote(rounded)} looks like a number that a spreadsheet has rounded.`, hint);
    }
    const [name, context] = [cell("condition_name"), cell("condition_context")];
    if (context && !name) throw rowError(row, "The row has a condition_context, but no condition_name.");
    const tuple = {
      user: `${cell("user_type")}:${cell("user_id")}${cell("user_relation") && `#${cell("user_relation")}`}`,
      relation: cell("relation"),
      object: `${cell("object_type")}:${cell("object_id")}`,
      condition: name ? { name, context: contextIn(row, context) } : undefined,
    };
    const places: Places = {
      locate: () => row.at,
      diagnose: (problem, code = "bad-csv") => error(code, row.at, problemText(problem)),
    };
    return readTuple(new Input(places, tuple));
  });
}

function contextIn(row: Row, cell: string): unknown {
  try {
    return parseData(cell || "{}", "condition_context.json").value;
  } catch (failure) {
    if (!(failure instanceof DiagnosticError)) throw failure;
    throw rowError(row, `condition_context: ${failure.diagnostics[0]!.message}`);
  }
}

function rowError({ at }: Row, message: string, hint?: string): DiagnosticError {
  return new DiagnosticError([error("bad-csv", at, message, hint)]);
}
