import { type Fact, spellFact } from "../../model/facts.js";
import { CUSTOM_ROLES } from "../../model/layout.js";
import { type CellChange, factOf, grantsIn } from "../../runtime/fact-index.js";
import { FEED_FORMAT, type FeedPage } from "../../runtime/follow.js";
import { isMirror } from "./index-copy.js";
import type { Journal, Touched } from "./journal.js";
import { perState } from "./per-state.js";

/** The pages of `/v1/changes`, as JSON. */
export class Feed {
  readonly #snapshot: () => Promise<Uint8Array>;

  constructor(private readonly journal: Journal) {
    this.#snapshot = perState(journal, async () => {
      const cells = [...journal.index.cells()];
      return this.#page({ snapshot: { facts: factsIn(cells), roles: rolesIn(cells) } });
    });
  }

  async after(cursor: string): Promise<Uint8Array> {
    if (cursor === this.journal.tag) return this.#page({});
    const touched = this.journal.since(cursor);
    return touched ? this.#page({ change: this.#change(touched) }) : this.#snapshot();
  }

  /** A write removes first, so emptying each cell and filling it again is right whatever happened between. */
  #change(touched: readonly Touched[]): FeedPage["change"] {
    const written = touched.filter(({ cell }) => !isMirror(cell[0]));
    const now = written.map(({ cell }) => ({ cell, entry: this.journal.index.document.read(cell) }));
    const remove = factsIn(written.map(({ cell, before }) => ({ cell, entry: before })));
    return { remove, add: factsIn(now), roles: rolesIn(now) };
  }

  #page(content: Pick<FeedPage, "snapshot" | "change">): Uint8Array {
    const { tag: cursor, revision } = this.journal;
    return Buffer.from(JSON.stringify({ format: FEED_FORMAT, cursor, revision, ...content } satisfies FeedPage));
  }
}

function factsIn(cells: readonly CellChange[]): Fact[] {
  return cells.flatMap(({ cell, entry }) => grantsIn(entry).map((grant) => spellFact(factOf(cell, grant))));
}

function rolesIn(cells: readonly CellChange[]): NonNullable<FeedPage["snapshot"]>["roles"] {
  const roles = cells.filter(({ cell }) => cell[0] === CUSTOM_ROLES.table);
  return Object.fromEntries(
    roles.map(({ cell, entry }) => [cell[1].slice(CUSTOM_ROLES.prefix.length), (entry ?? null) as never]),
  );
}
