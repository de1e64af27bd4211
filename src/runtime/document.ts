import { type Catalog, relationKey } from "../model/catalog.js";
import { INDEX_FORMAT } from "../model/layout.js";
import { type Cell, type CellChange, type CellStore, type Contents, type Entry, insertAll } from "./fact-index.js";

type Keyed<Value> = Record<string, Value | undefined>;

/** The `origin` of a document that was given every fact at once. */
export const WHOLE = "whole";

/** The fact index as the JSON that OPA keeps at `data.rolesmith.<package>`. */
export class FactDocument implements CellStore {
  // A row always has a colon or a space in its key. Only a column can be a name such as `__proto__`.
  constructor(readonly tables: Keyed<Keyed<Keyed<Entry>>> = {}) {}

  static of(catalog: Catalog, contents: Contents): FactDocument {
    const document = new FactDocument();
    insertAll(document, catalog, contents);
    return document;
  }

  readonly read = ([table, row, column]: Cell): Entry | undefined => {
    const cells = this.tables[table]?.[row];
    return cells && Object.hasOwn(cells, column) ? cells[column] : undefined;
  };

  set([table, row, column]: Cell, entry: Entry): void {
    // With no prototype, V8 makes a row a hash table, where it would make a new shape for each new key.
    const cells = ((this.tables[table] ??= {})[row] ??= Object.create(null) as Keyed<Entry>);
    if (column !== "__proto__") cells[column] = entry;
    else Object.defineProperty(cells, column, { value: entry, writable: true, enumerable: true, configurable: true });
  }

  apply(changes: readonly CellChange[]): void {
    for (const { cell, entry } of changes) {
      if (entry === undefined) delete this.tables[cell[0]]?.[cell[1]]?.[cell[2]];
      else this.set(cell, entry);
    }
    for (const { cell, entry } of changes) {
      const rows = this.tables[cell[0]];
      if (entry === undefined && rows && isEmpty(rows[cell[1]])) delete rows[cell[1]];
    }
  }

  toData(catalog: Catalog, origin: string, revision: string): object {
    return { ...this.tables, ...indexHeader(catalog, origin, revision) };
  }
}

/** What an index says of itself. `link_names` lets a build with other links find what was filed as a role. */
export function indexHeader({ model }: Catalog, origin: string, revision: string): object {
  const links = model.types.flatMap(({ name: type, relations }) =>
    relations.flatMap(({ kind, name }) => (kind === "link" ? [[relationKey(type, name), true]] : [])),
  );
  return { format: INDEX_FORMAT, origin, revision: { [revision]: true }, link_names: Object.fromEntries(links) };
}

function isEmpty(cells: object | undefined): boolean {
  for (const _ in cells) return false;
  return true;
}
