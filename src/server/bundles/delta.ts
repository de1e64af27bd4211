import { append } from "../../model/catalog.js";
import { pointer } from "../../runtime/patch.js";
import type { IndexCopy } from "./index-copy.js";
import type { Touched } from "./journal.js";

export interface DeltaOperation {
  readonly op: "upsert" | "remove";
  readonly path: string;
  readonly value?: unknown;
}

/** Names each place once, because OPA fails a patch that removes what is not there. Paths start at the index. */
export function deltaOperations(index: IndexCopy, touched: readonly Touched[]): DeltaOperation[] {
  const rows = new Map<string, Touched[]>();
  for (const one of touched) append(rows, pointer(one.cell.slice(0, 2)), one);
  return [...rows].flatMap(([path, inRow]): DeltaOperation[] => {
    const { cell, hadRow } = inRow[0]!;
    const row = index.row(cell);
    if (!row) return hadRow ? [{ op: "remove", path }] : [];
    if (!hadRow) return [{ op: "upsert", path, value: row }];
    return inRow.flatMap(({ cell, before }): DeltaOperation[] => {
      const value = index.document.read(cell);
      if (value !== undefined) return [{ op: "upsert", path: pointer(cell), value }];
      return before === undefined ? [] : [{ op: "remove", path: pointer(cell) }];
    });
  });
}
