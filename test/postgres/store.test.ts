import { inspect } from "node:util";
import { expect, test } from "vitest";
import { StoreError } from "../../src/server/replica.js";
import { ana, bob, nextCommit, storeContract, write } from "../server/store-contract.js";
import { fact } from "../support/engines.js";
import { cluster, fresh, nameOf, sql } from "./support.js";

const open = storeContract({ fresh, sql });
const patience = { timeout: 60_000 };

test("a server answers through an outage, then follows and writes again", async () => {
  const db = await fresh();
  const name = nameOf(db);
  const warnings: string[] = [];
  const [writer, reader] = [
    await open(db, { onWarning() {} }),
    await open(db, { onWarning: (text) => warnings.push(text) }),
  ];
  await write(reader, { add: [ana] });
  await sql(cluster, `ALTER DATABASE ${name} ALLOW_CONNECTIONS false`);
  await sql(cluster, `SELECT pg_terminate_backend(pid, 10000) FROM pg_stat_activity WHERE datname = '${name}'`);
  await expect(write(writer, { add: [bob] })).rejects.toThrow(StoreError);
  await expect.poll(() => warnings, patience).toEqual([expect.stringContaining("cannot follow the database")]);
  expect(reader.authorizer.check("user:ana", "read", "doc:d")).toBe(true);

  await sql(cluster, `ALTER DATABASE ${name} ALLOW_CONNECTIONS true`);
  const heard = nextCommit(reader);
  await write(writer, { remove: [ana] });
  expect([(await heard).revision, reader.facts()]).toEqual([2, []]);
  const listening = `SELECT FROM pg_stat_activity WHERE datname = '${name}' AND query = 'LISTEN rolesmith'`;
  await expect.poll(async () => (await sql(cluster, listening)).rowCount, patience).toBe(2);
});

test("racing writes all land where the default isolation is serializable", async () => {
  const db = await fresh();
  await sql(cluster, `ALTER DATABASE ${nameOf(db)} SET default_transaction_isolation = serializable`);
  const servers = await Promise.all([open(db), open(db)]);
  await Promise.all(
    Array.from({ length: 30 }, (_, n) => write(servers[n % 2]!, { add: [fact(`user:${n}`, "viewer", "doc:d")] })),
  );
  expect((await open(db)).factCount).toBe(30);
});

test("a commit waits for the disk even where the database's default does not", async () => {
  const db = await fresh();
  await sql(cluster, `ALTER DATABASE ${nameOf(db)} SET synchronous_commit = off`);
  const replica = await open(db);
  await sql(
    db,
    `CREATE TABLE seen (setting text);
     CREATE FUNCTION note() RETURNS trigger LANGUAGE plpgsql AS
       'BEGIN INSERT INTO seen VALUES (current_setting(''synchronous_commit'')); RETURN NULL; END';
     CREATE CONSTRAINT TRIGGER at_commit AFTER UPDATE ON rolesmith_head
       INITIALLY DEFERRED FOR EACH ROW EXECUTE FUNCTION note()`,
  );
  await write(replica, { add: [ana] });
  expect((await sql(db, "SELECT * FROM seen")).rows).toEqual([{ setting: "on" }]);
});

test("a failure to connect does not show the password", async () => {
  const { host } = new URL(cluster);
  for (const db of [`postgres://rolesmith:hunter2@${host}/postgres`, "postgres://rolesmith:hunter2@127.0.0.1:port/x"]) {
    const failure: unknown = await open(db).catch((error: unknown) => error);
    expect(failure).toBeInstanceOf(StoreError);
    expect(inspect(failure)).not.toContain("hunter2");
  }
});
