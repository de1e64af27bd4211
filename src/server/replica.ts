import type { Build } from "../build/compile.js";
import type { Catalog } from "../model/catalog.js";
import type { CustomRoles } from "../model/custom-roles.js";
import { type Fact, type ParsedFact, spellFact } from "../model/facts.js";
import { EngineError } from "../runtime/errors.js";
import type { Authorizer } from "../runtime/types.js";
import { compileModule } from "../runtime/wasm/authorizer.js";
import { checkCost } from "./store/cost.js";
import { deltaOfRows, type LogEntry, type ResourceRecord, writeOf } from "./store/delta.js";
import { openStore } from "./store/index.js";
import { type Change, planDelta } from "./store/plan.js";
import { type Applied, State } from "./store/state.js";
import { type Head, isSameHead, newStamp, reasonOf, type Store, StoreError } from "./store/store.js";
import { StrayWarnings } from "./store/stray-warnings.js";

export { type Change, type ResourceRecord, StoreError };

export interface Commit extends Pick<Applied, "touched" | "released"> {
  readonly revision: number;
  /** Everything was read afresh. The lists are empty, and a follower must start again. */
  readonly reloaded?: true;
}

export interface ReplicaOptions {
  onWarning?(text: string): void;
  /** How many commits the store keeps for servers that fall behind. */
  readonly logLength?: number;
  /** The most WASM memory to use. */
  readonly maxMemoryBytes?: number;
}

const LOG_LENGTH = 1_000;
const PROOF_MS = 3_000;

function ignore(): void {}

/** One server's copy of a store, with an authorizer that is always at the same revision. */
export class Replica {
  /** As `performance.now()` gives it: the copy has every commit that was acknowledged before then. */
  provenAt = 0;
  #head: Head = { id: "", revision: 0, stamp: "" };
  readonly #listeners = new Set<(commit: Commit) => void>();
  readonly #failureListeners = new Set<() => void>();
  #writes: Promise<unknown> = Promise.resolve();
  #reads: Promise<unknown> = Promise.resolve();
  #nextRead: Promise<void> | undefined;
  #closing: Promise<void> | undefined;
  #failing = false;

  private constructor(
    /** For reading only. A reload puts another in its place. */
    public state: State,
    private readonly emptyState: () => State,
    private readonly store: Store,
    private readonly options: ReplicaOptions,
  ) {}

  /** `db` is a SQLite file, `:memory:` or a `postgres://` URL. */
  static async open(build: Pick<Build, "model" | "wasm">, db: string, options: ReplicaOptions = {}): Promise<Replica> {
    const { maxMemoryBytes, logLength = LOG_LENGTH } = options;
    const module = await compileModule(build.wasm);
    const emptyState = (): State => new State(build.model, module, maxMemoryBytes);
    const state = emptyState();
    const store = await openStore(db, { policy: build.model.name, logLength });
    const replica = new Replica(state, emptyState, store, options);
    try {
      await replica.#reload();
    } catch (failure) {
      await store.close();
      throw failure;
    }
    store.watch(() => void replica.#follow());
    return replica;
  }

  get catalog(): Catalog {
    return this.state.catalog;
  }

  get head(): Head {
    return this.#head;
  }

  get storeId(): string {
    return this.#head.id;
  }

  /** 0 for an empty store. */
  get revision(): number {
    return this.#head.revision;
  }

  /** For questions only. */
  get authorizer(): Authorizer {
    return this.state.authorizer;
  }

  /** This and the methods below leave strays out. */
  get factCount(): number {
    return this.state.factCount;
  }

  resource(name: string): ResourceRecord | undefined {
    return this.state.resources.get(name);
  }

  factsOn(resource: string): readonly Fact[] {
    return inForce(this.state.on(resource));
  }

  /** The facts held by a thing such as `group:g`, or by one of its usersets. */
  factsNaming(subject: string): readonly Fact[] {
    return inForce(this.state.naming(subject));
  }

  facts(): Fact[] {
    return inForce([...this.state.all()]);
  }

  roles(): CustomRoles {
    return Object.fromEntries(this.state.roles().filter(([, role]) => role.stray === undefined)) as CustomRoles;
  }

  /** Sees every commit that any server acknowledged before the call. */
  catchUp(): Promise<void> {
    if (this.#closing) return Promise.reject(new StoreError("The store is closed."));
    return this.#catchUp();
  }

  /** The same, but it soon gives up, since a database that is out of reach may never answer. */
  async prove(): Promise<void> {
    let timer: NodeJS.Timeout | undefined;
    const late = new Promise<never>((_, reject) => {
      const failure = new StoreError(`This server did not catch up with the database in ${PROOF_MS / 1000} s.`);
      // Through the next poll, so that an answer which came while the process was busy is seen first.
      timer = setTimeout(() => setImmediate(reject, failure), PROOF_MS);
    });
    await Promise.race([this.catchUp(), late]).finally(() => clearTimeout(timer));
  }

  /**
   * Commits what `plan` returns, and gives the revision. `plan` sees the latest state and the stamp that the commit will
   * have. It may throw to refuse, and is called again if another server commits first.
   */
  transact(plan: (stamp: string) => Change | undefined): Promise<number> {
    if (this.#closing) return Promise.reject(new StoreError("The store is closed."));
    const result = this.#writes.then(() => this.#transact(plan));
    this.#writes = result.catch(ignore);
    return result;
  }

  /** Hears of every commit in order, this server's or another's. Gives the way to stop. */
  onCommit(listener: (commit: Commit) => void): () => void {
    this.#listeners.add(listener);
    return () => void this.#listeners.delete(listener);
  }

  /** Hears each time that the server looks for commits, and cannot. */
  onFailure(listener: () => void): void {
    this.#failureListeners.add(listener);
  }

  /** Lets the writes that were already asked for finish. */
  close(): Promise<void> {
    return (this.#closing ??= this.#writes.then(() => this.#reads).then(() => this.store.close()));
  }

  readonly #warn = (text: string): void => (this.options.onWarning ?? console.warn)(text);

  async #transact(plan: (stamp: string) => Change | undefined): Promise<number> {
    for (;;) {
      await this.#catchUp();
      const [state, after, stamp] = [this.state, this.#head, newStamp()];
      const change = plan(stamp);
      if (!change) return after.revision;
      const revision = after.revision + 1;
      const delta = planDelta(state, change, { revision, stamp }, this.#warn);
      const cells = state.cellsFor(delta);
      if (change.requestBytes !== undefined) checkCost(state, delta, cells, change.requestBytes);
      // A commit that no server can load must not be stored.
      state.index.proveRoomFor(cells);
      const write = writeOf(after, stamp, delta, state.conditions.mayBeInline);
      if (!(await this.store.commit(write))) continue;
      // From the log's text, as on every other server. A read may have fetched it already.
      await this.#inTurn(
        async () => isSameHead(this.#head, after) && this.#advance([JSON.parse(write.entry) as LogEntry]),
      );
      return revision;
    }
  }

  /** Only these change the copy, one at a time, so an answer from the database is never older than the copy. */
  #inTurn(work: () => Promise<unknown>): Promise<void> {
    const done = this.#reads.then(work).then(ignore);
    this.#reads = done.catch(ignore);
    return done;
  }

  /** A read under way may have begun too early, so callers share the one after it. */
  #catchUp(): Promise<void> {
    return (this.#nextRead ??= this.#inTurn(async () => {
      this.#nextRead = undefined;
      const startedAt = performance.now();
      await this.#read();
      this.provenAt = startedAt;
    }));
  }

  async #read(): Promise<void> {
    const [own, head] = [this.#head, await this.store.head()];
    if (isSameHead(own, head)) return;
    if (head.id === own.id && head.revision > own.revision) {
      const entries = (await this.store.log(own.revision, head.revision)).map((text) => JSON.parse(text) as LogEntry);
      if (entries.length < head.revision - own.revision) return this.#reload();
      if (stampAfter(own.stamp, entries) === head.stamp) return this.#advance(entries);
    }
    await this.#reload();
    this.#warn(
      `The database's history differs from this server's, as after a failover or a restore. The server was at revision ${own.revision}, and has reloaded revision ${this.revision}. Acknowledged writes may be lost.`,
    );
  }

