import type { Build } from "../build/compile.js";
import { Catalog } from "../model/catalog.js";
import type { CustomRoles } from "../model/custom-roles.js";
import { type Fact, type ParsedFact, spellFact } from "../model/facts.js";
import { FactDocument } from "../runtime/document.js";
import { EngineError } from "../runtime/errors.js";
import { type CellChange, type ParsedChange, planChanges } from "../runtime/fact-index.js";
import type { Authorizer } from "../runtime/types.js";
import { loadAuthorizer } from "../runtime/wasm/authorizer.js";
import { type Delta, deltaOfRows, type ResourceRecord, writeOf } from "./store/delta.js";
import { openStore } from "./store/index.js";
import { type Change, planDelta } from "./store/plan.js";
import { State } from "./store/state.js";
import { reasonOf, type Store, StoreError } from "./store/store.js";

export { type Change, type ResourceRecord, StoreError };

export interface Commit {
  readonly revision: number;
  /** With `remove` and `roles`, the write that brings a following authorizer to this revision. */
  readonly add: readonly Fact[];
  readonly remove: readonly Fact[];
  readonly roles: CustomRoles;
  /** The same, as changes to the fact index of the revision before. */
  readonly cells: readonly CellChange[];
  /** Everything was read afresh. The lists above are empty, and a follower must start again from `facts()`. */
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
const MOST_MEMORY = 2 ** 31;
/** Far more WASM memory than one character of a change can take. */
const BYTES_PER_CHARACTER = 64;

function ignore(): void {}

/** One server's copy of a store, with an authorizer that is always at the same revision. */
export class Replica {
  readonly storeId: string;
  #state: State;
  #revision = 0;
  readonly #listeners = new Set<(commit: Commit) => void>();
  #writes: Promise<unknown> = Promise.resolve();
  #reads: Promise<unknown> = Promise.resolve();
  #nextRead: Promise<void> | undefined;
  #closing: Promise<void> | undefined;
  #failing = false;

  private constructor(
    readonly catalog: Catalog,
    private readonly store: Store,
    private readonly engine: Authorizer,
    private readonly options: ReplicaOptions,
  ) {
    this.storeId = store.id;
    this.#state = new State(catalog);
  }

