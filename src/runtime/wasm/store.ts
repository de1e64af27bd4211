import { FORWARD_TABLES, SHORTCUTS, WASM_INDEX_KEY } from "../../model/layout.js";
import type { Cell, CellChange, CellStore, Entry } from "../fact-index.js";
import type { Arena } from "./arena.js";
import type { Objects } from "./objects.js";
import { SharedValues } from "./values.js";

/** The fact index in WASM memory, which is its only copy. */
export class WasmStore implements CellStore {
  /** The address of `data`. */
  readonly data: number;
  /** The same, with shortcuts to the tables. */
  readonly plainData: number;
  readonly #document: number;
  readonly #tables = new Map<string, number>();
  readonly #values: SharedValues;
  readonly #booleans: readonly number[];

  constructor(
    private readonly arena: Arena,
    private readonly objects: Objects,
  ) {
    this.#values = new SharedValues(arena);
    [this.data, this.plainData, this.#document] = [objects.createRoomy(), objects.createRoomy(), objects.createRoomy()];
    this.mount(WASM_INDEX_KEY, this.#document);
    for (const table of FORWARD_TABLES) objects.set(this.plainData, SHORTCUTS[table], this.#table(table));
    this.#booleans = [this.#values.acquire(false), this.#values.acquire(true)];
    this.#vouch();
  }

  mount(key: string, value: number): void {
    for (const root of [this.data, this.plainData]) this.objects.set(root, key, value);
  }

  /** The entries that hold a stray fact or role. */
  get odd(): ReadonlySet<Entry> {
    return this.#values.odd;
  }

  readonly read = ([table, row, column]: Cell): Entry | undefined => {
    const rows = this.#tables.get(table);
    const cells = rows && this.objects.get(rows, row);
    return cells ? this.#values.at(this.objects.get(cells, column)) : undefined;
  };

  set(cell: Cell, entry: Entry): void {
    this.#put(cell, this.#values.acquire(entry));
    if (this.odd.size > 0) this.#vouch();
  }

  /** Throws what `apply` would, and changes nothing. */
  proveRoomFor(changes: readonly CellChange[]): void {
    for (const value of this.#prepare(changes)) this.#values.release(value);
    this.objects.promised = 0;
  }

  /** All or nothing: whatever can run out of memory happens before the first cell changes. */
  apply(changes: readonly CellChange[]): void {
    const values = this.#prepare(changes);
    changes.forEach(({ cell }, position) => (values[position] ? this.#put(cell, values[position]) : this.#clear(cell)));
    this.objects.promised = 0;
    this.#vouch();
  }

  *cells(table: string): Generator<[Cell, Entry]> {
    for (const row of this.rows(table)) {
      for (const [column, entry] of this.row(table, row)) yield [[table, row, column], entry];
    }
  }

  *rows(table: string): Generator<string> {
    const rows = this.#tables.get(table);
    if (rows) for (const [row] of this.objects.entries(rows)) yield row;
  }

  *row(table: string, row: string): Generator<[column: string, entry: Entry]> {
    const rows = this.#tables.get(table);
    const cells = rows && this.objects.get(rows, row);
    if (cells) for (const [column, value] of this.objects.entries(cells)) yield [column, this.#values.at(value)!];
  }

  #prepare(changes: readonly CellChange[]): number[] {
    const values: number[] = [];
    try {
      for (const { entry } of changes) values.push(entry === undefined ? 0 : this.#values.acquire(entry));
      this.arena.reserve((this.objects.promised = this.arena.shortfall(this.#blocksFor(changes))));
    } catch (failure) {
      for (const value of values) this.#values.release(value);
      this.objects.promised = 0;
      throw failure;
    }
    return values;
  }

  /** While there is no stray, the policy need not look for any. */
  #vouch(): void {
    this.objects.set(this.#document, "vetted", this.#booleans[Number(this.odd.size === 0)]!);
  }

  /** Too many at worst, as when two changes start the same row. */
  #blocksFor(changes: readonly CellChange[]): number[] {
    return changes.flatMap(({ cell, entry }) =>
      entry === undefined || this.read(cell) !== undefined
        ? []
        : cell.flatMap((key, depth) =>
            depth === 0 && this.#tables.has(key) ? [] : this.objects.blocksFor(key, depth < 2),
          ),
    );
  }

  #put([table, row, column]: Cell, value: number): void {
    this.#values.release(this.objects.set(this.#child(this.#table(table), row), column, value));
  }

  #table(name: string): number {
    if (!this.#tables.has(name)) this.#tables.set(name, this.#child(this.#document, name));
    return this.#tables.get(name)!;
  }

  #clear([table, row, column]: Cell): void {
    const rows = this.#tables.get(table)!;
    const cells = this.objects.get(rows, row);
    this.#values.release(this.objects.delete(cells, column));
    if (this.objects.size(cells) === 0) this.objects.destroy(this.objects.delete(rows, row));
  }

  #child(parent: number, key: string): number {
    let child = this.objects.get(parent, key);
    if (!child) this.objects.set(parent, key, (child = this.objects.create()));
    return child;
  }
}
