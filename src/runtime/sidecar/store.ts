import type { Catalog } from "../../model/catalog.js";
import { INDEX_FORMAT } from "../../model/layout.js";
import { FactDocument, WHOLE } from "../document.js";
import { EngineError, refuse } from "../errors.js";
import {
  type Cell,
  cellOf,
  type Contents,
  type Entry,
  mirrorOf,
  type ParsedChange,
  planChanges,
  roleCell,
} from "../fact-index.js";
import { removalProblems } from "../input.js";
import { patchFor, type PatchOperation, pointer } from "../patch.js";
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
}

const ATTEMPTS = 100;

/** OPA's time for a patch grows with the square of its length, so a larger write sends the whole document. */
const LARGEST_PATCH = 2000;

/** Writes facts to a sidecar, and notices when it has lost them. */
export class SidecarStore {
  #origin: string | undefined;
  #queue: Promise<unknown> = Promise.resolve();
  readonly #path: string;

  constructor(
    private readonly catalog: Catalog,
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
    const body = JSON.stringify(FactDocument.of(this.catalog, contents).toData(WHOLE, token()));
    return this.#inTurn(async () => {
      const reply = await this.api.send("PUT", this.#path, body);
      if (reply.status !== 204) throw this.api.failure(reply);
      this.#origin = WHOLE;
    });
  }

  write(change: ParsedChange): Promise<void> {
    return this.#inTurn(async () => {
      for (let attempt = 0; attempt < ATTEMPTS; attempt++) {
        if (await this.#tryWrite(change)) return;
        await new Promise((resume) => setTimeout(resume, Math.random() * Math.min(2 ** attempt, 100)));
      }
      throw new EngineError("engine-failed", "Other writers kept changing the sidecar's facts. Nothing was written.");
    });
  }

  /** False when another writer came first: each patch removes the revision that it read, which then fails. */
  async #tryWrite(change: ParsedChange): Promise<boolean> {
    const { add, remove, roles } = change;
    const large = add.length + remove.length > LARGEST_PATCH;
    const cells = large
      ? []
      : [...add, ...remove].map((fact) => cellOf(this.catalog, fact)).flatMap((cell) => [cell, mirrorOf(cell)]);
    if (!large) cells.push(...[...roles.keys()].map(roleCell));
    const snapshot = await this.api.evaluate<Snapshot>("cells", JSON.stringify({ cells }));
    this.verify(snapshot.store, false);
    const found = new Map(cells.map((cell, position) => [JSON.stringify(cell), snapshot.cells[position]!]));
    const lookUp = (cell: Cell): Snapshot["cells"][number] => found.get(JSON.stringify(cell))!;
    const document = !snapshot.store ? new FactDocument() : large ? await this.#download() : undefined;
    const read = document?.read ?? ((cell: Cell): Entry | undefined => lookUp(cell)[0] ?? undefined);
    refuse(removalProblems(this.catalog, read, remove));
    const changes = planChanges(this.catalog, read, change);
    document?.apply(changes);
    if (!snapshot.store) return this.#create(document!);

    const operations: PatchOperation[] = document
      ? [{ op: "add", path: "/", value: document.toData(snapshot.store.origin, token()) }]
      : [
          { op: "add", path: "/revision", value: { [token()]: true } },
          ...patchFor(changes, (cell) => ({ filled: lookUp(cell)[0] !== null, rowSize: lookUp(cell)[1] })),
        ];
    const guard = { op: "remove", path: pointer(["revision", String(snapshot.revision[0])]) };
    const reply = await this.api.send("PATCH", this.#path, JSON.stringify([guard, ...operations]));
    if (reply.status !== 204 && reply.status !== 404) throw this.api.failure(reply);
    return reply.status === 204;
  }

  async #create(document: FactDocument): Promise<boolean> {
    const origin = token();
    const reply = await this.api.send("PUT", this.#path, JSON.stringify(document.toData(origin, token())), {
      "if-none-match": "*",
    });
    if (reply.status !== 204 && reply.status !== 304) throw this.api.failure(reply);
    if (reply.status === 204) this.#origin = origin;
    return reply.status === 204;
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
