import { createPublicKey } from "node:crypto";
import { readFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, onTestFinished, test, vi } from "vitest";
import { parseAllDocuments } from "yaml";
import type { Build } from "../../src/build/compile.js";
import { writeBuild } from "../../src/build/output.js";
import { freePort } from "../../src/opa/sidecar.js";
import { follow, type FollowOptions } from "../../src/runtime/follow.js";
import { connectAuthorizer } from "../../src/runtime/index.js";
import { rolesmith } from "../cli/support.js";
import { frozen } from "../release/frozen.js";
import * as released from "../release/frozen/client/index.js";
import { buildOf } from "../support/builds.js";
import { DRIVE } from "../support/drive.js";
import { fact, folderWith, modelOf, post, sidecarFor } from "../support/engines.js";
import { bundleServer, type BundleServerOptions, followedSidecar, newKey, sidecarWith } from "../support/fleet.js";
import { samplesIn } from "../support/manual.js";
import { startFollower, startServer } from "../support/server.js";

const PATIENCE = { timeout: 60_000, interval: 10 };
const reader = (name: string) => fact(`user:${name}`, "reader", "folder:f");
const asked = (name: string) => ({ subject: `user:${name}`, permission: "open", resource: "folder:f" });

let build: Build;
beforeAll(async () => {
  build = await buildOf(modelOf(DRIVE));
});

async function serve(options?: BundleServerOptions) {
  const server = await bundleServer(build, options);
  onTestFinished(() => server.stop());
  return server;
}

async function opaOf(url: string, options?: BundleServerOptions) {
  const opa = await followedSidecar("drive", url, options);
  onTestFinished(() => opa.stop());
  return opa;
}

async function following(server: string, opa: string, options?: FollowOptions) {
  /** The size of each write that OPA was sent. */
  const sent: number[] = [];
  const noting: typeof fetch = (url, init) => (
    init!.method !== "POST" && sent.push(String(init!.body).length),
    fetch(url, init)
  );
  const authz = connectAuthorizer(build.model, opa, { fetch: noting });
  const follower = await follow(authz, server, { onError() {}, ...options });
  onTestFinished(follower.stop);
  return {
    authz,
    sent,
    follower,
    opens: (name: string) => authz.check(`user:${name}`, "open", "folder:f"),
    reaches: (revision: number) => vi.waitFor(() => expect(follower.revision).toBe(revision), PATIENCE),
  };
}

test("a write reaches the sidecar as a small patch, whatever its ids, and a large one as a snapshot", async () => {
  const key = newKey("ec");
  const server = await serve({ key });
  const crowd = Array.from({ length: 2500 }, (_, n) => reader(`u${n}`));
  await server.write({ add: crowd });
  const opa = await opaOf(server.url, { key });
  const { opens, reaches, sent } = await following(server.url, opa.url);
  for (const name of ["a/b~1%2F", "\u2028<&>", "😀", '"\\\n', "..", "+ ?", "__proto__"]) {
    await reaches(await server.write({ add: [reader(name)] }));
    expect(await opens(name)).toBe(true);
    await reaches(await server.write({ remove: [reader(name)] }));
    expect(await opens(name)).toBe(false);
  }
  expect(Math.max(...sent.slice(1))).toBeLessThan(1000);
  await reaches(await server.write({ remove: crowd.slice(1) }));
  expect([await opens("u0"), await opens("u1")]).toEqual([true, false]);
});

test("a restarted OPA answers nothing until it is refilled, which needs no write", async () => {
  const server = await serve();
  await server.write({ add: [reader("ana"), fact("user:eve", "blocked", "folder:f")] });
  const port = await freePort();
  const first = await opaOf(server.url, { port });
  const brought = { ...asked("eve"), facts: [reader("eve")] };
  expect(await post(first.url, "drive/check", brought)).toBeUndefined();
  await expect(
    connectAuthorizer(build.model, first.url, { storedFacts: false }).checkMany([brought]),
  ).rejects.toMatchObject({
    code: "no-facts",
  });
  const { opens, follower } = await following(server.url, first.url);
  expect([follower.ready, await post(first.url, "drive/check", brought)]).toEqual([true, false]);
  await first.kill();
  await vi.waitUntil(() => !follower.ready, PATIENCE);
  await opaOf(server.url, { port });
  await vi.waitUntil(() => follower.ready, PATIENCE);
  expect(await opens("ana")).toBe(true);
});

