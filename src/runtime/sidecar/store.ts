import type { Catalog } from "../../model/catalog.js";
import { INDEX_FORMAT } from "../../model/layout.js";
import { FactDocument, WHOLE } from "../document.js";
import { EngineError } from "../errors.js";
import {
  type Cell,
  type CellChange,
  cellOf,
  cellsToClear,
  type Contents,
  type Entry,
  mirrorOf,
  type ParsedChange,
  planChanges,
  type ReadCell,
  roleCell,
} from "../fact-index.js";
import { checkRemovals } from "../input.js";
import { patchFor, type PatchOperation, pointer } from "../patch.js";
import type { WriteOptions } from "../types.js";
import type { DataApi } from "./api.js";

/** What a sidecar says of its facts. It says null when it has none. */
export interface StoreState {
  readonly format: number;
  /** `whole`, or a token of the `write` that found the sidecar empty. */
  readonly origin: string;
}

interface Snapshot {
  readonly store: StoreState | null;
  readonly revision: readonly string[];
  readonly cells: readonly [entry: Entry | null, rowSize: number][];
  /** From a bundle that counts strays and honours a bound on staleness. */
  readonly followable?: true;
  /** Names the Rego, if it came from a server. */
  readonly build?: readonly string[];
}

/** Some cells of a sidecar's index, as they stood at one revision. */
export interface View extends Omit<Snapshot, "cells"> {
  readonly read: ReadCell;
  patchFor(changes: readonly CellChange[]): PatchOperation[];
}

const ATTEMPTS = 100;

/** OPA's time for a patch grows with the square of its length, so a larger write sends the whole document. */
export const LARGEST_PATCH = 2000;

/** Writes facts to a sidecar, and notices when it has lost them. */
export class SidecarStore {
  #origin: string | undefined;
  #queue: Promise<unknown> = Promise.resolve();
  readonly #path: string;

  constructor(
    readonly catalog: Catalog,
    private readonly api: DataApi,
  ) {
    this.#path = `rolesmith/${api.root}`;
  }

  /** After a restart the facts are gone, and a later `write` by someone else brings back only a few of them. */
  verify(store: StoreState | null, required: boolean): void {
    if (this.#origin !== undefined && store?.origin !== this.#origin && store?.origin !== WHOLE) {
      throw new EngineError(
        "no-facts",
        "The sidecar has lost its facts, as it does on a restart. Call replace() with all of them.",
      );
    }
    if (!store && required)
      throw new EngineError("no-facts", "The sidecar has no facts yet. Call replace() or write() first.");
    if (store && store.format !== INDEX_FORMAT) {
      throw new EngineError(
        "no-facts",
        `The sidecar's facts are in format ${store.format}, and this client reads ${INDEX_FORMAT}.`,
      );
    }
    this.#origin = store?.origin;
  }

  replace(contents: Contents): Promise<void> {
    const body = JSON.stringify(FactDocument.of(this.catalog, contents).toData(this.catalog, WHOLE, token()));
    return this.#inTurn(async () => {
      const reply = await this.api.send("PUT", this.#path, body);
      if (reply.status !== 204) throw this.api.failure(reply);
      this.#origin = WHOLE;
    });
  }

  write(change: ParsedChange, options: WriteOptions = {}): Promise<void> {
    return this.#inTurn(async () => {
      for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
        if (await this.#tryWrite(change, options)) return;
        await new Promise((resume) => setTimeout(resume, Math.random() * Math.min(2 ** attempt, 100)));
      }
      throw new EngineError("engine-failed", "Other writers kept changing the sidecar's facts. Nothing was written.");
    });
  }

  /** Reads the cells that a change would touch, and these others. */
  async view(change?: ParsedChange, others: readonly Cell[] = []): Promise<View> {
    const { add = [], remove = [], roles = new Map() } = change ?? {};
    const forward = [
      ...add.map((fact) => cellOf(this.catalog, fact)),
      ...remove.flatMap((fact) => cellsToClear(this.catalog, fact)),
    ];
    const cells = [...forward.flatMap((cell) => [cell, mirrorOf(cell)]), ...[...roles.keys()].map(roleCell), ...others];
    const snapshot = await this.api.evaluate<Snapshot>("cells", JSON.stringify({ cells }));
    const found = new Map(cells.map((cell, position) => [JSON.stringify(cell), snapshot.cells[position]!]));
    const lookUp = (cell: Cell): Snapshot["cells"][number] => found.get(JSON.stringify(cell))!;
    return {
      ...snapshot,
      read: (cell) => lookUp(cell)[0] ?? undefined,
      patchFor: (changes) =>
        patchFor(changes, (cell) => ({ filled: lookUp(cell)[0] !== null, rowSize: lookUp(cell)[1] })),
    };
  }

  /** False when another writer came first: each patch removes the revision that it read, which then fails. */
  async patch(from: string, operations: readonly PatchOperation[]): Promise<boolean> {
    const guard = { op: "remove", path: pointer(["revision", from]) };
    const reply = await this.api.send("PATCH", this.#path, JSON.stringify([guard, ...operations]));
    if (reply.status !== 204 && reply.status !== 404) throw this.api.failure(reply);
    return reply.status === 204;
  }

  /** Puts a whole index in the place of the one that was viewed. False when another writer came first. */
  async put({ store, revision }: View, data: object): Promise<boolean> {
    if (store) return this.patch(String(revision[0]), [{ op: "add", path: "/", value: data }]);
    const reply = await this.api.send("PUT", this.#path, JSON.stringify(data), { "if-none-match": "*" });
    if (reply.status !== 204 && reply.status !== 304) throw this.api.failure(reply);
    return reply.status === 204;
  }

  async #tryWrite(change: ParsedChange, options: WriteOptions): Promise<boolean> {
    const large = change.add.length + change.remove.length > LARGEST_PATCH;
    const view = await this.view(large ? undefined : change);
    this.verify(view.store, false);
    const document = !view.store ? new FactDocument() : large ? await this.#download() : undefined;
    const { read } = document ?? view;
    checkRemovals(this.catalog, read, change, options);
    const changes = planChanges(this.catalog, read, change);
    if (!document) {
      const revision: PatchOperation = { op: "add", path: "/revision", value: { [token()]: true } };
      return this.patch(String(view.revision[0]), [revision, ...view.patchFor(changes)]);
    }
    document.apply(changes);
    const origin = view.store?.origin ?? token();
    const isDone = await this.put(view, document.toData(this.catalog, origin, token()));
    if (isDone) this.#origin = origin;
    return isDone;
  }

  async #download(): Promise<FactDocument> {
    const reply = await this.api.send("GET", this.#path);
    if (reply.status !== 200) throw this.api.failure(reply);
    return new FactDocument((JSON.parse(reply.text) as { result?: FactDocument["tables"] }).result);
  }

  /** One client's writes land in the order they were made. */
  #inTurn(work: () => Promise<void>): Promise<void> {
    const done = this.#queue.then(work);
    this.#queue = done.catch(() => undefined);
    return done;
  }
}

function token(): string {
  return crypto.getRandomValues(new Uint32Array(3)).join("-");
}
