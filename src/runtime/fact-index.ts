import type { Catalog } from "../model/catalog.js";
import type { ParsedFact } from "../model/facts.js";
import { type ForwardTable, label } from "../model/layout.js";
import { typeOf } from "../model/names.js";

/** One place in the index. */
export type Cell = readonly [table: string, row: string, column: string];

export type Grant = string;

/** What a holder has on a resource. In a table by holder it is only `true`. */
export type Entry = string | readonly Grant[] | true;

/** Without an entry, the cell is emptied. */
export interface CellChange {
  readonly cell: Cell;
  readonly entry: Entry | undefined;
}

export type ReadCell = (cell: Cell) => Entry | undefined;

export function cellOf(catalog: Catalog, { subject, relation, resource }: ParsedFact): Cell {
  const { type, id } = subject;
  // Everyone of a type is the bare type, which no name can equal, since a name has a colon.
  if (id === undefined) return ["roles", resource, type];
  if (subject.relation !== undefined) return ["usersets", resource, `${type}:${id}#${subject.relation}`];
  const table: ForwardTable = catalog.relation(typeOf(resource), relation)?.kind === "link" ? "links" : "roles";
  return [table, resource, `${type}:${id}`];
}

/** The cell that finds the same facts from the holder's side, among resources of one type. */
export function mirrorOf([table, resource, holder]: Cell): Cell {
  return [`${table}_by_holder`, `${typeOf(resource)} ${holder}`, resource];
}

function grantsIn(entry: Entry | undefined): readonly Grant[] {
  return typeof entry === "string" ? [entry] : Array.isArray(entry) ? entry : [];
}

function entryOf(grants: readonly Grant[]): Entry | undefined {
  return grants.length > 1 ? grants : grants[0];
}

export function hasFact(entry: Entry | undefined, fact: ParsedFact): boolean {
  return grantsIn(entry).includes(label(fact.relation));
}

export function withFact(entry: Entry | undefined, fact: ParsedFact): Entry {
  return hasFact(entry, fact) ? entry! : entryOf([...grantsIn(entry), label(fact.relation)].sort())!;
}

function withoutFact(entry: Entry | undefined, fact: ParsedFact): Entry | undefined {
  return hasFact(entry, fact) ? entryOf(grantsIn(entry).filter((grant) => grant !== label(fact.relation))) : entry;
}

/** The cells that a write changes, each once. */
export function planChanges(
  catalog: Catalog,
  read: ReadCell,
  add: readonly ParsedFact[],
  remove: readonly ParsedFact[],
): CellChange[] {
  const touched = new Map<string, { cell: Cell; before: Entry | undefined; entry: Entry | undefined }>();
  const update = (fact: ParsedFact, change: typeof withoutFact): void => {
    const cell = cellOf(catalog, fact);
    const key = JSON.stringify(cell);
    let state = touched.get(key);
    if (!state) {
      const before = read(cell);
      touched.set(key, (state = { cell, before, entry: before }));
    }
    state.entry = change(state.entry, fact);
  };
  for (const fact of remove) update(fact, withoutFact);
  for (const fact of add) update(fact, withFact);

  const changes: CellChange[] = [];
  for (const { cell, before, entry } of touched.values()) {
    if (entry === before) continue;
    changes.push({ cell, entry });
    if (entry === undefined || before === undefined) changes.push({ cell: mirrorOf(cell), entry: entry && true });
  }
  return changes;
}

/** Somewhere that a whole set of facts can be laid out. */
export interface CellStore {
  read: ReadCell;
  set(cell: Cell, entry: Entry): void;
}

export function insertFact(store: CellStore, catalog: Catalog, fact: ParsedFact): void {
  const cell = cellOf(catalog, fact);
  const before = store.read(cell);
  store.set(cell, withFact(before, fact));
  if (before === undefined) store.set(mirrorOf(cell), true);
}
