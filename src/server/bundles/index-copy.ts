import { createHash } from "node:crypto";
import { hashableJson, hashableObject } from "../../build/sign.js";
import type { Catalog } from "../../model/catalog.js";
import { FactDocument, WHOLE } from "../../runtime/document.js";
import type { Cell, CellChange, Contents, Entry } from "../../runtime/fact-index.js";

/** The fact index as sidecars hold it, with a digest of its contents and its JSON kept up to date. */
export class IndexCopy {
  readonly document: FactDocument;
  readonly #digest = Buffer.alloc(16);
  readonly #rowTexts = new Map<string, Map<string, string>>();

  constructor(catalog: Catalog, contents: Contents) {
    this.document = FactDocument.of(catalog, contents);
    for (const { cell, entry } of this.cells()) this.#toggle(cell, entry);
  }

  /** The same for the same facts, in whatever order they were written. */
  get digest(): string {
    return this.#digest.toString("hex");
  }

  /** Leaves out the tables by holder, which follow from the rest. */
  *cells(): Generator<CellChange> {
    for (const [table, rows = {}] of Object.entries(this.document.tables)) {
      if (isMirror(table)) continue;
      for (const [row, cells = {}] of Object.entries(rows)) {
        for (const [column, entry] of Object.entries(cells)) yield { cell: [table, row, column], entry };
      }
    }
  }

  apply(changes: readonly CellChange[]): void {
    for (const { cell, entry } of changes) {
      this.#rowTexts.get(cell[0])?.delete(cell[1]);
      if (isMirror(cell[0])) continue;
      this.#toggle(cell, this.document.read(cell));
      this.#toggle(cell, entry);
    }
    this.document.apply(changes);
  }

  /** Writes out only the rows that changed since the last call. */
  json(revision: number): string {
    const data = this.document.toData(WHOLE, String(revision)) as Record<string, unknown>;
    return hashableObject(Object.keys(data), (key) => {
      const rows = this.document.tables[key];
      return `${hashableJson(key)}:${rows ? this.#tableJson(key, rows) : hashableJson(data[key])}`;
    });
  }

  #tableJson(table: string, rows: Record<string, unknown>): string {
    const texts = this.#rowTexts.get(table) ?? new Map<string, string>();
    this.#rowTexts.set(table, texts);
    return hashableObject(Object.keys(rows), (row) => {
      let text = texts.get(row);
      if (text === undefined) texts.set(row, (text = `${hashableJson(row)}:${hashableJson(rows[row])}`));
      return text;
    });
  }

  #toggle(cell: Cell, entry: Entry | undefined): void {
    if (entry === undefined) return;
    const parts = (Array.isArray(entry) ? entry : [entry]).map(hashableJson).sort();
    const hash = createHash("sha256")
      .update(JSON.stringify(cell) + parts.join())
      .digest();
    for (let byte = 0; byte < this.#digest.length; byte++) this.#digest[byte]! ^= hash[byte]!;
  }
}

export function isMirror(table: string): boolean {
  return table.endsWith("_by_holder");
}
