import { join } from "node:path";
import Database from "better-sqlite3";
import { expect, test } from "vitest";
import { StoreError } from "../../src/server/replica.js";
import { loadDriver } from "../../src/server/store/store.js";
import { folderWith } from "../support/engines.js";
import { ana, storeContract, write } from "./store-contract.js";

const fresh = async () => join(folderWith({}), "facts.db");
const open = storeContract({ fresh, sql: async (db, statement) => new Database(db).exec(statement).close() });

test("a write waits for another's lock without stopping the process", async () => {
  const db = await fresh();
  const replica = await open(db);
  const other = new Database(db).exec("BEGIN IMMEDIATE");
  const written = write(replica, { add: [ana] });
  await new Promise(setImmediate);
  expect(replica.revision).toBe(0);
  other.exec("COMMIT").close();
  expect(await written).toBe(1);
});

test("commits are flushed past the drive's cache on macOS too", async () => {
  const { db } = (await open(await fresh())).store;
  const settings = ["fullfsync", "checkpoint_fullfsync", "synchronous"].map((name) =>
    db.pragma(name, { simple: true }),
  );
  expect(settings).toEqual([1, 1, 2]);
});

test("each :memory: store is its own", async () => {
  await write(await open(":memory:"), { add: [ana] });
  expect((await open(":memory:")).revision).toBe(0);
});

test("what cannot be a database is refused", async () => {
  const folder = folderWith({ "notes.txt": "Not a database. ".repeat(100) });
  for (const db of [join(folder, "notes.txt"), join(folder, "missing/facts.db"), folder, ""]) {
    await expect(open(db)).rejects.toThrow(StoreError);
  }
  await expect(open("mysql://ana:secret@127.0.0.1/db")).rejects.toThrow(/^The database must be [^@]*$/);
});

test("a missing driver says what to install", async () => {
  const missing = Object.assign(new Error("Cannot find package"), { code: "ERR_MODULE_NOT_FOUND" });
  await expect(loadDriver("pg", () => Promise.reject(missing))).rejects.toThrow("npm install pg");
});
