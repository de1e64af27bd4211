import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { beforeAll, expect, onTestFinished, test, vi } from "vitest";
import type { Build } from "../../src/build/compile.js";
import { follow, type FollowOptions } from "../../src/runtime/follow.js";
import { loadAuthorizer } from "../../src/runtime/index.js";
import { factsAsOfNow } from "../../src/server/bundles/facts-as-of-now.js";
import { buildOf, policyIn } from "../support/builds.js";
import { DRIVE } from "../support/drive.js";
import { fact, folderWith, modelOf } from "../support/engines.js";
import { type BundleServer, bundleServer, type BundleServerOptions } from "../support/fleet.js";

const PATIENCE = { timeout: 60_000, interval: 10 };
const reader = (name: string) => fact(`user:${name}`, "reader", "folder:f");

let build: Build;
beforeAll(async () => {
  build = await buildOf(modelOf(DRIVE));
});

async function serve(options?: BundleServerOptions, built = build): Promise<BundleServer> {
  const server = await bundleServer(built, options);
  onTestFinished(() => server.stop());
  return server;
}

async function following(url: string, options: FollowOptions = {}, { model, wasm } = build) {
  const authz = await loadAuthorizer(model, { wasm });
  const errors: Error[] = [];
  const follower = await follow(authz, url, { onError: (error) => errors.push(error), ...options });
  onTestFinished(() => follower.stop());
  return {
    authz,
    errors,
    follower,
    views: (name: string) => authz.check(`user:${name}`, "view", "folder:f"),
    reaches: (revision: number) => vi.waitFor(() => expect(follower.revision).toBe(revision), PATIENCE),
  };
}

test("follows writes, outlasts the server, and catches up when it returns", async () => {
  const options = { db: join(folderWith({}), "facts.db"), token: "secret" };
  const first = await serve(options);
  await first.write({ add: [reader("ana"), reader("bo")] });
  const { views, reaches, errors } = await following(first.url, { token: "secret" });
  expect(views("ana")).toBe(true);
  await reaches(await first.write({ remove: [reader("ana")] }));
  expect([views("ana"), views("bo"), errors]).toEqual([false, true, []]);

  await first.stop();
  await vi.waitFor(() => expect(errors[0]).toMatchObject({ code: "unreachable" }), PATIENCE);
  expect(views("bo")).toBe(true);

  const elsewhere = await serve(options);
  const revision = await elsewhere.write({ remove: [reader("bo")] });
  await serve({ ...options, port: first.port });
  await reaches(revision);
  expect(views("bo")).toBe(false);
});

test("a write arrives as a change, and keeps the holder's other roles", async () => {
  const server = await serve();
  await server.write({ add: [reader("ana"), fact("user:ana", "member", "folder:f")] });
  const { authz, views, reaches } = await following(server.url);
  const replace = vi.spyOn(authz, "replace");
  await reaches(await server.write({ remove: [reader("ana")] }));
  expect([views("ana"), authz.check("user:ana", "member", "folder:f")]).toEqual([false, true]);
  expect(replace).not.toHaveBeenCalled();
});

test("carries custom roles", async () => {
  const iam = await buildOf(policyIn("policies/google-iam").model);
  const server = await serve({}, iam);
  const [name, get, update] = ["projects/p/roles/r", "resourcemanager.projects.get", "resourcemanager.projects.update"];
  await server.write({ roles: { [name]: { includedPermissions: [get] } }, add: [fact("user:a", name, "project:p")] });
  const { authz, reaches, errors } = await following(server.url, {}, iam);
  const held = () => [get, update].filter((permission) => authz.check("user:a", permission, "project:p"));
  expect(held()).toEqual([get]);
  await reaches(await server.write({ roles: { [name]: { includedPermissions: [update] } } }));
  expect(held()).toEqual([update]);
  await reaches(await server.write({ roles: { [name]: null } }));
  expect([held(), errors]).toEqual([[], []]);
});

test("a fact that the follower's build does not permit is reported, and holds up no revocation", async () => {
  const server = await serve({}, await buildOf(modelOf(DRIVE.replace("member: user,", "member: user, guest: user,"))));
  await server.write({ add: [reader("ana")] });
  const { views, reaches, errors } = await following(server.url);
  await reaches(await server.write({ add: [fact("user:bo", "guest", "folder:f")], remove: [reader("ana")] }));
  expect(views("ana")).toBe(false);
  expect(errors.at(-1)!.message).toContain("guest");
});