  /** `db` is a SQLite file, `:memory:` or a `postgres://` URL. */
  static async open(build: Pick<Build, "model" | "wasm">, db: string, options: ReplicaOptions = {}): Promise<Replica> {
    const { model, wasm } = build;
    const { maxMemoryBytes, logLength = LOG_LENGTH } = options;
    // A role's warnings are given once, when it is written.
    const engine = await loadAuthorizer(model, { wasm, maxMemoryBytes, onWarning: ignore });
    const store = await openStore(db, { policy: model.name, logLength });
    const replica = new Replica(new Catalog(model), store, engine, options);
    try {
      await replica.#reload();
    } catch (failure) {
      await store.close();
      throw failure;
    }
    store.watch(() => void replica.#follow());
    return replica;
  }

  /** 0 for an empty store. */
  get revision(): number {
    return this.#revision;
  }

  /** For questions only. */
  get authorizer(): Authorizer {
    return this.engine;
  }

  get factCount(): number {
    return this.#state.factCount;
  }

  resource(name: string): ResourceRecord | undefined {
    return this.#state.resources.get(name);
  }

  factsOn(resource: string): readonly Fact[] {
    return spelt(this.#state, this.#state.on(resource));
  }

  /** The facts held by a thing such as `group:g`, or by one of its usersets. */
  factsNaming(subject: string): readonly Fact[] {
    return spelt(this.#state, this.#state.naming(subject));
  }

  facts(): Fact[] {
    return spelt(this.#state, this.#state.all());
  }

  roles(): CustomRoles {
    return Object.fromEntries(this.#state.roles) as CustomRoles;
  }

  /** Sees every commit that any server acknowledged before the call. */
  catchUp(): Promise<void> {
    if (this.#closing) return Promise.reject(new StoreError("The store is closed."));
    return this.#catchUp();
  }

  /**
   * Commits what `plan` returns, and gives the revision. `plan` sees the latest state, may throw to refuse, and is
   * called again if another server commits first.
   */
  transact(plan: () => Change | undefined): Promise<number> {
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

  /** Lets the writes that were already asked for finish. */
  close(): Promise<void> {
    return (this.#closing ??= this.#writes.then(() => this.#reads).then(() => this.store.close()));
  }

  readonly #warn = (text: string): void => (this.options.onWarning ?? console.warn)(text);

  async #transact(plan: () => Change | undefined): Promise<number> {
    for (;;) {
      await this.#catchUp();
      const change = plan();
      if (!change) return this.#revision;
      const revision = this.#revision + 1;
      const delta = planDelta(this.#state, change, revision, this.#warn);
      const write = writeOf(revision, delta);
      this.#proveFit(delta, write.entry.length);
      if (!(await this.store.commit(write))) continue;
      // From the log's text, as on every other server, and so that nothing is shared with the caller.
      this.#apply(revision, write.entry);
      return revision;
    }
  }

  /** A read under way may have begun too early, so callers share the one after it. */
  #catchUp(): Promise<void> {
    if (this.#nextRead) return this.#nextRead;
    const read = this.#reads.then(() => {
      this.#nextRead = undefined;
      return this.#read();
    });
    this.#reads = read.catch(ignore);
    return (this.#nextRead = read);
  }

  async #read(): Promise<void> {
    const from = this.#revision;
    const { revision, texts } = await this.store.since(from);
    if (revision < from) {
      throw new StoreError(`The database went back from revision ${from} to ${revision}. Restart this server.`);
    }
    if (texts.length < revision - from) return this.#reload();
    try {
      texts.forEach((entry, position) => this.#apply(from + 1 + position, entry));
    } catch (failure) {
      // The writer had room for it. A fresh memory has none of the gaps that this one has gathered.
      if (!(failure instanceof EngineError)) throw failure;
      await this.#reload();
    }
  }

  async #follow(): Promise<void> {
    try {
      await this.catchUp();
      if (this.#failing) this.#warn("This server follows the database again.");
      this.#failing = false;
    } catch (failure) {
      if (this.#closing) return;
      if (!this.#failing) this.#warn(`This server cannot follow the database. ${reasonOf(failure)}`);
      this.#failing = true;
    }
  }

  async #reload(): Promise<void> {
    const { revision, texts } = await this.store.snapshot();
    if (revision <= this.#revision) return;
    const state = new State(this.catalog);
    state.apply(deltaOfRows(texts));
    this.#install(state);
    this.#revision = revision;
    state.warnings().forEach(this.#warn);
    this.#announce({ revision, add: [], remove: [], roles: {}, cells: [], reloaded: true });
  }

  #install(state: State): void {
    this.engine.replace(spelt(state, state.all()), { roles: Object.fromEntries(state.roles) as CustomRoles });
    this.#state = state;
  }

  #apply(revision: number, entry: string): void {
    // A read may have fetched this server's own commit before the commit returned.
    if (revision <= this.#revision) return;
    const delta = JSON.parse(entry) as Delta;
    const change = this.#state.changeFor(delta);
    const cells = planChanges(this.catalog, FactDocument.of(this.catalog, this.#before(change)).read, change);
    const write = spellChange(change);
    this.engine.write(write);
    this.#state.apply(delta);
    this.#revision = revision;
    this.#announce({ revision, ...write, cells });
  }

  /** What the cells that a change touches hold now. */
  #before({ add, remove, roles }: ParsedChange): { facts: ParsedFact[]; roles: ParsedChange["roles"] } {
    const state = this.#state;
    return {
      facts: [...new Set([...add, ...remove].map((fact) => state.beside(fact)))].flat().filter(state.inForce),
      roles: new Map([...roles.keys()].map((name) => [name, state.roles.get(name) ?? null])),
    };
  }

  /** Near the memory limit, makes the write and takes it back: a commit that no server can load must not be stored. */
  #proveFit(delta: Delta, characters: number): void {
    const limit = Math.min(this.options.maxMemoryBytes ?? MOST_MEMORY, MOST_MEMORY);
    if (2 * this.engine.memoryBytes + BYTES_PER_CHARACTER * characters < limit / 2) return;
    const change = this.#state.changeFor(delta);
    const { facts, roles } = this.#before(change);
    this.engine.write(spellChange(change));
    try {
      this.engine.write(spellChange({ remove: change.add, add: facts, roles }));
    } catch {
      // Taking it back needs room too.
      this.#install(this.#state);
    }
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

function spelt(state: State, facts: readonly ParsedFact[]): Fact[] {
  return facts.filter(state.inForce).map(spellFact);
}

function spellChange({ add, remove, roles }: ParsedChange): Pick<Commit, "add" | "remove" | "roles"> {
  return { add: add.map(spellFact), remove: remove.map(spellFact), roles: Object.fromEntries(roles) as CustomRoles };
}
