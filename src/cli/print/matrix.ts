import { type Mark, RECURS, rowLabel, type Table, truncationNote } from "../../analysis/matrix.js";
import { grantsOf, gridOf, MOST_READ, MOST_WRITTEN, sizeOf } from "../../analysis/matrix/view.js";
import { csvRow, markdownText } from "./markup.js";
import { counted, escapeControls } from "./terminal.js";

const MARKS = { direct: "●", inherited: "○", conditional: "?" };
const LEGEND = "● direct   ○ inherited   ? conditional";

const MOST_ROWS = 50;
const MOST_NAMES = 3;

function footer(matrices: readonly Table[]): string[] {
  const recurs = matrices.some(({ rows }) => rows.some((row) => row.recurs));
  const notes = matrices.flatMap((matrix) => (matrix.truncated ? ["", truncationNote(matrix)] : []));
  return [recurs ? `${LEGEND}   ${RECURS.sign} ${RECURS.meaning}` : LEGEND, ...notes];
}

/** Puts the longer list down the side, so that the table fits a page. */
function grid(table: Table, empty: string): string[][] {
  const { title, columns, rows } = gridOf(table);
  const lines = [
    [title, ...columns.map(({ name }) => name)],
    ...rows.map((row) => [rowLabel(row), ...row.cells.map((cell) => (cell ? MARKS[cell] : empty))]),
  ];
  return columns.length > Math.max(rows.length, 6)
    ? lines[0]!.map((_, position) => lines.map((line) => line[position]!))
    : lines;
}

function fitsGrid(table: Table, all: boolean): boolean {
  return sizeOf(table) <= (all ? MOST_WRITTEN : MOST_READ) || Math.min(table.rows.length, table.columns.length) <= 3;
}

/** A table that is too large for a grid: a heading, a line for each row, and what was cut. */
function listing(table: Table, all: boolean): { head: string; lines: string[]; foot: string[] } {
  const { title, rows, columns } = table;
  const shown = all ? rows : rows.slice(0, MOST_ROWS);
  const lines = shown.map((row) => {
    const parts = Object.entries(grantsOf(table, row)).map(([mark, names]) => {
      const some = all ? names : names.slice(0, MOST_NAMES);
      const rest = some.length < names.length ? ` and ${names.length - some.length} more` : "";
      return `${MARKS[mark as Mark]} ${some.join(", ")}${rest}`;
    });
    return `${rowLabel(row)}: ${parts.join("; ") || "nothing"}`;
  });
  const rest = shown.length < rows.length ? `And ${counted(rows.length - shown.length, "more row")}. ` : "";
  return {
    head: `${title}: ${rows.length} rows by ${columns.length} columns are too many for a grid.`,
    lines,
    foot: all ? [] : [`${rest}Narrow it with --role or --permission, or see it whole with --all or --format csv.`],
  };
}

/** CSV has no place for a remark, so these are said beside it. */
export function csvNotes(tables: readonly Table[]): string[] {
  return tables.flatMap((table) => [
    ...(table.truncated ? [truncationNote(table)] : []),
    ...(sizeOf(table) > MOST_WRITTEN
      ? [`${table.title} has ${sizeOf(table)} cells, so its lines of "none" are left out. Every grant is there.`]
      : []),
  ]);
}

/** A grid where that is of a size to write. Otherwise each row names the columns that it marks. */
export function matrixJson(table: Table): object {
  if (sizeOf(table) <= MOST_WRITTEN) return gridOf(table);
  const rows = table.rows.map((row) => ({ ...row, own: undefined, marks: undefined, grants: grantsOf(table, row) }));
  return { ...table, rows };
}

export const MATRIX_FORMATS = {
  text(matrices: readonly Table[], all = false): string[] {
    const tables = matrices.flatMap((matrix) => {
      if (!fitsGrid(matrix, all)) {
        const { head, lines, foot } = listing(matrix, all);
        return [head, ...lines.map((line) => `  ${line}`), ...foot, ""].map(escapeControls);
      }
      const lines = grid(matrix, "·").map((line) => line.map(escapeControls));
      const widths = lines[0]!.map((_, position) =>
        lines.reduce((most, line) => Math.max(most, line[position]!.length), 0),
      );
      return [
        ...lines.map((line) =>
          line
            .map((cell, position) => cell.padEnd(widths[position]!))
            .join("  ")
            .trimEnd(),
        ),
        "",
      ];
    });
    return [...tables, ...footer(matrices)];
  },

  markdown(matrices: readonly Table[], all = false): string[] {
    const tables = matrices.flatMap((matrix) => {
      if (!fitsGrid(matrix, all)) {
        const { head, lines, foot } = listing(matrix, all);
        return [
          markdownText(head),
          "",
          ...lines.map((line) => `- ${markdownText(line)}`),
          "",
          ...foot.flatMap((line) => [line, ""]),
        ];
      }
      const [header, ...body] = grid(matrix, "").map((line) => line.map(markdownText));
      return [
        ...[header!, header!.map((_, position) => (position ? ":-:" : "---")), ...body].map(
          (line) => `| ${line.join(" | ")} |`,
        ),
        "",
      ];
    });
    return [...tables, ...footer(matrices)];
  },

  /** One row for each cell, since the tables of different types have different columns. */
  csv(matrices: readonly Table[]): string[] {
    const lines = matrices.flatMap((table) => {
      const { title, columns, rows } = table;
      return rows.flatMap((row) =>
        [...(sizeOf(table) > MOST_WRITTEN ? row.marks : columns).keys()].map((position) =>
          csvRow([
            title,
            rowLabel(row),
            columns[position]!.name,
            row.marks.get(position) ?? "none",
            row.description ?? "",
          ]),
        ),
      );
    });
    return [csvRow(["type", "role", "permission", "grant", "role_description"]), ...lines];
  },
};
