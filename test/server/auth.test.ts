import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { exportJWK, generateKeyPair, type JWTPayload, SignJWT, UnsecuredJWT } from "jose";
import { afterAll, beforeAll, expect, test } from "vitest";
import { readCallers } from "../../src/server/settings.js";
import { startServer, type TestServer } from "../support/server.js";

const ROOT = "user:root@example.com";
const SET = "/v1/projects/p1:setIamPolicy";
const CLAIMS = { iss: "https://id.example.com", aud: "rolesmith", sub: ROOT, exp: 4_000_000_000 };
const [ours, theirs] = [await generateKeyPair("ES256"), await generateKeyPair("ES256")];
const sign = (claims: JWTPayload = {}, key = ours.privateKey) =>
  new SignJWT({ ...CLAIMS, ...claims }).setProtectedHeader({ alg: "ES256" }).sign(key);

const folder = mkdtempSync(join(tmpdir(), "rolesmith-auth-"));
let server: TestServer;
const revision = async () => (await server.call("GET", "/health")).body.revision;

beforeAll(async () => {
  const jwks = join(folder, "keys.json");
  writeFileSync(jwks, JSON.stringify({ keys: [await exportJWK(ours.publicKey)] }));
  server = await startServer("google-iam", {
    dev: false,
    args: ["--jwks", jwks, "--issuer", CLAIMS.iss, "--audience", CLAIMS.aud],
    env: { ROLESMITH_BUNDLE_TOKEN: "for-sidecars" },
    facts: [{ subject: ROOT, relation: "roles/owner", resource: "project:p1" }],
  });
});

afterAll(async () => {
  await server.stop();
  rmSync(folder, { recursive: true });
});

test.each([
  [ROOT, 200],
  ["root@example.com", 200],
  ["serviceAccount:root@example.com", 403],
])("the subject %s gets %i", async (sub, status) => {
  expect((await server.call("GET", "/v1/projects/p1:getIamPolicy", await sign({ sub }))).status).toBe(status);
});

test.each([
  ["is missing", () => undefined],
  ["is only a name", () => ROOT],
  ["is the bundle token", () => "for-sidecars"],
  ["has expired", () => sign({ exp: 1_000_000_000 })],
  ["never expires", () => sign({ exp: undefined })],
  ["names nobody", () => sign({ sub: undefined })],
  ["has another issuer", () => sign({ iss: "https://other.example.com" })],
  ["has another audience", () => sign({ aud: "other" })],
  ["is signed with another key", () => sign({}, theirs.privateKey)],
  ["is not signed", () => new UnsecuredJWT(CLAIMS).encode()],
])("a token that %s gets 401 and changes nothing", async (_, token) => {
  const reply = await server.call("POST", SET, await token(), { policy: {} });
  expect(reply).toMatchObject({ status: 401, body: { error: { code: 401, status: "UNAUTHENTICATED" } } });
  expect(await revision()).toBe(1);
});

test.each([
  ["malformed JSON", '{"policy": {', 400],
  ["a list", "[]", 400],
  ["an oversized body", `{"policy": {}}${" ".repeat(2 ** 21)}`, 413],
])("%s is refused and changes nothing", async (_, body, status) => {
  expect(await server.call("POST", SET, await sign(), body)).toMatchObject({
    status,
    body: { error: { code: status } },
  });
  expect(await revision()).toBe(1);
});

test("a body that declares no length has the same limit", async () => {
  const body = new Blob(['{"policy": {}}', " ".repeat(2 ** 21)]).stream();
  const headers = { authorization: `Bearer ${await sign()}` };
  const init = { method: "POST", headers, body, duplex: "half" } as RequestInit;
  expect((await fetch(server.url + SET, init)).status).toBe(413);
  expect(await revision()).toBe(1);
});

test.each(["/bundles/google-iam.tar.gz", "/v1/changes"])("%s takes only the bundle token", async (path) => {
  const tokens = [undefined, "for-sidecar", await sign(), "for-sidecars"];
  const replies = await Promise.all(tokens.map((token) => server.call("GET", path, token)));
  expect(replies.map(({ status }) => status)).toEqual([401, 401, 401, 200]);
});

test("without --admin, nobody is an administrator", async () => {
  expect((await server.call("DELETE", "/v1/projects/p1", await sign())).status).toBe(403);
});

test("the server refuses to start with no way to know its callers", async () => {
  await expect(startServer("google-iam", { dev: false })).rejects.toThrow(/ended with 2.*--jwks, --issuer/s);
});

test("unsafe flags are refused", () => {
  const flags = { host: "127.0.0.1", subjectClaim: "sub", jwks: "http://id.example.com", issuer: "i", audience: "a" };
  expect(() => readCallers(flags, undefined)).toThrow("a bundle token");
  expect(() => readCallers(flags, "token")).toThrow("plain HTTP");
  expect(() => readCallers({ host: "0.0.0.0", subjectClaim: "sub", dev: true }, undefined)).toThrow("loopback");
});
