import { matches } from "../../model/helpers/wildcards.js";
import type { Mark, Matrix, Table } from "../matrix.js";

/** Patterns for names, with `*` and `?`. */
export interface Choice {
  readonly role?: string;
  readonly permission?: string;
}

/** Past this many cells, a grid is too large to read, and a table is shown as a list of its marks. */
export const MOST_READ = 20_000;
/** Past this many, blanks are left out even for a program. */
export const MOST_WRITTEN = 1_000_000;

export function sizeOf({ rows, columns }: Table): number {
  return rows.length * columns.length;
}

/** With every blank filled in. */
export function gridOf(table: Table): Matrix {
  const rows = table.rows.map(({ name, description, marks, via, recurs }) => ({
    name,
    description,
    cells: table.columns.map((_, position) => marks.get(position) ?? null),
    ...(via && { via }),
    ...(recurs && { recurs }),
  }));
  return { ...table, rows };
}

/** The names of a row's columns, under each mark that it has. */
export function grantsOf({ columns }: Table, { marks }: Table["rows"][number]): Partial<Record<Mark, string[]>> {
  const grants: Partial<Record<Mark, string[]>> = {};
  for (const [position, mark] of marks) (grants[mark] ??= []).push(columns[position]!.name);
  return grants;
}

/** What the patterns match. On a side with no pattern, what is blank throughout is left out. */
export function narrowed(table: Table, { role, permission }: Choice): Table {
  if (role === undefined && permission === undefined) return table;
  const rows = table.rows.filter(({ name, own }) => role === undefined || matches(role, name) || matches(role, own));
  const marked = new Set(permission === undefined ? rows.flatMap(({ marks }) => [...marks.keys()]) : []);
  const kept = table.columns.flatMap(({ name }, position) =>
    (permission === undefined ? marked.has(position) : matches(permission, name)) ? position : [],
  );
  const places = new Map(kept.map((position, place) => [position, place]));
  const cut = rows.map((row) => {
    const marks = new Map<number, Mark>();
    for (const [position, mark] of row.marks) if (places.has(position)) marks.set(places.get(position)!, mark);
    return { ...row, marks };
  });
  return {
    ...table,
    columns: kept.map((position) => table.columns[position]!),
    rows: role === undefined ? cut.filter(({ marks }) => marks.size > 0) : cut,
  };
}
