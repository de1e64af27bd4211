import { createHash } from "node:crypto";
import fc from "fast-check";
import { afterEach, beforeAll, expect, onTestFinished, test } from "vitest";
import type { Build } from "../../src/build/compile.js";
import { withCompiledCel } from "../../src/cel/index.js";
import { canonicalJson } from "../../src/model/json.js";
import { LocalSink } from "../../src/runtime/following/local-sink.js";
import { type Fact, InputError, loadAuthorizer } from "../../src/runtime/index.js";
import { Feed } from "../../src/server/bundles/feed.js";
import { Journal } from "../../src/server/bundles/journal.js";
import { type Change, type Commit, Replica, type ReplicaOptions, StoreError } from "../../src/server/replica.js";
import { openStore } from "../../src/server/store/index.js";
import { buildOf } from "../support/builds.js";
import { fact, modelOf } from "../support/engines.js";

const source = (older: boolean) => `
import { anyOf, policy, principal, provided, type Request, resource, when } from "rolesmith";
const below = when(({ context, values }: Request<{ used: number }, { limit: number }>) => context.used < values.limit);
const user = principal("user");
const group = resource("group").roles({ member: user });
const folder = resource("folder").roles({ viewer: user });
const doc = resource("doc")
  .links({ folder })
  .catalogue(["doc.print"])
  .roles({ viewer: [user, provided(user, below), "group#member", "user:*"], ${older ? "editor: user" : ""} })
  .customRoles({ named: ["${older ? "custom" : "other"}/*"], holders: [user] })
  .permissions((doc) => ({ read: anyOf(doc.viewer, doc.folder.viewer) }));
export default policy("stored", { types: [user, group, folder, doc] });`;

export const ana = fact("user:ana", "viewer", "doc:d");
export const bob = fact("user:bob", "viewer", "doc:d");
const limited = (limit: number): Fact => ({ ...ana, condition: { name: "below", values: { limit } } });
/** Holds on doc:d, by a CEL condition that lists so many names. */
const onNames = (given: Fact, count: number): Fact => {
  const names = Array.from({ length: count }, (_, n) => `doc/${n || "d"}`);
  return withCompiledCel([{ ...given, condition: { expression: `resource.name in ${JSON.stringify(names)}` } }], [])
    .value[0];
};
const printer = { includedPermissions: ["doc.print"] };
const sorted = (facts: readonly Fact[]) => facts.map(canonicalJson).sort();

export const write = (replica: Replica, change: Change) => replica.transact(() => change);
export const nextCommit = (replica: Replica) => new Promise<Commit>((resolve) => replica.onCommit(resolve));

export interface Backend {
  /** An empty database. */
  fresh(): Promise<string>;
  sql(db: string, statement: string): Promise<unknown>;
}

