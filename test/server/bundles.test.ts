import { createPublicKey } from "node:crypto";
import { copyFileSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, expect, onTestFinished, test } from "vitest";
import type { Build } from "../../src/build/compile.js";
import { Signer, unpackBundle } from "../../src/build/sign.js";
import { runOpa } from "../../src/opa/run.js";
import { policySource, rolesmith } from "../cli/support.js";
import { buildOf } from "../support/builds.js";
import { DRIVE } from "../support/drive.js";
import { fact, folderWith, modelOf } from "../support/engines.js";
import { type BundleServer, bundleServer, type BundleServerOptions, newKey } from "../support/fleet.js";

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

async function download({ url }: BundleServer, held = "", prefer = "modes=snapshot,delta") {
  const response = await fetch(`${url}/bundles/drive.tar.gz`, { headers: { "if-none-match": held, prefer } });
  const body = new Uint8Array(await response.arrayBuffer());
  const kind = response.status !== 200 ? response.status : unpackBundle(body).has("patch.json") ? "delta" : "snapshot";
  return { kind, etag: response.headers.get("etag")! };
}

test("an ETag holds across servers, but not across stores or builds", async () => {
  const db = join(folderWith({}), "facts.db");
  const first = await serve({ db });
  await first.write({ add: [reader("ana"), reader("bo"), fact("user:ana", "member", "folder:f")] });
  await first.write({ remove: [reader("bo")] });
  const { etag } = await download(first);
  expect((await download(await serve({ db }), etag)).kind).toBe(304);
  expect((await download(first, `W/${etag}`)).kind).toBe(304);
  expect((await download(await serve(), etag)).kind).toBe("snapshot");
  const rebuilt = await buildOf(modelOf(DRIVE.replace("unless_both", "unless")));
  expect((await download(await serve({ db }, rebuilt), etag)).kind).toBe("snapshot");
});

test("a restored database that reaches the same revision has another ETag", async () => {
  const [db, backup] = ["facts.db", "backup.db"].map((name) => join(folderWith({}), name)) as [string, string];
  await (await serve({ db })).stop();
  copyFileSync(db, backup);
  const [lost, restored] = [await serve({ db }), await serve({ db: backup })];
  expect(await lost.write({ add: [reader("ana")] })).toBe(await restored.write({ add: [reader("bo")] }));
  const { etag } = await download(lost);
  expect((await download(restored, etag)).kind).toBe("snapshot");
});

test("a server that is behind never sends a sidecar back", async () => {
  const db = join(folderWith({}), "facts.db");
  const [quick, slow] = [await serve({ db }), await serve({ db })];
  await quick.write({ add: [reader("ana")] });
  expect((await download(slow, (await download(quick)).etag)).kind).toBe(304);
});

test("a reader that would take a delta is sent a snapshot", async () => {
  const server = await serve();
  const start = await download(server);
  await server.write({ add: [reader("ana")] });
  expect((await download(server, start.etag)).kind).toBe("snapshot");
});

test("a long poll ends at a write, at its limit, or when the service closes", async () => {
  const server = await serve();
  const start = await download(server);
  expect((await download(server, start.etag, "wait=1")).kind).toBe(304);
  const woken = download(server, start.etag, "wait=300");
  await server.nextRequest();
  await server.write({ add: [reader("ana")] });
  expect((await woken).kind).toBe("snapshot");
  const ended = download(server, (await woken).etag, "wait=300");
  await server.nextRequest();
  server.service.close();
  expect((await ended).kind).toBe(304);
  expect((await download(server)).kind).toBe(503);
});

test("other paths and methods", async () => {
  const { url } = await serve();
  expect((await fetch(`${url}/bundles/other.tar.gz`)).status).toBe(404);
  expect((await fetch(`${url}/v1/changes`, { method: "POST" })).status).toBe(405);
  expect((await fetch(`${url}/health`)).status).toBe(418);
});

test("a key that cannot sign is refused", () => {
  const key = newKey("ec");
  expect(() => new Signer({ key, algorithm: "RS256" })).toThrow("is for ES256");
  expect(() => new Signer({ key: new Signer({ key }).publicKey })).toThrow("not a private key");
});

test.each([
  ["rsa", "RS256", 0],
  ["ec", "ES256", 2],
] as const)("build signs with an %s key, and OPA verifies it", async (type, algorithm, checkExit) => {
  const key = newKey(type);
  const publicKey = (pem: string) => createPublicKey(pem).export({ type: "spki", format: "pem" });
  const cwd = folderWith({
    "policy.ts": policySource("docs"),
    "key.pem": key,
    "right.pem": publicKey(key),
    "wrong.pem": publicKey(newKey(type)),
  });
  expect((await rolesmith(cwd, "build ./ --signing-key key.pem")).exitCode).toBe(0);
  const verify = (file: string) =>
    runOpa(
      `build --bundle generated/docs/bundle.tar.gz --verification-key ${file} --signing-alg ${algorithm}`.split(" "),
      { cwd },
    );
  await verify("right.pem");
  await expect(verify("wrong.pem")).rejects.toThrow("failed to verify JWT signature");
  expect((await rolesmith(cwd, "build ./ --signing-key key.pem --check")).exitCode).toBe(checkExit);
});