test("stop ends the long poll, and nothing more is written", async () => {
  const server = await serve();
  const send = vi.fn(fetch);
  const { follower, views, errors } = await following(server.url, { fetch: send });
  follower.stop();
  await expect(send.mock.results[1]!.value).rejects.toThrow("aborted");
  await server.write({ add: [reader("ana")] });
  expect([views("ana"), errors, send.mock.calls.length]).toEqual([false, [], 2]);
});

test("the first sync rejects on a wrong token, or an unknown format", async () => {
  const { url } = await serve({ token: "secret" });
  await expect(following(url, { token: "guess" })).rejects.toThrow("401");
  await expect(following(url, { fetch: async () => Response.json({ format: 3 }) })).rejects.toThrow("format 3");
});

test("past its bound on staleness every question throws, until the server is back", async () => {
  const db = join(folderWith({}), "facts.db");
  const server = await serve({ db });
  await server.write({ add: [reader("ana")] });
  const { authz, views, follower } = await following(server.url, { maxStalenessMs: 500 });
  const { syncedAt } = follower;
  await vi.waitFor(() => expect([follower.syncedAt > syncedAt + 500, views("ana")]).toEqual([true, true]), PATIENCE);
  await authz.swap({ model: build.model, module: () => WebAssembly.compile(build.wasm) });
  await server.stop();
  await vi.waitUntil(() => Date.now() > follower.syncedAt + 500, PATIENCE);
  for (const question of [
    () => views("ana"),
    () => authz.checkMany([{ subject: "user:ana", permission: "view", resource: "folder:f", context: {} }]),
    () => authz.listResources("user:ana", "view", "folder"),
    () => authz.explain("user:ana", "view", "folder:f"),
  ])
    expect(question).toThrow(expect.objectContaining({ name: "EngineError", code: "stale" }));
  expect(follower.ready).toBe(false);
  await serve({ db, port: server.port });
  await vi.waitFor(() => expect(views("ana")).toBe(true), PATIENCE);
});

test("an answer that was held up on the way does not count as fresh", async () => {
  const { url } = await serve();
  const slow: typeof fetch = async (...call) => (await Promise.all([fetch(...call), sleep(300)]))[0];
  const { views } = await following(url, { maxStalenessMs: 100, fetch: slow });
  expect(() => views("ana")).toThrow("proven current");
});

test.each([
  ["is of another policy", { policy: "wiki" }, "serves the policy wiki, not drive"],
  ["has no proof, under a bound", { provedAfterMs: undefined }, "Upgrade the server"],
])("a page that %s is refused", async (_, fields, message) => {
  const altered: typeof fetch = async (...call) =>
    Response.json({ ...(await (await fetch(...call)).json()), ...fields });
  await expect(following((await serve()).url, { maxStalenessMs: 1000, fetch: altered })).rejects.toThrow(message);
});

test("a poll that gets no answer is given up within the bound", async () => {
  let polls = 0;
  const losing: typeof fetch = (url, init) =>
    ++polls === 2 ? new Promise((_, reject) => init.signal.addEventListener("abort", reject)) : fetch(url, init);
  await following((await serve()).url, { maxStalenessMs: 3000, fetch: losing });
  await expect.poll(() => polls, { timeout: 20_000 }).toBeGreaterThan(2);
});

test.each([0, NaN, "5s"])("the bound %s is refused", async (maxStalenessMs) => {
  await expect(following("http://127.0.0.1:1", { maxStalenessMs })).rejects.toMatchObject({ code: "bad-input" });
});

test("a snapshot is of one revision, though writes land while it is made", async () => {
  const server = await serve();
  const facts = Array.from({ length: 20_000 }, (_, n) => fact("user:ana", "reader", `folder:${n}`));
  await server.write({ add: facts });
  const seen = new Set<string>();
  const reading = factsAsOfNow(server.replica, (slice) => slice.forEach(({ resource }) => seen.add(resource)));
  await server.write({ remove: facts, add: [fact("user:bo", "reader", "folder:new")] });
  expect(seen.size).toBeLessThan(facts.length);
  await reading;
  expect(seen).toEqual(new Set(facts.map(({ resource }) => resource)));
});
