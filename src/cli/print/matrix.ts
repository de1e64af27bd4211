import { type Matrix, RECURS, rowLabel, truncationNote } from "../../analysis/matrix.js";
import { csvRow, markdownText } from "./markup.js";
import { escapeControls } from "./terminal.js";

const MARKS = { direct: "●", inherited: "○", conditional: "?" };
const LEGEND = "● direct   ○ inherited   ? conditional";

function footer(matrices: readonly Matrix[]): string[] {
  const recurs = matrices.some(({ rows }) => rows.some((row) => row.recurs));
  const notes = matrices.flatMap((matrix) => (matrix.truncated ? ["", truncationNote(matrix)] : []));
  return [recurs ? `${LEGEND}   ${RECURS.sign} ${RECURS.meaning}` : LEGEND, ...notes];
}

/** Puts the longer list down the side, so that the table fits a page. */
function grid({ title, columns, rows }: Matrix, empty: string): string[][] {
  const lines = [
    [title, ...columns.map(({ name }) => name)],
    ...rows.map((row) => [rowLabel(row), ...row.cells.map((cell) => (cell ? MARKS[cell] : empty))]),
  ];
  return columns.length > Math.max(rows.length, 6)
    ? lines[0]!.map((_, position) => lines.map((line) => line[position]!))
    : lines;
}

export const MATRIX_FORMATS = {
  text(matrices: readonly Matrix[]): string[] {
    const tables = matrices.flatMap((matrix) => {
      const lines = grid(matrix, "·").map((line) => line.map(escapeControls));
      const widths = lines[0]!.map((_, position) => Math.max(...lines.map((line) => line[position]!.length)));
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

  markdown(matrices: readonly Matrix[]): string[] {
    const tables = matrices.flatMap((matrix) => {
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
  csv(matrices: readonly Matrix[]): string[] {
    const cells = matrices.flatMap(({ title, columns, rows }) =>
      rows.flatMap((row) =>
        columns.map((column, position) => [
          title,
          rowLabel(row),
          column.name,
          row.cells[position] ?? "none",
          row.description ?? "",
        ]),
      ),
    );
    return [["type", "role", "permission", "grant", "role_description"], ...cells].map(csvRow);
  },
};