/** Declares the tests that every store must pass. Gives a way to open replicas that are closed after each test. */
export function storeContract({ fresh, sql }: Backend) {
  let build: Build;
  let newer: Build;
  const opened: Replica[] = [];
  beforeAll(async () => {
    [build, newer] = await Promise.all([buildOf(modelOf(source(true))), buildOf(modelOf(source(false)))]);
  });
  afterEach(() => Promise.all(opened.splice(0).map((replica) => replica.close())));

  async function open(db: string, options?: ReplicaOptions, from = build) {
    const replica = await Replica.open(from, db, options);
    opened.push(replica);
    return replica;
  }

  test("facts, roles and records are there after a restart", async () => {
    const db = await fresh();
    const first = await open(db);
    expect(first.revision).toBe(0);
    const long = Array.from({ length: 4095 }, (_, n) => String.fromCodePoint(0x10000 + ((n * 7919) % 50000))).join("");
    const odd = fact({ type: "user", id: `${long}#` }, "viewer", `doc:\0${long}`);
    const add = [limited(3), odd, fact("user:bob", "custom/p", "doc:d"), fact("user:*", "viewer", "doc:'\"\\{,}")];
    const auditConfigs = [{ service: "all\0" }];
    await write(first, { add, roles: { "custom/p": printer }, auditConfigs: new Map([["doc:d", auditConfigs]]) });
    await first.close();
    await expect(write(first, {})).rejects.toThrow(StoreError);

    const again = await open(db);
    expect([again.revision, again.storeId, again.factCount]).toEqual([1, first.storeId, 4]);
    expect(sorted(again.facts())).toEqual(sorted(add));
    expect(again.resource("doc:d")).toMatchObject({ name: "doc:d", revision: 1, auditConfigs });
    expect(again.authorizer.check("user:bob", "doc.print", "doc:d")).toBe(true);
    expect(again.authorizer.check(`user:${long}#`, "read", odd.resource)).toBe(true);
    expect((await open(await fresh())).storeId).not.toBe(first.storeId);
  });

  test("a resource's revision moves when it changes, and never repeats", async () => {
    const replica = await open(await fresh());
    const revisions = () => ["doc:d", "folder:f", "user:ana"].map((name) => replica.resource(name)?.revision);
    const steps: [Change, (number | undefined)[]][] = [
      [{ add: [ana, fact("folder:f", "folder", "doc:d")] }, [1, 1, undefined]],
      [{ add: [ana], remove: [ana, bob], create: ["folder:f"] }, [1, 1, undefined]],
      [{ auditConfigs: new Map([["folder:f", []]]) }, [1, 3, undefined]],
      [{ delete: ["folder:f"] }, [4, undefined, undefined]],
      [{ remove: [ana], create: ["folder:f"] }, [5, 5, undefined]],
      [{ delete: ["doc:d"], create: ["doc:d"] }, [6, 5, undefined]],
    ];
    for (const [change, expected] of steps) {
      await write(replica, change);
      expect(revisions()).toEqual(expected);
    }
    expect(await replica.transact(() => undefined)).toBe(6);
  });

  test("deleting a resource removes the facts on it and those that name it", async () => {
    const replica = await open(await fresh());
    const viaGroup = fact("group:g#member", "viewer", "doc:d");
    await write(replica, { add: [bob, viaGroup, fact("user:ana", "member", "group:g")] });
    expect(replica.factsNaming("group:g")).toEqual([viaGroup]);
    await write(replica, { delete: ["group:g"] });
    expect(replica.facts()).toEqual([bob]);
    expect(replica.authorizer.check("user:ana", "read", "doc:d")).toBe(false);
  });

  test("a removal takes one condition if it names one, and otherwise all", async () => {
    const replica = await open(await fresh());
    await write(replica, { add: [ana, limited(1), limited(2)] });
    await write(replica, { remove: [limited(1)] });
    expect(replica.factsOn("doc:d")).toEqual([ana, limited(2)]);
    await write(replica, { remove: [ana], add: [limited(2)] });
    const reads = (used: number) => replica.authorizer.check("user:ana", "read", "doc:d", { context: { used } });
    expect([reads(1), reads(2)]).toEqual([true, false]);
    await write(replica, { remove: [ana] });
    expect([replica.facts(), reads(1)]).toEqual([[], false]);
  });

  test.each<Change>([
    { add: [ana, fact("user:ana", "veiwer", "doc:d")] },
    { add: [ana], remove: [fact("user:ana", "veiwer", "doc:d")] },
    { add: [ana], create: ["planet:p"] },
    { add: [ana], delete: ["doc:"] },
    { add: [ana], roles: { "custom/x": { includedPermissions: ["doc.burn"] } } },
  ])("the bad change %j writes nothing, and the next goes through", async (change) => {
    const replica = await open(await fresh());
    await expect(write(replica, change)).rejects.toThrow(InputError);
    expect(await write(replica, { add: [bob] })).toBe(1);
    expect(replica.facts()).toEqual([bob]);
  });

  test("servers that start together share one store, and one of 50 writes with the same etag wins", async () => {
    const db = await fresh();
    const servers = await Promise.all([open(db), open(db), open(db), open(db)]);
    expect(new Set(servers.map(({ storeId }) => storeId)).size).toBe(1);
    const etag = await write(servers[0], { create: ["doc:d"] });
    const results = await Promise.allSettled(
      Array.from({ length: 50 }, (_, n) => {
        const server = servers[n % servers.length]!;
        return server.transact(() => {
          if (server.resource("doc:d")!.revision !== etag) throw new Error("stale");
          return { add: [fact(`user:${n}`, "viewer", "doc:d")] };
        });
      }),
    );
    const losses = results.flatMap((result) => (result.status === "rejected" ? [String(result.reason)] : []));
    expect(losses).toEqual(Array(49).fill("Error: stale"));
    expect((await open(db)).factCount).toBe(1);
  });

  test("racing writes all land, and each server hears of each once, in order", async () => {
    const db = await fresh();
    const servers = [await open(db), await open(db)];
    const heard = servers.map((server) => {
      const revisions: number[] = [];
      server.onCommit(({ revision }) => revisions.push(revision));
      return revisions;
    });
    const all = Array.from({ length: 40 }, (_, n) => n + 1);
    const given = await Promise.all(
      all.map((n) => write(servers[n % 2]!, { add: [fact(`user:${n}`, "viewer", "doc:d")] })),
    );
    await Promise.all(servers.map((server) => server.catchUp()));
    expect([given.sort((a, b) => a - b), ...heard]).toEqual([all, all, all]);
    expect(servers.map((server) => server.factCount)).toEqual([40, 40]);
  });

  test("a server hears of another's commit without asking, though a listener throws", async () => {
    const db = await fresh();
    const warnings: string[] = [];
    const [writer, reader] = [await open(db), await open(db, { onWarning: (text) => warnings.push(text) })];
    reader.onCommit(() => {
      throw new Error("broken");
    });
    const heard = nextCommit(reader);
    await write(writer, { add: [ana] });
    expect([(await heard).revision, reader.facts()]).toEqual([1, [ana]]);
    expect(warnings).toEqual(["A follower of revision 1 failed: broken"]);
  });

  test("the log keeps only the latest commits", async () => {
    const store = await openStore(await fresh(), { policy: "stored", logLength: 2 });
    onTestFinished(() => store.close());
    for (const entry of ["1", "2", "3", "4"])
      await store.commit({ after: await store.head(), stamp: entry, version: 1, put: new Map(), delete: [], entry });
    expect([(await store.head()).revision, await store.log(0, 4)]).toEqual([4, ["3", "4"]]);
  });

  test("a commit is refused on another history, though the revision is the same", async () => {
    const store = await openStore(await fresh(), { policy: "stored", logLength: 2 });
    onTestFinished(() => store.close());
    const head = await store.head();
    const commit = (after: typeof head) =>
      store.commit({ after, stamp: "next", version: 1, put: new Map(), delete: [], entry: "" });
    expect([await commit({ ...head, stamp: "x" }), await commit({ ...head, id: "x" })]).toEqual([false, false]);
    expect(await commit(head)).toBe(true);
  });

  test("a server that is behind the log reloads", async () => {
    const db = await fresh();
    const [writer, reader] = [await open(db, { logLength: 0 }), await open(db)];
    for (const change of [{ add: [ana] }, { remove: [ana], add: [bob] }]) {
      const heard = nextCommit(reader);
      const revision = await write(writer, change);
      expect(await heard).toMatchObject({ revision, reloaded: true });
    }
    expect(["user:ana", "user:bob"].map((user) => reader.authorizer.check(user, "read", "doc:d"))).toEqual([
      false,
      true,
    ]);
  });

  test("after any changes, the feed, the server's copy and the stored rows all tell one story", async () => {
    const db = await fresh();
    const replica = await open(db);
    const journal = new Journal(replica, () => {});
    const readers = await Promise.all(
      ([1, 2] as const).map(async (format) => {
        const authorizer = await loadAuthorizer(build.model, { wasm: build.wasm });
        return { authorizer, feed: new Feed(journal, format, ""), sink: new LocalSink(authorizer) };
      }),
    );
    const facts = fc.subarray([
      ...[onNames(ana, 200), onNames(bob, 200), onNames(bob, 300)],
      ...[ana, bob, limited(1), limited(2), fact("user:ana", "editor", "doc:d"), fact("user:ana", "custom/p", "doc:d")],
      ...[fact("folder:f", "folder", "doc:d"), fact("user:bob", "viewer", "folder:f")],
      ...[fact("group:g#member", "viewer", "doc:d"), fact("user:ana", "member", "group:g")],
    ]);
    const changes = fc.record(
      {
        add: facts,
        remove: facts,
        delete: fc.subarray(["doc:d", "folder:f", "group:g", "user:ana"], { maxLength: 1 }),
        roles: fc.constantFrom({ "custom/p": printer }, { "custom/p": null }),
      },
      { requiredKeys: [] },
    );
    for (const [step, change] of fc.sample(changes, { numRuns: 120, seed: 1 }).entries()) {
      await write(replica, change);
      const stored = await Replica.open(build, db);
      await stored.close();
      expect([sorted(replica.facts()), replica.factCount]).toEqual([sorted(stored.facts()), stored.facts().length]);
      // Some pages then span several commits.
      if (step % 3 === 1) continue;
      for (const { feed, sink } of readers) {
        const after = await sink.cursor();
        const page = JSON.parse(Buffer.concat(await feed.after(after, 0)).toString());
        expect("snapshot" in page).toBe(step === 0);
        await sink.apply({ page, after, expires: undefined, onRejected: () => expect.unreachable() });
      }
      expect(stored.resource("doc:d")).toEqual(replica.resource("doc:d"));
      for (const user of ["user:ana", "user:bob"]) {
        const ask = ({ authorizer }) => authorizer.listPermissions(user, "doc:d", { context: { used: 1 } });
        for (const reader of [...readers, replica]) expect(ask(reader)).toEqual(ask(stored));
      }
    }
  });

  test("what a newer Model does not permit is kept and reported, grants nothing, and can be removed", async () => {
    const db = await fresh();
    const older = await open(db);
    const [kept, revoked] = [fact("user:kim", "editor", "doc:d"), fact("user:rae", "editor", "doc:d")];
    await write(older, { add: [ana, kept], roles: { "custom/a": printer, "custom/b": printer } });
    const warnings: string[] = [];
    const current = await open(db, { onWarning: (text) => warnings.push(text) }, newer);
    expect(warnings.sort()).toEqual([
      expect.stringMatching(/user:kim.*grants nothing: doc has no role or link "editor"/),
      expect.stringContaining('"custom/a" grants nothing'),
      expect.stringContaining('"custom/b" grants nothing'),
    ]);
    await write(older, { add: [revoked] });
    await current.catchUp();
    expect([current.facts(), current.factsOn("doc:d"), current.factCount, current.roles()]).toEqual([
      [ana],
      [ana],
      1,
      {},
    ]);
    await write(current, { remove: [revoked], roles: { "custom/b": null } });
    const back = await open(db);
    expect([sorted(back.facts()), back.roles()]).toEqual([sorted([ana, kept]), { "custom/a": printer }]);
  });

  test("a write that would not fit in WASM is refused before it is stored", async () => {
    const db = await fresh();
    const replica = await open(db, { maxMemoryBytes: 4 * 2 ** 20 });
    await write(replica, { add: [ana] });
    const add = Array.from({ length: 2000 }, (_, n) => fact(`user:${n}${"x".repeat(4000)}`, "viewer", "doc:d"));
    await expect(write(replica, { add })).rejects.toMatchObject({ code: "memory-limit" });
    expect(await write(replica, { add: [bob], remove: [ana] })).toBe(2);
    expect((await open(db)).facts()).toEqual([bob]);
  });

  test("a write that the database refuses leaves no trace", async () => {
    const db = await fresh();
    const replica = await open(db, { maxMemoryBytes: 4 * 2 ** 20 });
    await write(replica, { add: [ana] });
    await sql(db, "ALTER TABLE rolesmith_log ADD COLUMN guard integer DEFAULT 0 CHECK (revision < 2)");
    await expect(write(replica, { add: [bob], remove: [ana] })).rejects.toThrow(StoreError);
    for (const { authorizer } of [replica, await open(db)]) {
      expect(["user:ana", "user:bob"].map((user) => authorizer.check(user, "read", "doc:d"))).toEqual([true, false]);
    }
  });

  test.each([
    ["is behind", []],
    ["has come level", [{ remove: [ana] }]],
    ["has gone past", [{ remove: [ana] }, {}]],
  ])("a server reloads from an older copy of its database that %s", async (_, since: Change[]) => {
    const [db, warnings] = [await fresh(), [] as string[]];
    const server = await open(db, { onWarning: (text) => warnings.push(text) });
    await write(server, { add: [ana] });
    const tables = ["head", "rows", "log"];
    for (const table of tables) await sql(db, `CREATE TABLE kept_${table} AS SELECT * FROM rolesmith_${table}`);
    await write(server, { add: [bob] });
    // The copy is made ready out of the server's sight, as a replica is.
    const { head } = server.store;
    let reveal!: () => void;
    const hidden = new Promise<void>((resolve) => (reveal = resolve));
    server.store.head = () => hidden.then(() => head.call(server.store));
    for (const table of tables) {
      await sql(db, `DELETE FROM rolesmith_${table}`);
      await sql(db, `INSERT INTO rolesmith_${table} SELECT * FROM kept_${table}`);
    }
    const other = await open(db);
    for (const change of since) await write(other, change);
    reveal();
    await server.catchUp();
    expect([server.head, server.facts()]).toEqual([other.head, since.length > 0 ? [] : [ana]]);
    expect(warnings).toContainEqual(expect.stringContaining("history differs"));
  });

  test("a long condition is stored once, and goes with its last fact", async () => {
    const db = await fresh();
    const replica = await open(db);
    const failIfPastVersion1 = () => sql(db, "UPDATE rolesmith_head SET policy = NULL WHERE version > 1");
    await write(replica, { add: [ana, onNames(bob, 2)] });
    await failIfPastVersion1();
    const sizeOfRows = async () => {
      let size = 0;
      await replica.store.snapshot((texts) => (size += texts.join().length));
      return size;
    };
    const before = await sizeOfRows();
    const { condition } = onNames(ana, 300);
    const add = Array.from({ length: 50 }, (_, n) => ({ ...fact(`user:${n}`, "viewer", "doc:d"), condition }));
    await write(replica, { add });
    expect(await sizeOfRows()).toBeLessThan(before + JSON.stringify(condition).length + 50 * 250);
    await expect(failIfPastVersion1()).rejects.toThrow();
    await write(replica, { remove: add.slice(1) });
    expect((await open(db)).authorizer.check("user:0", "read", "doc:d")).toBe(true);
    await write(replica, { remove: [add[0]] });
    expect(await sizeOfRows()).toBe(before);
  });

  test("a long condition that version 1 stored in each fact can be revoked", async () => {
    const db = await fresh();
    const store = await openStore(db, { policy: "stored", logLength: 2 });
    onTestFinished(() => store.close());
    const { condition } = onNames(ana, 300);
    const name = `fact ${JSON.stringify(["doc:d", "viewer", "user", "ana", null])}${canonicalJson(condition)}`;
    const row = JSON.stringify({ fact: { ...ana, subject: { type: "user", id: "ana" }, condition } });
    const put = new Map([[createHash("sha256").update(name).digest("base64url"), row]]);
    await store.commit({ after: await store.head(), stamp: "s", version: 1, put, delete: [], entry: "" });
    const replica = await open(db);
    await write(replica, { add: [{ ...bob, condition }] });
    expect(replica.authorizer.check("user:ana", "read", "doc:d")).toBe(true);
    const revision = await write(replica, { remove: [ana] });
    // As a server of version 1 holds it.
    expect(JSON.parse((await store.log(revision - 1, revision))[0]).remove[0].condition).toEqual(condition);
    expect((await open(db)).facts()).toEqual([{ ...bob, condition }]);
  });

  test.each([
    ["version = 3", "has schema version 3"],
    ["policy = 'another'", "holds the facts of the policy another, not stored"],
  ])("a store with %s is refused", async (setting, message) => {
    const db = await fresh();
    await (await open(db)).close();
    await sql(db, `UPDATE rolesmith_head SET ${setting}`);
    await expect(open(db)).rejects.toMatchObject({ name: "StoreError", message: expect.stringContaining(message) });
  });

  return open;
}
