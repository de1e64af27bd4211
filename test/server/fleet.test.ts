import { join } from "node:path";
import { beforeAll, describe, expect, onTestFinished, test, vi } from "vitest";
import { type Build, compile } from "../../src/build/compile.js";
import type { Sidecar } from "../../src/opa/sidecar.js";
import { connectAuthorizer } from "../../src/runtime/index.js";
import { unpackBundle } from "../../src/build/sign.js";
import { DRIVE } from "../support/drive.js";
import { fact, folderWith, modelOf } from "../support/engines.js";
import { type BundleServer, bundleServer, type BundleServerOptions, newKey, sidecarWith } from "../support/fleet.js";
import { Random } from "../support/random.js";

const PATIENCE = { timeout: 60_000, interval: 20 };
const reader = (name: string) => fact(`user:${name}`, "reader", "folder:f");
/** Each is escaped or ordered differently by JavaScript, Go, a URL or a JSON pointer. */
const AWKWARD = ["a/b~1%2F", "\u2028<&>\u2029", "😀", "\uff5e", '"\\\b\f\n\u007f', "..", "+ ?"];

let build: Build;
beforeAll(async () => {
  build = await compile(modelOf(DRIVE));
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

test("deltas leave a sidecar with exactly the snapshot's facts", async () => {
  const server = await serve();
  const opa = await sidecar(server.config);
  await allSay([opa], "ana", false);
  const random = new Random(1);
  const anyFact = () =>
    fact(
      `user:${random.pick(AWKWARD.slice(0, 3))}`,
      random.pick(["reader", "member"]),
      `folder:${random.pick(AWKWARD)}`,
    );
  const filled = (index: object) => Object.entries(index).filter(([, table]) => JSON.stringify(table) !== "{}");
  for (let round = 0; round < 25; round++) {
    // Several commits in a row reach the sidecar as one delta.
    for (let commit = 0; commit < 6; commit++)
      await server.write({ add: [anyFact()], remove: [anyFact(), anyFact(), anyFact()] });
    const bundle = await (await fetch(`${server.url}/bundles/drive.tar.gz`)).arrayBuffer();
    const snapshot = unpackBundle(new Uint8Array(bundle)).get("rolesmith/drive/data.json")!;
    await vi.waitFor(async () => {
      const { result } = (await (await fetch(`${opa.url}/v1/data/rolesmith/drive`)).json()) as { result: object };
      expect(filled(result)).toEqual(filled(JSON.parse(Buffer.from(snapshot).toString()) as object));
    }, PATIENCE);
  }
  expect(opa.log()).not.toContain("Bundle");
});

test("a sidecar that persists bundles refuses a delta, and is sent a snapshot", async () => {
  const server = await serve();
  await server.write({ add: [reader("ana")] });
  const config = server.config.replace("    polling:", "    persist: true\n    polling:");
  const opa = await sidecar(`${config}persistence_directory: ${JSON.stringify(folderWith({}))}\n`);
  await allSay([opa], "ana", true);
  await server.write({ remove: [reader("ana")] });
  await allSay([opa], "ana", false);
  expect(opa.log().match(/persisting delta bundle/g)).toHaveLength(1);
});

test("OPA refuses a client's write to facts that come in a bundle", async () => {
  const opa = await sidecar((await serve()).config);
  await allSay([opa], "eve", false);
  const client = connectAuthorizer(build.model, opa.url);
  await expect(client.write({ add: [reader("eve")] })).rejects.toThrow("owned by bundle");
  await expect(client.replace([reader("eve")])).rejects.toThrow("owned by bundle");
});
