import { join } from "node:path";
import { beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import type { Build } from "../../src/build/compile.js";
import type { Sidecar } from "../../src/opa/sidecar.js";
import { connectAuthorizer } from "../../src/runtime/index.js";
import { buildOf } from "../support/builds.js";
import { DRIVE } from "../support/drive.js";
import { fact, folderWith, modelOf } from "../support/engines.js";
import { type BundleServer, bundleServer, type BundleServerOptions, newKey, sidecarWith } from "../support/fleet.js";

const PATIENCE = { timeout: 60_000, interval: 20 };
const reader = (name: string) => fact(`user:${name}`, "reader", "folder:f");
/** Each is escaped or ordered differently by JavaScript, Go, a URL or a JSON pointer. */
const AWKWARD = ["a/b~1%2F", "\u2028<&>\u2029", "😀", "\uff5e", '"\\\b\f\n\u007f', "..", "+ ?"];

let build: Build;
beforeAll(async () => {
  build = await buildOf(modelOf(DRIVE));
});

async function serve(options?: BundleServerOptions): Promise<BundleServer> {
  const server = await bundleServer(build, options);
  onTestFinished(() => server.stop());
  return server;
}

async function sidecar(config: string): Promise<Sidecar> {
  const started = await sidecarWith(config);
  onTestFinished(() => started.stop());
  return started;
}

const views = ({ url }: Sidecar, name: string) =>
  connectAuthorizer(build.model, url).check(`user:${name}`, "view", "folder:f");

const allSay = (fleet: readonly Sidecar[], name: string, answer: boolean) =>
  vi.waitFor(async () => {
    for (const one of fleet) expect(await views(one, name), one.log()).toBe(answer);
  }, PATIENCE);

describe.each([
  ["unsigned", undefined],
  ["signed with RSA", newKey("rsa")],
  ["signed with EC", newKey("ec")],
])("three sidecars, %s", (_, key) => {
  test("follow writes, outlast the server, and recover from a restart", async () => {
    vi.stubEnv("ROLESMITH_BUNDLE_TOKEN", "secret");
    onTestFinished(() => void vi.unstubAllEnvs());
    const options = { key, token: "secret", db: join(folderWith({}), "facts.db") };
    const first = await serve(options);
    const fleet = await Promise.all([1, 2, 3].map(() => sidecar(first.config)));
    await allSay(fleet, "ana", false);
    await first.write({ add: ["ana", "bo", ...AWKWARD].map(reader) });
    for (const name of ["ana", ...AWKWARD]) await allSay(fleet, name, true);
    await first.write({ remove: [reader("ana")] });
    await allSay(fleet, "ana", false);
    expect(fleet.map((one) => one.log()).join("")).not.toContain("Bundle");

    await first.stop();
    for (const one of fleet) {
      await vi.waitFor(() => expect(one.log()).toContain("Bundle load failed"), PATIENCE);
      expect(await views(one, "bo")).toBe(true);
    }

    await fleet[0]!.stop();
    fleet[0] = await sidecar(first.config);
    await expect(views(fleet[0], "bo")).rejects.toMatchObject({ code: "no-policy" });
    expect((await fetch(`${fleet[0].url}/health?bundles`)).status).toBe(500);

    const elsewhere = await serve(options);
    await elsewhere.write({ remove: [reader("bo")], add: [reader("cy")] });
    await elsewhere.stop();
    await serve({ ...options, port: first.port });
    await allSay(fleet, "cy", true);
    for (const one of fleet) expect(await views(one, "bo")).toBe(false);
    expect((await fetch(`${fleet[0].url}/health?bundles`)).status).toBe(200);
  });
});

test("sidecars reject another key, and no key, and keep their last good bundle", async () => {
  const db = join(folderWith({}), "facts.db");
  const trusted = await serve({ db, key: newKey("ec") });
  await trusted.write({ add: [reader("ana")] });
  const fleet = await Promise.all([1, 2, 3].map(() => sidecar(trusted.config)));
  await allSay(fleet, "ana", true);
  await trusted.stop();
  for (const [key, complaint] of [
    [newKey("ec"), "failed to verify JWT signature"],
    [undefined, "missing .signatures.json"],
  ] as const) {
    const other = await serve({ db, key });
    await other.write({ add: [reader("eve")] });
    await other.stop();
    const impostor = await serve({ db, key, port: trusted.port });
    for (const one of fleet) {
      await vi.waitFor(() => expect(one.log()).toContain(complaint), PATIENCE);
      expect([await views(one, "ana"), await views(one, "eve")]).toEqual([true, false]);
    }
    await impostor.stop();
  }
});

test("answers stay right while bundles land", async () => {
  const server = await serve();
  await server.write({ add: [reader("ana")] });
  const opa = await sidecar(server.config);
  await allSay([opa], "ana", true);
  let writing = true;
  const write = async () => {
    for (let round = 0; round < 10; round++) {
      await server.write({ add: [reader(`u${round}`)] });
      await allSay([opa], `u${round}`, true);
    }
  };
  const keepAsking = async (name: string, answer: boolean) => {
    while (writing) expect(await views(opa, name)).toBe(answer);
  };
  await Promise.all([write().finally(() => (writing = false)), keepAsking("ana", true), keepAsking("eve", false)]);
});

test("a sidecar that persists bundles restarts while the server is down", async () => {
  const server = await serve({ key: newKey("ec") });
  await server.write({ add: [reader("ana")] });
  const persisting = server.config.replace("    polling:", "    persist: true\n    polling:");
  const config = `${persisting}persistence_directory: ${JSON.stringify(folderWith({}))}\n`;
  const opa = await sidecar(config);
  await allSay([opa], "ana", true);
  await opa.stop();
  await server.stop();
  await allSay([await sidecar(config)], "ana", true);
});

test("OPA refuses a client's write to facts that come in a bundle", async () => {
  const opa = await sidecar((await serve()).config);
  await allSay([opa], "eve", false);
  const client = connectAuthorizer(build.model, opa.url);
  await expect(client.write({ add: [reader("eve")] })).rejects.toThrow("owned by bundle");
  await expect(client.replace([reader("eve")])).rejects.toThrow("owned by bundle");
});