test("past the bound the sidecar itself stops answering, though its follower is gone", async () => {
  const server = await serve();
  await server.write({ add: [reader("ana")] });
  const { url } = await opaOf(server.url);
  const { authz, opens, follower } = await following(server.url, url, { maxStalenessMs: 1000 });
  const { syncedAt } = follower;
  await vi.waitFor(
    async () => expect([follower.syncedAt > syncedAt + 1000, await opens("ana")]).toEqual([true, true]),
    PATIENCE,
  );
  follower.stop();
  await vi.waitFor(() => expect(opens("ana")).rejects.toMatchObject({ code: "stale" }), PATIENCE);
  for (const question of [
    () => authz.check("user:ana", "open", "folder:f", { context: {} }),
    () => authz.listResources("user:ana", "open", "folder"),
    () => authz.listSubjects("user", "open", "folder:f"),
    () => authz.listPermissions("user:ana", "folder:f"),
    () => authz.explain("user:ana", "open", "folder:f"),
  ])
    await expect(question()).rejects.toMatchObject({ code: "stale" });
  expect([follower.ready, await post(url, "drive/check", asked("ana"))]).toEqual([false, undefined]);

  const next = await following(server.url, url);
  expect([await opens("ana"), next.sent[0] < 300]).toEqual([true, true]);
});

test("a sidecar that cannot load the server's build goes stale", async () => {
  const [server, stuck] = [
    await serve(),
    await bundleServer(await buildOf(modelOf(DRIVE.replace('"drive", {', '"drive", { description: "Older",')))),
  ];
  onTestFinished(() => stuck.stop());
  await server.write({ add: [reader("ana")] });
  const { url } = await opaOf(stuck.url);
  let upstream = stuck.url;
  const redirected: typeof fetch = (address, init) => fetch(String(address).replace(stuck.url, upstream), init);
  const errors: string[] = [];
  const onError = ({ message }: Error) => errors.push(message);
  const { opens, follower } = await following(stuck.url, url, { maxStalenessMs: 600, fetch: redirected, onError });
  upstream = server.url;
  await vi.waitFor(() => expect(opens("ana")).rejects.toMatchObject({ code: "stale" }), PATIENCE);
  expect([follower.ready, errors.at(-1)]).toEqual([false, expect.stringContaining("another build than the server")]);
});

test("two followers share one sidecar, and undo a stranger's write", async () => {
  const server = await serve();
  const { url } = await opaOf(server.url);
  const both = await Promise.all([following(server.url, url), following(server.url, url)]);
  for (let n = 0; n < 20; n++) await server.write({ add: [reader(`u${n + 1}`)], remove: [reader(`u${n}`)] });
  await connectAuthorizer(build.model, url).write({ add: [reader("eve")] });
  await vi.waitFor(async () => {
    expect((await both[0].authz.listSubjects("user", "open", "folder:f")).subjects).toEqual(["user:u20"]);
  }, PATIENCE);
});

test("a sidecar with a released bundle, which would ignore the bound, is not followed", async () => {
  const { url } = await sidecarFor([{ bundle: readFileSync(frozen("client/bundle.tar.gz")) }]);
  await expect(follow(released.connect(url), (await serve()).url)).rejects.toThrow("Build the policy again");
});

