import type { Catalog } from "../../model/catalog.js";
import type { CelCondition } from "../../model/cel.js";
import type { ParsedFact } from "../../model/facts.js";
import { SHARED_CONDITIONS } from "../../model/layout.js";
import { FactDocument, WHOLE } from "../document.js";
import { EngineError } from "../errors.js";
import { type Cell, type CellChange, type Contents, insertAll, planChanges } from "../fact-index.js";
import { parseChange, validContents } from "../input.js";
import { LARGEST_PATCH, type SidecarStore, type View } from "../sidecar/store.js";
import { type FeedPage, PageConditions, sharedAs } from "./page.js";
import type { Delivery, Sink } from "./sink.js";

const SLICE = 5_000;

/**
 * An OPA. Its index names the feed's cursor as its revision, and each patch is made on that condition, so this keeps no
 * state: a follower that restarts goes on from there, and two that feed one OPA never undo each other.
 */
export class SidecarSink implements Sink {
  readonly isRemote = true;

  /** `mark` stands for the Model, which decides where a fact is filed and whether it is a stray. */
  private constructor(
    private readonly store: SidecarStore,
    private readonly mark: string,
  ) {}

  static async of(store: SidecarStore): Promise<SidecarSink> {
    const text = new TextEncoder().encode(JSON.stringify(store.catalog.model));
    return new SidecarSink(
      store,
      `${new BigUint64Array(await crypto.subtle.digest("SHA-256", text))[0]!.toString(36)} `,
    );
  }

  get policy(): string {
    return this.store.catalog.model.name;
  }

  async cursor(): Promise<string> {
    return this.#cursorOf(await this.store.view());
  }

  async apply(delivery: Delivery): Promise<"applied" | "moved" | "too-large"> {
    const { snapshot, change = { add: [], remove: [], roles: {} } } = delivery.page;
    if (!snapshot && change.add.length + change.remove.length > LARGEST_PATCH) return "too-large";
    const isDone = await (snapshot ? this.#fill(snapshot, delivery) : this.#patch(change, delivery));
    return isDone ? "applied" : "moved";
  }

  async #fill({ facts, roles }: NonNullable<FeedPage["snapshot"]>, delivery: Delivery): Promise<boolean> {
    const { page, after, expires = null, onRejected } = delivery;
    const { catalog } = this.store;
    const view = await this.store.view();
    const held = this.#cursorOf(view);
    // Another follower has gone on from there, perhaps past this snapshot.
    if (held !== "" && held !== after) return false;
    if (isOutdated(view, delivery)) throw outdatedError();
    const conditions = new PageConditions(page);
    const contents = validContents(catalog, conditions.resolve(facts), { roles, onRejected, onWarning: ignore });
    const document = await documentOf(catalog, { ...contents, facts: sharing(contents.facts, conditions) });
    document.apply(definitionsOf(conditions));
    return this.store.put(view, { ...document.toData(catalog, WHOLE, this.mark + page.cursor), expires });
  }

  async #patch(change: NonNullable<FeedPage["change"]>, delivery: Delivery): Promise<boolean> {
    const { page, after, expires = null, onRejected } = delivery;
    const { catalog } = this.store;
    const conditions = new PageConditions(page);
    const given = { ...change, add: conditions.resolve(change.add) };
    const read = parseChange(catalog, given, { onRejected, onWarning: ignore });
    const parsed = { ...read, add: [...sharing(read.add, conditions)] };
    const released = (page.released ?? []).map((id) => ({ cell: conditionCell(id), entry: undefined }));
    const shared = [...definitionsOf(conditions), ...released];
    const view = await this.store.view(
      parsed,
      shared.map(({ cell }) => cell),
    );
    if (this.#cursorOf(view) !== after) return false;
    const changes = [
      ...planChanges(catalog, view.read, parsed),
      ...shared.filter(({ cell, entry }) => (entry === undefined) !== (view.read(cell) === undefined)),
    ];
    const isRenewed = !isOutdated(view, delivery);
    const isDone = await this.store.patch(this.mark + after, [
      { op: "add", path: "/revision", value: { [this.mark + page.cursor]: true } },
      ...(isRenewed ? [{ op: "add", path: "/expires", value: expires } as const] : []),
      ...view.patchFor(changes),
    ]);
    if (!isRenewed) throw outdatedError();
    return isDone;
  }

  #cursorOf({ followable, revision: [revision = ""] }: View): string {
    if (followable) return revision.startsWith(this.mark) ? revision.slice(this.mark.length) : "";
    throw new EngineError("no-policy", "The sidecar's bundle is from an earlier Rolesmith. Build the policy again.");
  }
}

/** The bound is on the policy too: an OPA that cannot load the server's bundle may lack an `except`. */
function isOutdated({ build: [held] = [] }: View, { page: { build = held }, expires }: Delivery): boolean {
  return expires !== undefined && held !== undefined && held !== build;
}

function outdatedError(): EngineError {
  return new EngineError("no-policy", "The sidecar has another build than the server. If this lasts, see OPA's log.");
}

/** The server has given each role's warnings to its writer. */
function ignore(): void {}

/** In slices, so that the process still answers its probes and its own requests. */
async function documentOf(catalog: Catalog, { facts, roles }: Contents): Promise<FactDocument> {
  const document = FactDocument.of(catalog, { facts: [], roles });
  let slice: ParsedFact[] = [];
  const insert = (): void => insertAll(document, catalog, { facts: slice, roles: new Map() });
  for (const fact of facts) {
    if (slice.push(fact) < SLICE) continue;
    insert();
    slice = [];
    await new Promise((resume) => setTimeout(resume));
  }
  insert();
  return document;
}

function conditionCell(id: string): Cell {
  return [SHARED_CONDITIONS.table, id, SHARED_CONDITIONS.column];
}

function definitionsOf({ byId }: PageConditions): CellChange[] {
  return [...byId].map(([id, condition]) => ({ cell: conditionCell(id), entry: condition as CelCondition }));
}

function* sharing(facts: Iterable<ParsedFact>, { byId }: PageConditions): Generator<ParsedFact> {
  const ids = new Map([...byId].map(([id, condition]) => [condition, id]));
  for (const fact of facts) {
    const id = fact.condition && ids.get(fact.condition);
    yield id ? { ...fact, condition: sharedAs(id) } : fact;
  }
}
