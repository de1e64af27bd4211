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
const sign = (claims: JWTPayload = {}, key = ours.privateKey, typ?: string) =>
  new SignJWT({ ...CLAIMS, ...claims }).setProtectedHeader({ alg: "ES256", typ }).sign(key);

const typed = (typ: string) => sign({}, ours.privateKey, typ);
const inSeconds = (seconds: number) => Math.floor(Date.now() / 1000) + seconds;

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
  "JWT",
  "jwt",
  "application/jwt",
  "at+jwt",
  "application/AT+JWT",
  "JOSE",
  "Bearer",
  "application/okta-internal-at+jwt",
])("a token of type %s passes", async (typ) => {
  expect((await server.call("GET", "/v1/projects/p1:getIamPolicy", await typed(typ))).status).toBe(200);
});

test.each([
  ["ahead", () => ({ iat: inSeconds(20), nbf: inSeconds(20) })],
  ["behind", () => ({ exp: inSeconds(-1) })],
])("the issuer's clock may be a little %s", async (_, claims) => {
  expect((await server.call("GET", "/v1/projects/p1:getIamPolicy", await sign(claims()))).status).toBe(200);
});

test.each([
  ["is missing", () => undefined],
  ["is only a name", () => ROOT],
  ["is the bundle token", () => "for-sidecars"],
  ["has expired", () => sign({ exp: inSeconds(-31) })],
  ["is for later", () => sign({ nbf: inSeconds(120) })],
  ["is for logging out", () => typed("logout+jwt")],
  ["is a security event", () => typed("application/secevent+jwt")],
  ["is a proof of possession", () => typed("dpop+jwt")],
  ["has a type that is not text", () => typed(["JWT"] as never)],
  ["has events but no type", () => sign({ events: { "http://schemas.openid.net/event/backchannel-logout": {} } })],
  ["is Keycloak's refresh token", () => sign({ typ: "Refresh" })],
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
  expect(() => readCallers({ ...flags, jwks: "https://a:secret@id.example.com" }, "token")).toThrow("no user name");
  expect(() => readCallers({ host: "0.0.0.0", subjectClaim: "sub", dev: true }, undefined)).toThrow("loopback");
});