test("rolesmith follow feeds an OPA that is set up as it prints, which lets nobody else write", async () => {
  const key = newKey("ec");
  const cwd = folderWith({
    "key.pem": key,
    "public.pem": createPublicKey(key).export({ type: "spki", format: "pem" }),
  });
  const built = join(cwd, "built");
  await writeBuild(build, built);
  const env = { ROLESMITH_BUNDLE_TOKEN: "down", ROLESMITH_OPA_TOKEN: "write" };
  const server = await startServer(built, {
    facts: [reader("ana")],
    args: ["--signing-key", join(cwd, "key.pem")],
    env,
  });
  onTestFinished(() => server.kill());
  const port = await freePort();
  const addresses = ["--server", server.url, "--opa", `http://127.0.0.1:${port}`];
  const follower = await startFollower(built, addresses, env);
  onTestFinished(() => follower.kill());
  const probe = async (path: string) => (await fetch(follower.url + path)).status;
  expect([await probe("/health"), await probe("/ready")]).toEqual([200, 503]);

  const config = (
    await rolesmith(cwd, `follow built --server ${server.url} --public-key public.pem --print-opa-config`)
  ).stdout;
  const authz = (await rolesmith(cwd, "follow built --print-opa-authz")).stdout;
  const opa = await sidecarWith(config, { authz, port, env });
  onTestFinished(() => opa.stop());
  await vi.waitUntil(async () => (await probe("/ready")) === 200, PATIENCE);
  expect(await post(opa.url, "drive/check", asked("ana"))).toBe(true);
  await server.call("POST", "/v1/facts:write", "user:root", { remove: [reader("ana")] });
  await vi.waitUntil(async () => (await post(opa.url, "drive/check", asked("ana"))) === false, PATIENCE);
  await vi.waitFor(async () => {
    const metrics = await (await fetch(`${follower.url}/metrics`)).text();
    expect(metrics).toMatch(/^rolesmith_follower_ready 1$[^]*^rolesmith_follower_lag_seconds \d[^]*_revision 2$/m);
  }, PATIENCE);

  for (const [method, path, token] of [
    ["PUT", "data/rolesmith/drive"],
    ["PATCH", "data/rolesmith/drive", "guess"],
    ["DELETE", "data/rolesmith/drive"],
    ["PUT", "data/rolesmith", "write"],
    ["PUT", "policies/mine", "write"],
    ["POST", "query"],
    ["GET", "config"],
  ]) {
    const headers = token ? { authorization: `Bearer ${token}` } : undefined;
    const response = await fetch(`${opa.url}/v1/${path}`, {
      method,
      headers,
      body: method === "GET" ? undefined : "{}",
    });
    expect([method, path, response.status]).toEqual([method, path, 401]);
  }
  expect(await follower.stop()).toBe(0);
});

test.each([
  ["--opa http://127.0.0.1:1", "follow needs --server"],
  ["--server http://me:hunter2@127.0.0.1:1", "no user name, password or query"],
  ["--server http://127.0.0.1:1 --max-staleness 30", "such as 500ms"],
  ["--server http://127.0.0.1:1 --public-key k.pem", "--print-opa-config"],
])("rolesmith follow %s is refused", async (flags, message) => {
  const { exitCode, stderr } = await rolesmith(folderWith({}), `follow drive ${flags}`);
  expect([exitCode, stderr.includes("hunter2"), stderr]).toEqual([2, false, expect.stringContaining(message)]);
});

test("a token with a line break is refused, and is not printed", async () => {
  const cwd = folderWith({ token: "one\nhunter2\n" });
  const { exitCode, stderr } = await rolesmith(cwd, "follow drive --server http://127.0.0.1:1 --opa-token-file token");
  expect([exitCode, stderr.includes("hunter2"), stderr]).toEqual([2, false, expect.stringContaining("line break")]);
});

test("the manual's pod gives the follower only flags that it has, and probes where it listens", async () => {
  const documents = samplesIn("docs/deploying.md", "yaml").flatMap((text) => parseAllDocuments(text));
  const { spec } = documents.map((document) => document.toJS()).find(({ kind }) => kind === "Pod");
  const { args, readinessProbe } = spec.containers.find(({ name }) => name === "follower");
  const help = (await rolesmith(folderWith({}), "follow --help")).stdout;
  for (const flag of args.filter((arg) => arg.startsWith("--"))) expect(help).toContain(`${flag.split("=")[0]} `);
  expect(args).toContain(`--port=${readinessProbe.httpGet.port}`);
});
