import { randomUUID } from "node:crypto";
import { setTimeout as sleep } from "node:timers/promises";
import type { Database } from "better-sqlite3";
import {
  acceptHead,
  BATCH_ROWS,
  type Head,
  HEAD_COLUMNS,
  type HeadRow,
  isSameHead,
  loadDriver,
  newStamp,
  reasonOf,
  STAMP_KEY,
  stampRow,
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

const PUT = "INSERT OR REPLACE INTO rolesmith_rows VALUES (?, ?)";

export async function openSqlite(file: string, options: StoreOptions): Promise<Store> {
  const Driver = await loadDriver("better-sqlite3", () => import("better-sqlite3"));
  const where = `The SQLite database ${file}`;
  let opened: Database | undefined;
  try {
    // The driver's own wait for a lock would stop the whole process, so `patiently` does the waiting.
    const db = (opened = new Driver(file, { timeout: 0 }));
    await patiently(where, () => {
      // On macOS a plain fsync stops at the drive's cache.
      for (const setting of ["fullfsync = ON", "checkpoint_fullfsync = ON", "journal_mode = WAL", "synchronous = FULL"])
        db.pragma(setting);
      db.transaction(() => prepare(db, where, options.policy)).immediate();
    });
    return new SqliteStore(db, where, options);
  } catch (failure) {
    opened?.close();
    throw failure instanceof StoreError ? failure : new StoreError(`${where} did not open: ${reasonOf(failure)}`);
  }
}

function prepare(db: Database, where: string, policy: string): void {
  if (!db.prepare("SELECT 1 FROM sqlite_schema WHERE name = 'rolesmith_head'").get()) {
    db.exec(SCHEMA);
    db.prepare("INSERT INTO rolesmith_head VALUES (1, ?, ?, 0)").run(policy, randomUUID());
  }
  if (headOf(db, where, policy).stamp === "") db.prepare(PUT).run(STAMP_KEY, stampRow(newStamp()));
}

function headOf(db: Database, where: string, policy: string): Head {
  return acceptHead(where, db.prepare<[], HeadRow>(`SELECT ${HEAD_COLUMNS} FROM rolesmith_head`).get(), policy);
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
    private readonly options: StoreOptions,
  ) {}

  head(): Promise<Head> {
    return patiently(this.where, () => this.#head());
  }

  snapshot(take: (texts: readonly string[]) => void): Promise<Head> {
    const { db } = this;
    // Only the first read of a transaction can find the file locked, so no row is handed over twice.
    const read = (): Head => {
      const head = this.#head();
      let batch: string[] = [];
      for (const text of db.prepare<[], string>("SELECT value FROM rolesmith_rows").pluck().iterate()) {
        if (batch.push(text) < BATCH_ROWS) continue;
        take(batch);
        batch = [];
      }
      take(batch);
      return head;
    };
    return patiently(this.where, () => db.transaction(read)());
  }

  log(after: number, upTo: number): Promise<string[]> {
    const query = "SELECT entry FROM rolesmith_log WHERE revision > ? AND revision <= ? ORDER BY revision";
    return patiently(this.where, () => this.db.prepare(query).pluck().all(after, upTo) as string[]);
  }

  commit(write: Write): Promise<boolean> {
    const { db } = this;
    const revision = write.after.revision + 1;
    const attempt = (): boolean => {
      if (!isSameHead(this.#head(), write.after)) return false;
      db.prepare("UPDATE rolesmith_head SET revision = ?, version = max(version, ?)").run(revision, write.version);
      const remove = db.prepare("DELETE FROM rolesmith_rows WHERE key = ?");
      for (const key of write.delete) remove.run(key);
      const put = db.prepare(PUT);
      for (const [key, value] of write.put) put.run(key, value);
      put.run(STAMP_KEY, stampRow(write.stamp));
      db.prepare("INSERT INTO rolesmith_log (revision, entry) VALUES (?, ?)").run(revision, write.entry);
      db.prepare("DELETE FROM rolesmith_log WHERE revision <= ?").run(revision - this.options.logLength);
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

  #head(): Head {
    return headOf(this.db, this.where, this.options.policy);
  }
}
