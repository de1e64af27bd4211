import { createHash } from "node:crypto";
import { INDEX_FORMAT } from "../../model/layout.js";
import type { Cell, CellChange, Entry } from "../../runtime/fact-index.js";
import { validContents } from "../../runtime/input.js";
import type { Replica } from "../replica.js";
import { IndexCopy } from "./index-copy.js";

/** A cell that has been written, and what it was before. */
export interface Touched {
  readonly cell: Cell;
  readonly before: Entry | undefined;
}

interface Step {
  readonly from: string;
  readonly touched: readonly Touched[];
}

/** A follower that is further behind than this is sent a snapshot. */
const MOST_CELLS = 20_000;

/** Names each state of the facts, and remembers the latest steps between them. */
export class Journal {
  index: IndexCopy;
  revision: number;
  readonly #store: string;
  readonly #build: string;
  #steps: Step[] = [];
  #cellCount = 0;

  /** `identity` is all that shapes an answer besides the facts. */
  constructor(
    private readonly replica: Replica,
    identity: readonly (string | Uint8Array)[],
    onChange: () => void,
  ) {
    this.#store = shortHash([replica.storeId]);
    this.#build = shortHash([String(INDEX_FORMAT), ...identity]);
    this.index = this.#load();
    this.revision = replica.revision;
    replica.onCommit(({ revision, cells, reloaded }) => {
      if (reloaded) {
        this.index = this.#load();
        this.#steps = [];
        this.#cellCount = 0;
      } else this.#record(cells);
      this.revision = revision;
      onChange();
    });
  }

  /** The digest is there because a database that is restored from a backup uses its revisions again. */
  get tag(): string {
    return `${this.#store}.${this.revision}.${this.#build}.${this.index.digest}`;
  }

  /** A reader that comes from a quicker server must not be sent back to older facts. */
  async catchUpWith(tag: string): Promise<void> {
    const [store, revision] = tag.split(".");
    if (store === this.#store && Number(revision) > this.revision) await this.replica.catchUp();
  }

  /** Each cell written since that state, once. Undefined when the state is not a recent one. */
  since(tag: string): Touched[] | undefined {
    const start = this.#steps.findIndex(({ from }) => from === tag);
    if (start < 0) return undefined;
    const firsts = new Map<string, Touched>();
    for (const touched of this.#steps.slice(start).flatMap((step) => step.touched)) {
      const key = JSON.stringify(touched.cell);
      if (!firsts.has(key)) firsts.set(key, touched);
    }
    return [...firsts.values()];
  }

  #load(): IndexCopy {
    const { catalog } = this.replica;
    // The replica has already given each role's warnings.
    const options = { roles: this.replica.roles(), onWarning: () => undefined };
    return new IndexCopy(catalog, validContents(catalog, this.replica.facts(), options));
  }

  #record(cells: readonly CellChange[]): void {
    const { index } = this;
    const touched = cells.map(({ cell }) => ({ cell, before: index.document.read(cell) }));
    this.#steps.push({ from: this.tag, touched });
    this.#cellCount += touched.length;
    while (this.#cellCount > MOST_CELLS || this.#steps.length > MOST_CELLS)
      this.#cellCount -= this.#steps.shift()!.touched.length;
    index.apply(cells);
  }
}

function shortHash(parts: readonly (string | Uint8Array)[]): string {
  return parts
    .reduce((hash, part) => hash.update(part), createHash("sha256"))
    .digest("hex")
    .slice(0, 16);
}
