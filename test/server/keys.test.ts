import { once } from "node:events";
import { mkdirSync, mkdtempSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { exportJWK, generateKeyPair, SignJWT } from "jose";
import { expect, onTestFinished, test, vi } from "vitest";
import { KeyRing } from "../../src/server/key-ring.js";
import { startServer } from "../support/server.js";

const CLAIMS = { iss: "https://id.example.com", aud: "rolesmith", sub: "ana", exp: 4_000_000_000 };
const HOUR = 3_600_000;
const PATIENT = { timeout: 30_000 };

async function newKey(kid?: string) {
  const { publicKey, privateKey } = await generateKeyPair("ES256");
  const token = await new SignJWT(CLAIMS).setProtectedHeader({ alg: "ES256", kid }).sign(privateKey);
  return { jwk: { ...(await exportJWK(publicKey)), kid }, token };
}

const [first, second] = [await newKey("first"), await newKey("second")];
const setOf = (...keys: { jwk: object }[]) => JSON.stringify({ keys: keys.map(({ jwk }) => jwk) });

/** With no body it is down. */
async function startIssuer(body?: string) {
  const server = createServer((_, response) => {
    issuer.fetches++;
    response.writeHead(issuer.body === undefined ? 502 : 200).end(issuer.body);
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  onTestFinished(() => void server.close());
  const issuer = { body, fetches: 0, url: `http://127.0.0.1:${(server.address() as AddressInfo).port}/keys` };
  return issuer;
}

async function serve(jwks: string) {
  const server = await startServer("generated/google-iam", {
    dev: false,
    args: ["--jwks", jwks, "--issuer", CLAIMS.iss, "--audience", CLAIMS.aud],
    env: { ROLESMITH_BUNDLE_TOKEN: "for-sidecars" },
  });
  onTestFinished(() => server.kill());
  return {
    ...server,
    health: async () => (await server.call("GET", "/health")).status,
    ask: async ({ token }: { token: string }) =>
      (await server.call("POST", "/v1/projects/p1:testIamPermissions", token, { permissions: [] })).status,
  };
}

test("a rotated key works at its first use, whatever its kid", async () => {
  const issuer = await startIssuer(setOf(first));
  const { ask } = await serve(issuer.url);
  expect(await ask(first)).toBe(200);
  for (const next of [second, await newKey("second"), await newKey()]) {
    issuer.body = setOf(first, next);
    expect(await ask(next)).toBe(200);
  }
});

test("tokens with unknown keys share their fetches", async () => {
  const issuer = await startIssuer(setOf(first));
  const { ask } = await serve(issuer.url);
  const strangers = await Promise.all(Array.from({ length: 50 }, (_, index) => newKey(`random-${index}`)));
  const start = performance.now();
  for (const wave of [strangers.slice(0, 48), [strangers[48]!], [strangers[49]!]])
    expect(new Set(await Promise.all(wave.map(ask)))).toEqual(new Set([401]));
  // One at the start, and one a second. A slow machine only raises the allowance.
  expect(issuer.fetches).toBeLessThanOrEqual(2 + (performance.now() - start) / 1000);
});

test("health says whether tokens can be verified, and known keys outlast an outage", async () => {
  const issuer = await startIssuer();
  const { ask, health, warnings } = await serve(issuer.url);
  expect(await Promise.all([health(), ask(first), ask({ token: "junk" })])).toEqual([503, 503, 401]);
  issuer.body = setOf({ jwk: { ...first.jwk, use: "enc" } }, { jwk: { kty: "EC" } });
  expect(await health()).toBe(503);
  issuer.body = setOf(first);
  expect(await health()).toBe(200);
  issuer.body = "<html>";
  expect([await ask(second), await ask(first), await health()]).toEqual([503, 200, 200]);
  await expect.poll(warnings, PATIENT).toMatch(/no token can be verified.*has no key that.*last good keys stay/s);
});

async function ringOnFakeClock() {
  const issuer = await startIssuer(setOf(first, second));
  vi.useFakeTimers({ toFake: ["setInterval", "clearInterval", "performance"] });
  const ring = new KeyRing(new URL(issuer.url), () => undefined);
  onTestFinished(() => (ring.close(), void vi.useRealTimers()));
  const has = async (kid: string) => {
    const find = await ring.current();
    return Promise.resolve(find({ alg: "ES256", kid }, undefined as never)).then(Boolean, () => false);
  };
  expect(await has("first")).toBe(true);
  return { issuer, ring, has };
}

test("a withdrawn key is dropped after a minute", async () => {
  const { issuer, has } = await ringOnFakeClock();
  issuer.body = setOf(second);
  vi.advanceTimersByTime(60_000);
  // Not expect.poll, which would move the clock on.
  for (let turn = 0; turn < 3000 && (await has("first")); turn++) await new Promise((go) => setTimeout(go, 10));
  expect([await has("first"), await has("second")]).toEqual([false, true]);
});

test("keys outlast an outage by six hours, and no more", async () => {
  const { issuer, ring, has } = await ringOnFakeClock();
  issuer.body = undefined;
  vi.advanceTimersByTime(6 * HOUR - 1);
  await expect(ring.latest()).rejects.toMatchObject({ status: "UNAVAILABLE" });
  expect(await has("first")).toBe(true);
  vi.advanceTimersByTime(1);
  await expect(ring.current()).rejects.toMatchObject({ status: "UNAVAILABLE" });
});

test("a key file is followed through link swaps, and a bad one changes nothing", async () => {
  const folder = mkdtempSync(join(tmpdir(), "rolesmith-keys-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  const file = join(folder, "keys.json");
  /** As Kubernetes updates a mounted secret. */
  const mount = (version: string, text: string) => {
    mkdirSync(join(folder, version));
    writeFileSync(join(folder, version, "keys.json"), text);
    symlinkSync(version, join(folder, "..data_tmp"));
    renameSync(join(folder, "..data_tmp"), join(folder, "..data"));
  };
  mount("v1", setOf(first));
  symlinkSync(join("..data", "keys.json"), file);
  const { ask, health, warnings } = await serve(file);
  mount("v2", setOf(first, second));
  expect(await ask(second)).toBe(200);
  mount("v3", setOf(second));
  await expect.poll(() => ask(first), PATIENT).toBe(401);

  for (const [spoil, cause] of [
    [() => writeFileSync(file, setOf(first).slice(0, 40)), /keys\.json:1:\d+/],
    [() => writeFileSync(file, setOf({ jwk: { kty: "EC" } })), /not a JSON Web Key Set/],
    [() => rmSync(file), /no such file/],
  ] as const) {
    spoil();
    expect([await ask(first), await ask(second), await health()]).toEqual([503, 200, 200]);
    await expect.poll(warnings, PATIENT).toMatch(cause);
  }
  writeFileSync(file, `\ufeff${setOf(first)}\r\n`, "utf16le");
  expect([await ask(first), await ask(second)]).toEqual([200, 401]);
});
