import { join } from "node:path";
import { beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import type { Build } from "../../src/build/compile.js";
import { follow } from "../../src/runtime/follow.js";
import { connectAuthorizer, type Fact, InputError, loadAuthorizer } from "../../src/runtime/index.js";
import { facts as releasedFacts, roles as releasedRoles } from "../release/frozen.js";
import * as released from "../release/frozen/client/index.js";
import { buildOf } from "../support/builds.js";
import { agreed, fact, folderWith, modelOf, sidecarFor } from "../support/engines.js";
import { bundleServer, followedSidecar, sidecarWith } from "../support/fleet.js";
import { rollout, rolloutFolder } from "../support/rollout.js";
import { startServer } from "../support/server.js";

const PATIENCE = { timeout: 60_000, interval: 10 };
const onRejected = () => {};
const open = (folder: string) => fact("user:*", "reader", `folder:${folder}`);
const inGroup = fact("user:ana", "member", "group:g");
const banFor = (values: object): Fact => ({
  ...fact("user:ana", "blocked", "folder:f"),
  condition: { name: "active", values },
});
const groupBan = fact("group:g#member", "blocked", "folder:f");

let older: Build;
let newer: Build;
let olderOpa: string;
beforeAll(async () => {
  [older, newer] = await Promise.all([buildOf(modelOf(rollout(false))), buildOf(modelOf(rollout(true)))]);
  olderOpa = (await sidecarFor([older])).url;
});

const swapTo = ({ model, wasm }: Build) => ({ model, module: () => WebAssembly.compile(wasm) });

/** Whether ana and bo read folder:f, and ana another folder. */
const readers = (authorizer) =>
  authorizer.checkMany(
    [
      ["ana", "f"],
      ["bo", "f"],
      ["ana", "other"],
    ].map(([user, folder]) => ({
      subject: `user:${user}`,
      permission: "read",
      resource: `folder:${folder}`,
      context: { day: 5 },
    })),
  );

describe("the older build, given the newer one's facts", () => {
  test.each<[string, Fact[], boolean[]]>([
    ["a group's ban", [groupBan, inGroup], [false, true]],
    ["a ban of everyone", [fact("user:*", "blocked", "folder:f")], [false, false]],
    [
      "a membership that leads to a ban",
      [fact("group:top#member", "exiled", "folder:f"), fact("group:g#member", "member", "group:top"), inGroup],
      [false, true],
    ],
    [
      "a link that leads to a ban",
      [fact("org:o", "parent", "folder:f"), fact("group:g#member", "blocked", "org:o"), inGroup],
      [false, true],
    ],
    [
      "a ban further up",
      [fact("folder:up", "parent", "folder:f"), { ...groupBan, resource: "folder:up" }, inGroup],
      [false, true],
    ],
    [
      "a ban of a type that it lacks, which anyone might be in",
      [fact("team:t#member", "blocked", "folder:f")],
      [false, false],
    ],
    ["a ban with values that it does not know", [banFor({ until: 1, forever: true })], [false, true]],
    [
      "a pardon",
      [fact("user:ana", "blocked", "folder:f"), { ...groupBan, relation: "pardoned" }, inGroup],
      [false, true],
    ],
    ["a relation that it lacks", [fact("user:ana", "guest", "folder:f")], [true, true]],
  ])("is no wider for %s", async (_, added, expected) => {
    const facts = [open("f"), open("other"), ...added];
    const loaded = await loadAuthorizer(older.model, { wasm: older.wasm, facts, onRejected });
    const written = await loadAuthorizer(older.model, { wasm: older.wasm });
    written.write({ add: facts }, { onRejected });
    const swapped = await loadAuthorizer(newer.model, { wasm: newer.wasm, facts });
    await swapped.swap(swapTo(older), { onRejected });
    const sidecar = connectAuthorizer(older.model, olderOpa);
    await connectAuthorizer(newer.model, olderOpa).replace(facts);
    const unmarked = await readers(sidecar);
    await sidecar.replace(facts, { onRejected });
    const answers = { loaded: readers(loaded), written: readers(written), swapped: readers(swapped), unmarked };
    expect(agreed({ ...answers, sidecar: await readers(sidecar) })).toEqual([...expected, true]);

    const options = { context: { day: 5 } };
    const list = agreed({
      wasm: loaded.listSubjects("user", "read", "folder:f", options),
      sidecar: await sidecar.listSubjects("user", "read", "folder:f", options),
    });
    expect(list).toMatchObject(expected[1] ? { except: expected[0] ? [] : ["user:ana"] } : { subjects: [] });
    expect(loaded.check("user:ana", "peek", "folder:f")).toBe(true);
    written.write({ remove: added }, { onRejected });
    expect(readers(written)).toEqual([true, true, true]);
  });

  test("grants nothing by them, says why it denies, and has them whole after a swap back", async () => {
    const facts = [open("f"), groupBan, inGroup, fact("group:g#member", "reader", "folder:other")];
    const authorizer = await loadAuthorizer(newer.model, { wasm: newer.wasm, facts });
    await expect(authorizer.swap(swapTo(older))).rejects.toThrow(InputError);
    await authorizer.swap(swapTo(older), { onRejected });
    expect([readers(authorizer), authorizer.check("user:ana", "blocked", "folder:f")]).toEqual([
      [false, true, false],
      false,
    ]);
    expect(authorizer.explain("user:ana", "read", "folder:f")).toMatchObject({ allowed: false, facts: [groupBan] });
    await authorizer.swap(swapTo(older));
    await authorizer.swap(swapTo(newer));
    expect(readers(authorizer)).toEqual([false, true, true]);
  });

  test.each<[string, object, boolean[]]>([
    ["a condition", { condition: 7 }, [false, true]],
    ["a key", { until: "never" }, [false, true]],
    ["a subject", { subject: "ana" }, [false, false]],
    ["a relation that would forge another", { relation: "x] [blocked" }, [true, true]],
  ])("counts a ban with %s that cannot be read as far as it may reach", async (_, damage, expected) => {
    const facts = [open("f"), open("other"), { ...fact("user:ana", "blocked", "folder:f"), ...damage }];
    expect(readers(await loadAuthorizer(older.model, { wasm: older.wasm, facts, onRejected }))).toEqual([
      ...expected,
      true,
    ]);
  });
});

test("a link that the writer's build takes for a role still carries a ban", async () => {
  const linkless = modelOf(
    rollout(false).replace('{ parent: "folder" }', '{ above: "folder" }').replace(".parent(", ".above("),
  );
  const facts = [
    open("f"),
    open("other"),
    fact("folder:up", "parent", "folder:f"),
    fact("user:ana", "blocked", "folder:up"),
  ];
  await connectAuthorizer(linkless, olderOpa).replace(facts, { onRejected });
  expect(await readers(connectAuthorizer(older.model, olderOpa))).toEqual([false, true, true]);
});

test("a fact is revoked wherever its writer's build filed it", async () => {
  const linkless = modelOf(
    rollout(false).replace('{ parent: "folder" }', '{ above: "folder" }').replace(".parent(", ".above("),
  );
  const link = fact("folder:up", "parent", "folder:f");
  const facts = [open("f"), open("other"), link, fact("user:ana", "blocked", "folder:up")];
  await connectAuthorizer(older.model, olderOpa).replace(facts);
  await connectAuthorizer(linkless, olderOpa).write({ remove: [link] });
  expect(await readers(connectAuthorizer(older.model, olderOpa))).toEqual([true, true, true]);
});

describe("a custom role that bans", () => {
  const source = rollout(false).replace("folder.exiled,", 'folder.exiled, folder["folder.print"],');
  const ban = { includedPermissions: ["folder.print"] };
  let build: Build;
  let url: string;
  beforeAll(async () => {
    build = await buildOf(modelOf(source));
    ({ url } = await sidecarFor([build]));
  });

  test.each<[string, string, unknown]>([
    ["another field", "custom/ban", { ...ban, updated: "2026" }],
    ["a field that is not JSON", "custom/ban", { ...ban, updated: new Date(0) }],
    ["keys that are no list", "custom/ban", { includedPermissions: "folder.print" }],
    ["a document that is text", "custom/ban", JSON.stringify(ban)],
    ["a name that the build does not permit", "legacy/ban", ban],
  ])("still does with %s, grants nothing, and can be deleted", async (_, name, document) => {
    const grant = fact("user:ana", name, "folder:f");
    const facts = [open("f"), open("other"), grant];
    for (const one of [await loadAuthorizer(build.model, { wasm: build.wasm }), connectAuthorizer(build.model, url)]) {
      await one.replace(facts, { roles: { [name]: document }, onRejected });
      expect([await readers(one), await one.check("user:ana", "folder.print", "folder:f")]).toEqual([
        [false, true, true],
        false,
      ]);
      expect(await one.explain("user:ana", "read", "folder:f")).toMatchObject({ facts: [grant], enough: [] });
      await one.write({ roles: { [name]: null } });
      expect(await readers(one)).toEqual([true, true, true]);
    }
  });

  test("grants nothing under a name that only the writer's build permits", async () => {
    const writer = connectAuthorizer(modelOf(source.replace("custom/*", "legacy/*")), url);
    await writer.replace([fact("user:ana", "legacy/x", "folder:f")], { roles: { "legacy/x": ban } });
    expect(await connectAuthorizer(build.model, url).check("user:ana", "folder.print", "folder:f")).toBe(false);
  });

  test("is refused, even with onRejected, when it has no name to be kept under", async () => {
    await expect(loadAuthorizer(build.model, { wasm: build.wasm, roles: { "": ban }, onRejected })).rejects.toThrow(
      InputError,
    );
  });
});

test("the released client's own WASM, which cannot count strays, allows nothing that one bears on", async () => {
  const client = await released.load({ facts: releasedFacts, roles: releasedRoles });
  const reads = () => client.check("user:ana", "read", "book:atlas");
  const ban = fact("club:c#member", "barred", "book:atlas");
  expect(reads()).toBe(true);
  client.write({ add: [ban] }, { onRejected });
  expect([reads(), client.check("user:ada", "author", "book:atlas")]).toEqual([false, true]);
  expect(() => client.listResources("user:ana", "read", "book")).toThrow("build the policy again");
  client.write({ remove: [ban] });
  expect(reads()).toBe(true);
});

test.each([
  ["followers of the older build", false],
  ["a server that was rolled back", true],
])("a ban holds on %s, and an odd role stops no revocation", async (_, isRolledBack) => {
  const db = join(folderWith({}), "facts.db");
  const [ahead, behind] = [await bundleServer(newer, { db }), await bundleServer(older, { db })];
  onTestFinished(() => Promise.all([ahead.stop(), behind.stop()]));
  await ahead.write({
    roles: { "custom/clerk": { includedPermissions: ["folder.print", "folder.scan"] } },
    add: [open("f"), open("other"), groupBan, inGroup, fact("user:bo", "custom/clerk", "folder:f")],
  });
  const [whole, patched] = await Promise.all([sidecarWith(behind.config), followedSidecar("rollout", behind.url)]);
  onTestFinished(() => Promise.all([whole.stop(), patched.stop()]));
  const local = await loadAuthorizer(older.model, { wasm: older.wasm });
  const remote = connectAuthorizer(older.model, patched.url);
  const errors: string[] = [];
  const { url } = isRolledBack ? behind : ahead;
  for (const authorizer of [local, remote])
    onTestFinished((await follow(authorizer, url, { onError: ({ message }) => errors.push(message) })).stop);
  expect(errors).toEqual(Array(2).fill(expect.stringMatching(/group:g#member[^]*folder\.scan/)));

  const allSay = (expected: boolean[]) =>
    vi.waitFor(async () => {
      for (const one of [local, remote, connectAuthorizer(older.model, whole.url), behind.replica.authorizer])
        expect([...(await readers(one)), await one.check("user:bo", "folder.print", "folder:f")]).toEqual(expected);
    }, PATIENCE);
  await allSay([false, true, true, true]);
  await ahead.write({ add: [fact("user:bo", "member", "group:g")], remove: [open("other")] });
  await allSay([false, false, false, true]);
  await behind.write({ remove: [groupBan], roles: { "custom/clerk": null } });
  await allSay([true, true, false, false]);
});

describe("deleting a principal", () => {
  const KIM = "user:kim";
  async function serve(facts: Fact[], isNewer = true, db?: string) {
    const seed = [open("f"), fact(KIM, "keeper", "folder:f"), ...facts];
    const server = await startServer(rolloutFolder(isNewer), { facts: facts.length > 0 ? seed : undefined, db });
    onTestFinished(() => server.kill());
    const post = async (path: string, body: object, caller = KIM) =>
      (await server.call("POST", `/v1/${path}`, caller, body)).body;
    const anaReads = async () => {
      const opa = await sidecarWith(server.opaConfig);
      onTestFinished(() => opa.stop());
      const follower = await loadAuthorizer(newer.model, { wasm: newer.wasm });
      const errors: Error[] = [];
      (await follow(follower, server.url, { onError: (error) => errors.push(error) })).stop();
      expect(errors).toEqual([]);
      const ask = (authorizer) => authorizer.check("user:ana", "read", "folder:f");
      return agreed({
        server: "permissions" in (await post("folders/f:testIamPermissions", { permissions: ["read"] }, "user:ana")),
        follower: ask(follower),
        sidecar: await vi.waitFor(() => ask(connectAuthorizer(newer.model, opa.url)), PATIENCE),
      });
    };
    return { server, post, anaReads };
  }

  test.each([
    ["her own", "user:ana", [fact("user:ana", "blocked", "folder:f")]],
    ["her group's", "user:ana", [groupBan, inGroup]],
    ["a group's", "group:g", [groupBan, inGroup]],
  ])("does not lift %s ban, and recovery leaves no trace", async (_, principal, facts) => {
    const { server, post, anaReads } = await serve(facts);
    const stored = async () => (await server.call("GET", "/v1/changes?format=2")).body.snapshot.facts;
    const before = await stored();
    const { member } = await post("principals:delete", { principal });
    expect(await anaReads()).toBe(false);
    await post("principals:recover", { member });
    expect([new Set(await stored()), server.warnings()]).toEqual([new Set(before), ""]);
  });

  test("in an earlier release, which left only the deleted member's binding, lifts no ban", async () => {
    const { anaReads } = await serve([fact("deleted:user:ana?uid=1#member", "blocked", "folder:f")]);
    expect(await anaReads()).toBe(false);
  });

  test("through a build that has no except lifts no ban in one that has", async () => {
    const db = join(folderWith({}), "facts.db");
    const strict = await serve([fact("user:ana", "blocked", "folder:f")], true, db);
    const source = rollout(true).replace(/read: except.*/, "read: folder.reader,");
    const lax = await startServer(folderWith({ "policy.ts": source }), { db });
    onTestFinished(() => lax.kill());
    expect((await lax.call("POST", "/v1/principals:delete", KIM, { principal: "user:ana" })).status).toBe(200);
    expect(await strict.anaReads()).toBe(false);
  });

  test("leaves a ban that goes when the deleted member is taken out of the policy", async () => {
    const { post, anaReads } = await serve([fact("user:ana", "blocked", "folder:f")]);
    await post("principals:delete", { principal: "user:ana" });
    const policy = await post("folders/f:getIamPolicy", {});
    const { bindings } = await post("folders/f:setIamPolicy", { policy });
    expect(await anaReads()).toBe(false);
    await post("folders/f:setIamPolicy", { policy: { bindings: bindings.filter(({ role }) => role !== "blocked") } });
    expect(await anaReads()).toBe(true);
  });

  test("on a server that was rolled back keeps the bans and ends the grants that it does not permit", async () => {
    const db = join(folderWith({}), "facts.db");
    const ahead = await serve([groupBan, inGroup, fact("user:ana", "guest", "folder:f")], true, db);
    const behind = await serve([], false, db);
    const isGuest = async () =>
      "permissions" in (await ahead.post("folders/f:testIamPermissions", { permissions: ["guest"] }, "user:ana"));
    const { member } = await behind.post("principals:delete", { principal: "user:ana" });
    await behind.post("folders/f:setIamPolicy", { policy: await behind.post("folders/f:getIamPolicy", {}) });
    expect([await ahead.anaReads(), await isGuest()]).toEqual([false, false]);
    await behind.post("principals:recover", { member });
    expect(await isGuest()).toBe(true);
  });
});
