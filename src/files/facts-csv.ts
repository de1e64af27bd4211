import type { Catalog } from "../model/catalog.js";
import { type Diagnostic, DiagnosticError } from "../model/diagnostic.js";
import { type Path, pathText } from "../model/problem.js";
import { resolveSchema, type Schema } from "../model/schema.js";
import { type Columns, readCsv, type Row } from "./csv.js";
import type { DataFile } from "./data.js";
import { refusal } from "./source.js";

const VALUE = "values.";
const AS_JSON = 'Write JSON, such as {"limit": 5}, or give each value a column, such as values.limit.';

const COLUMNS: Columns = {
  needed: ["subject", "relation", "resource"],
  optional: ["condition", "values", `${VALUE}*`],
  named: (plain, written) =>
    /^(condition[._])?values\../.test(plain)
      ? written.replace(/^.*?values\./i, VALUE)
      : plain.replace(/^condition[._]name$/, "condition").replace(/^condition[._]values$/, "values"),
};

/** By its name, or by a header. No YAML or JSON facts begin with one. */
export function isCsv(path: string, text: string): boolean {
  return (
    /\.[ct]sv(\.gz)?$/i.test(path) ||
    /^[\s,;]*("?sep=|(["\w. ]+[,;\t]+)*[" ]*(subject|relation|resource)[" ]*[,;\t])/i.test(text.slice(0, 1000))
  );
}

/** A table with one fact in each row, as the list that a YAML file would hold. */
export function parseFactsCsv(text: string, path: string, catalog: Catalog): DataFile {
  const rows = readCsv(text, path, COLUMNS);
  const faults: Diagnostic[] = [];
  const value = rows.map((row) => {
    try {
      return factIn(row, catalog);
    } catch (failure) {
      if (!(failure instanceof DiagnosticError)) throw failure;
      return void faults.push(...failure.diagnostics);
    }
  });
  if (faults.length > 0) throw refusal(path, faults, (fault) => fault);
  const placeOf = ([index, ...inFact]: Path): [Row, string | undefined] => {
    const row = rows[index as number]!;
    return [row, columnOf(row, inFact)];
  };
  return {
    path,
    value,
    spelling: () => undefined,
    locate(at) {
      const [row, column] = placeOf(at);
      return row.locate(column);
    },
    diagnose({ path: at, message, hint }, code) {
      const [row, column] = placeOf(at);
      const inCell = column === "values" && at.length > 3 ? `${pathText(at.slice(3))}: ` : "";
      return row.diagnose(column, inCell + message, hint, code);
    },
  };
}

function factIn(row: Row, catalog: Catalog): object {
  const empty = COLUMNS.needed.find((column) => row.cell(column) === "");
  if (empty) throw row.refusal(empty, "The cell is empty.");
  const subject = row.cell("subject").startsWith("{") ? row.json("subject", "Write type:id.") : row.name("subject");
  const condition = conditionIn(row, catalog);
  const fact = { subject, relation: row.cell("relation"), resource: row.name("resource") };
  return condition === undefined ? fact : { ...fact, condition };
}

function conditionIn(row: Row, catalog: Catalog): unknown {
  const name = row.cell("condition");
  const given = row.columns.filter((column) => column.startsWith("values") && row.cell(column) !== "");
  if (name === "") {
    if (given[0]) throw row.refusal(given[0], "The row has a value, but no condition.", "Name its condition.");
    return undefined;
  }
  const whole = name.startsWith("{") ? "condition" : given.find((column) => column === "values");
  const extra = whole && given.find((column) => column !== whole);
  if (extra) throw row.refusal(extra, `The values are in the column "${whole}" already.`, "Keep one of the two.");
  if (whole === "condition") return row.json(whole, "Write the condition's name.");
  if (whole) return { name, values: row.json(whole, AS_JSON) };

  const { schemas } = catalog.model;
  const declared = catalog.condition(name)?.values;
  const fields = declared?.kind === "object" ? declared.fields : [];
  const values = new Map<string, unknown>();
  for (const column of given) {
    const key = column.slice(VALUE.length);
    const field =
      fields.find((one) => one.name === key) ?? fields.find((one) => one.name.toLowerCase() === key.toLowerCase());
    if (values.has(field?.name ?? key)) throw row.refusal(column, "This value is given twice.");
    values.set(field?.name ?? key, valueIn(row, column, field && resolveSchema(field.schema, schemas)));
  }
  return { name, values: Object.fromEntries(values) };
}

/** A cell has no type, so the condition's own says whether `007` is text. */
function valueIn(row: Row, column: string, schema: Schema | undefined): unknown {
  const text = row.exact(column);
  const takesText = (member: Schema): boolean =>
    member.kind === "string" || (member.kind === "literal" && member.value === text);
  if (!schema || (schema.kind === "union" ? schema.members : [schema]).some(takesText)) return text;
  row.refuseUnclearNumber(column);
  if (/^(true|false)$/i.test(text)) return text.toLowerCase() === "true";
  return /^([[{"]|null$|-?\d+(\.\d+)?$)/.test(text) ? row.json(column, "Write it as JSON does.") : text;
}

function columnOf(row: Row, [key, part, name]: Path): string | undefined {
  if (key !== "condition" || part !== "values") return key as string | undefined;
  const own = row.columns.find((column) => column.toLowerCase() === `${VALUE}${name}`.toLowerCase());
  return row.cell("values") ? "values" : (own ?? "condition");
}
