import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { Database } from "better-sqlite3";
import {
  acceptIdentity,
  type Identity,
  loadDriver,
  type Reading,
  reasonOf,
  SCHEMA_VERSION,
  type Store,
  StoreError,
  type StoreOptions,
  type Write,
} from "./store.js";

const POLL_MS = 100;
const BUSY_MS = 30_000;
const RETRY_MS = 10;

const SCHEMA = `
  CREATE TABLE rolesmith_head (version INTEGER NOT NULL, policy TEXT NOT NULL, id TEXT NOT NULL, revision INTEGER NOT NULL);
  CREATE TABLE rolesmith_rows (key TEXT PRIMARY KEY, value TEXT NOT NULL) WITHOUT ROWID;
  CREATE TABLE rolesmith_log (revision INTEGER PRIMARY KEY, entry TEXT NOT NULL);`;

export async function openSqlite(file: string, { policy, logLength }: StoreOptions): Promise<Store> {
  const Driver = await loadDriver("better-sqlite3", () => import("better-sqlite3"));
  const where = `The SQLite database ${file}`;
  let opened: Database | undefined;
  try {
    // The driver's own wait for a lock would stop the whole process, so `patiently` does the waiting.
    const db = (opened = new Driver(file, { timeout: 0 }));
    const id = await patiently(where, () => {
      db.pragma("journal_mode = WAL");
      db.pragma("synchronous = FULL");
      return db.transaction(() => acceptIdentity(where, identify(db, policy), policy)).immediate();
    });
    return new SqliteStore(db, where, id, logLength);
  } catch (failure) {
    opened?.close();
    throw failure instanceof StoreError ? failure : new StoreError(`${where} did not open: ${reasonOf(failure)}`);
  }
}

function identify(db: Database, policy: string): Identity | undefined {
  if (!db.prepare("SELECT 1 FROM sqlite_schema WHERE name = 'rolesmith_head'").get()) {
    db.exec(SCHEMA);
    db.prepare("INSERT INTO rolesmith_head VALUES (?, ?, ?, 0)").run(SCHEMA_VERSION, policy, randomUUID());
  }
  return db.prepare<[], Identity>("SELECT * FROM rolesmith_head").get();
}

/** Tries again while another process holds the file's lock. */
async function patiently<Result>(where: string, work: () => Result): Promise<Result> {
  const deadline = Date.now() + BUSY_MS;
  for (;;) {
    try {
      return work();
    } catch (failure) {
      if (failure instanceof StoreError) throw failure;
      const busy = (failure as NodeJS.ErrnoException).code?.startsWith("SQLITE_BUSY");
      if (!busy || Date.now() > deadline) throw new StoreError(`${where} failed: ${reasonOf(failure)}`);
    }
    await sleep(RETRY_MS);
  }
}

class SqliteStore implements Store {
  #poll: NodeJS.Timeout | undefined;

  constructor(
    private readonly db: Database,
    private readonly where: string,
    readonly id: string,
    private readonly logLength: number,
  ) {}

  snapshot(): Promise<Reading> {
    return this.#read("SELECT value FROM rolesmith_rows");
  }

  since(revision: number): Promise<Reading> {
    return this.#read("SELECT entry FROM rolesmith_log WHERE revision > ? ORDER BY revision", revision);
  }

  commit(write: Write): Promise<boolean> {
    const { db } = this;
    const { revision } = write;
    const attempt = (): boolean => {
      const head = db.prepare("UPDATE rolesmith_head SET revision = ? WHERE revision = ?");
      if (head.run(revision, revision - 1).changes === 0) return false;
      const remove = db.prepare("DELETE FROM rolesmith_rows WHERE key = ?");
      for (const key of write.delete) remove.run(key);
      const put = db.prepare("INSERT OR REPLACE INTO rolesmith_rows VALUES (?, ?)");
      for (const [key, value] of write.put) put.run(key, value);
      db.prepare("INSERT INTO rolesmith_log (revision, entry) VALUES (?, ?)").run(revision, write.entry);
      db.prepare("DELETE FROM rolesmith_log WHERE revision <= ?").run(revision - this.logLength);
      return true;
    };
    return patiently(this.where, () => db.transaction(attempt).immediate());
  }

  watch(wake: () => void): void {
    if (!this.db.memory) this.#poll = setInterval(wake, POLL_MS).unref();
  }

  async close(): Promise<void> {
    clearInterval(this.#poll);
    this.db.close();
  }

  #read(query: string, ...values: number[]): Promise<Reading> {
    const { db } = this;
    const read = (): Reading => ({
      revision: db.prepare("SELECT revision FROM rolesmith_head").pluck().get() as number,
      texts: db.prepare(query).pluck().all(values) as string[],
    });
    return patiently(this.where, () => db.transaction(read)());
  }
}
