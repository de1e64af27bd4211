import { append } from "../model/catalog.js";
import type { Cell, CellChange } from "./fact-index.js";

export interface PatchOperation {
  readonly op: "add" | "remove";
  readonly path: string;
  readonly value?: unknown;
}

/** What the Rego reports in place of a row's size. */
const NO_ROW = -1;
const NO_TABLE = -2;

/** OPA decodes a patch's path as a URL first, and as a JSON pointer after. */
export function pointer(keys: readonly string[]): string {
  return keys.map((key) => `/${encodeURIComponent(key.replaceAll("~", "~0").replaceAll("/", "~1"))}`).join("");
}

/** JSON Patch for the changes. `add` needs its parent to exist, and a row that ends up empty is removed. */
export function patchFor(
  changes: readonly CellChange[],
  before: (cell: Cell) => { filled: boolean; rowSize: number },
): PatchOperation[] {
  const rows = new Map<string, CellChange[]>();
  for (const change of changes) append(rows, pointer(change.cell.slice(0, 2)), change);
  const newTables = new Set<string>();
  const operations = [...rows].flatMap(([path, inRow]): PatchOperation[] => {
    const { cell } = inRow[0]!;
    const { rowSize } = before(cell);
    if (rowSize === NO_TABLE) newTables.add(cell[0]);
    if (rowSize <= NO_ROW)
      return [{ op: "add", path, value: Object.fromEntries(inRow.map((change) => [change.cell[2], change.entry])) }];
    const growth = inRow.reduce(
      (sum, change) => sum + Number(change.entry !== undefined) - Number(before(change.cell).filled),
      0,
    );
    if (rowSize + growth === 0) return [{ op: "remove", path }];
    return inRow.map(({ cell, entry }) =>
      entry === undefined ? { op: "remove", path: pointer(cell) } : { op: "add", path: pointer(cell), value: entry },
    );
  });
  return [
    ...[...newTables].map((table): PatchOperation => ({ op: "add", path: pointer([table]), value: {} })),
    ...operations,
  ];
}