  async #advance(entries: readonly LogEntry[]): Promise<void> {
    try {
      for (const entry of entries) {
        const { touched, released, strays } = this.state.apply(entry);
        const { id, revision, stamp } = this.#head;
        this.#head = { id, revision: revision + 1, stamp: entry.stamp ?? stamp };
        this.#announce({ revision: this.revision, touched, released });
        new StrayWarnings(this.state)
          .add(strays)
          .texts(entry.roles.map(([name]) => name))
          .forEach(this.#warn);
      }
    } catch (failure) {
      // The writer had room for it. A fresh memory has none of the gaps that this one has gathered.
      if (!(failure instanceof EngineError)) throw failure;
      await this.#reload();
    }
  }

  async #follow(): Promise<void> {
    try {
      await this.prove();
      if (this.#failing) this.#warn("This server follows the database again.");
      this.#failing = false;
    } catch (failure) {
      if (this.#closing) return;
      if (!this.#failing) this.#warn(`This server cannot follow the database. ${reasonOf(failure)}`);
      this.#failing = true;
      for (const listener of this.#failureListeners) listener();
    }
  }

  async #reload(): Promise<void> {
    const state = this.emptyState();
    const warnings = new StrayWarnings(state);
    const waiting: ParsedFact[][] = [];
    const head = await this.store.snapshot((texts) => {
      const loaded = state.load(deltaOfRows(texts), false);
      waiting.push(loaded.waiting);
      warnings.add(loaded.strays);
    });
    warnings.add(state.load({ ...deltaOfRows([]), add: waiting.flat() }, true).strays);
    [this.state, this.#head] = [state, head];
    warnings.texts(state.roles().map(([name]) => name)).forEach(this.#warn);
    this.#announce({ revision: head.revision, touched: [], released: [], reloaded: true });
  }

  #announce(commit: Commit): void {
    for (const listener of [...this.#listeners]) {
      try {
        listener(commit);
      } catch (failure) {
        // The commit is stored, so its writer must not be told that it failed.
        this.#warn(`A follower of revision ${commit.revision} failed: ${reasonOf(failure)}`);
      }
    }
  }
}

/** Undefined when the entries do not go on from this stamp. */
function stampAfter(stamp: string, entries: readonly LogEntry[]): string | undefined {
  for (const entry of entries) {
    if ((entry.after ?? stamp) !== stamp) return undefined;
    stamp = entry.stamp ?? stamp;
  }
  return stamp;
}

function inForce(facts: readonly ParsedFact[]): Fact[] {
  return facts.filter(({ stray }) => !stray).map(spellFact);
}
