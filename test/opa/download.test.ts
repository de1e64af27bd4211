import { createHash } from "node:crypto";
import { once } from "node:events";
import { existsSync, readFileSync } from "node:fs";
import { createServer, type RequestListener, type Server } from "node:http";
import { createServer as createTlsServer } from "node:https";
import type { AddressInfo } from "node:net";
import { join } from "node:path";
import { execa } from "execa";
import { createProxy } from "proxy";
import { describe, expect, it, onTestFinished } from "vitest";
import { findOpa, OPA_VERSION } from "../../src/opa/binary.js";
import { proxyFor } from "../../src/opa/proxy.js";
import { folderWith } from "../support/engines.js";

const BINARY = `#!/bin/sh\necho "Version: ${OPA_VERSION}"\n`;
const sumOf = (text: string): string => createHash("sha256").update(text).digest("hex");
const basic = (credentials: string): string => `Basic ${btoa(credentials)}`;
const release: RequestListener = ({ url }, response) => response.end(url!.endsWith(".sha256") ? sumOf(BINARY) : BINARY);

/** Gives the host and port. */
async function listen(server: Server): Promise<string> {
  onTestFinished(() => void server.close().closeAllConnections());
  await once(server.listen(0, "127.0.0.1"), "listening");
  return `127.0.0.1:${(server.address() as AddressInfo).port}`;
}

/** `heard` gets the credentials of each request. */
async function mirror(respond = release): Promise<{ host: string; heard: unknown[] }> {
  const heard: unknown[] = [];
  const server = createServer(respond).on("request", ({ headers }) =>
    heard.push(headers["proxy-authorization"] ?? headers.authorization),
  );
  return { host: await listen(server), heard };
}

/** `heard` gets the method of each request that it lets through. */
async function proxy(credentials?: string): Promise<{ host: string; heard: string[] }> {
  const heard: string[] = [];
  const server = createProxy(createServer());
  server.authenticate = ({ method, headers }) =>
    headers["proxy-authorization"] === (credentials && basic(credentials)) && heard.push(method!) > 0;
  return { host: await listen(server), heard };
}

/** With no PATH, so that neither a real OPA nor Go is found. */
function envWith(url: string, more: NodeJS.ProcessEnv = {}): NodeJS.ProcessEnv {
  const folder = folderWith({});
  return { PATH: folder, ROLESMITH_CACHE: folder, ROLESMITH_OPA_MIRROR: url, ...more };
}

async function install(url: string, more = {}, stallMs = 60_000): Promise<{ installed: boolean; printed: string }> {
  const [env, lines] = [envWith(url, more), [] as string[]];
  await findOpa({ env, stallMs, report: (line) => lines.push(line) }).catch(({ message }) => lines.push(message));
  return { installed: existsSync(join(env.PATH!, `opa-${OPA_VERSION}`, "opa")), printed: lines.join("\n") };
}

describe("a mirror with a password", () => {
  it.each([
    ["ana:s3cret", "ana:s3cret"],
    ["ana:s3cret%2F%40", "ana:s3cret/@"],
    ["ana:s3cret@100%", "ana:s3cret@100%"],
    ["s3cret", "s3cret:"],
  ])("gets %s as Basic credentials", async (written, sent) => {
    const { host, heard } = await mirror();
    const { installed, printed } = await install(`http://${written}@${host}`);
    expect([installed, heard]).toEqual([true, [basic(sent), basic(sent)]]);
    expect(printed).not.toContain("s3cret");
  });

  it("keeps them through a redirect only within its origin", async () => {
    const store = await mirror();
    const front = await mirror(({ url }, response) => {
      const location = url!.startsWith("/moved") ? `http://${store.host}${url}` : `/moved${url}`;
      response.writeHead(302, { location }).end();
    });
    expect((await install(`http://ana:s3cret@${front.host}`)).installed).toBe(true);
    expect([front.heard, store.heard]).toEqual([Array(4).fill(basic("ana:s3cret")), [undefined, undefined]]);
  });

  it.each<[string, string, RequestListener?]>([
    ["HTTP 401", "http://ana:s3cret@", (_, response) => response.writeHead(401).end()],
    ["the connection failed", "http://ana:s3cret@", ({ socket }) => socket.destroy()],
    ["more than 20 redirects", "http://ana:s3cret@", (_, response) => response.writeHead(302, { location: "/" }).end()],
    ["ROLESMITH_OPA_MIRROR is not an http", "http://ana:s3cret/#s3cret@"],
    ["ROLESMITH_OPA_MIRROR is not an http", "ana:s3cret@"],
  ])("says %j for %s, without the password", async (words, start, respond) => {
    const { printed } = await install(start + (await mirror(respond)).host);
    expect(printed).toContain(words);
    expect(printed).not.toContain("s3cret");
  });
});

describe("a proxy", () => {
  it.each([
    ["http_proxy", "http://"],
    ["HTTP_PROXY", ""],
  ])("in %s is used, and keeps its password from the mirror", async (name, scheme) => {
    const [origin, between] = [await mirror(), await proxy("bo:s3cret/")];
    const { installed } = await install(`http://${origin.host}`, { [name]: `${scheme}bo:s3cret%2F@${between.host}` });
    expect([installed, between.heard, origin.heard]).toEqual([true, ["GET", "GET"], [undefined, undefined]]);
  });

  it("tunnels https, and the certificate is still checked", async () => {
    const cwd = folderWith({});
    const make = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes -keyout key -out cert -subj /CN=mirror";
    await execa("openssl", [...make.split(" "), "-addext", "subjectAltName=IP:127.0.0.1"], { cwd });
    const [key, cert] = ["key", "cert"].map((name) => readFileSync(join(cwd, name)));
    const [url, between] = [`https://${await listen(createTlsServer({ key, cert }, release))}`, await proxy("bo:pw")];
    const HTTPS_PROXY = `http://bo:pw@${between.host}`;
    expect((await install(url, { HTTPS_PROXY })).printed).toMatch(/self.signed certificate/);

    // Only a new process can be given a certificate to trust.
    const module = JSON.stringify(new URL("../../src/opa/binary.ts", import.meta.url));
    const script = `import { findOpa } from ${module}; await findOpa({ stallMs: 60_000 });`;
    const env = envWith(url, { HTTPS_PROXY, NODE_EXTRA_CA_CERTS: join(cwd, "cert") });
    await execa(process.execPath, ["--import=tsx", "--input-type=module", "-e", script], { env, extendEnv: false });
    expect(between.heard).toEqual(["CONNECT", "CONNECT", "CONNECT"]);
  });

  it("is chosen afresh after a redirect", async () => {
    const [store, between] = [await mirror(), await proxy()];
    const front = await mirror(({ url }, response) =>
      response.writeHead(307, { location: `http://${store.host}${url}` }).end(),
    );
    const env = { http_proxy: between.host, NO_PROXY: "localhost" };
    expect((await install(`http://${front.host.replace("127.0.0.1", "localhost")}`, env)).installed).toBe(true);
    expect(between.heard).toHaveLength(2);
  });

  describe.each(["http", "https"])("for %s", (scheme) => {
    it.each([
      ["407", "http://bo:s3cret@"],
      [`${scheme}_proxy is not an http`, "http://bo:s3cret#@"],
      [`${scheme}_proxy is not an http`, "socks5://bo:s3cret@"],
    ])("says %j for %s, without the password", async (words, start) => {
      const env = { [`${scheme}_proxy`]: start + (await proxy("bo:other")).host };
      const { printed } = await install(`${scheme}://${(await mirror()).host}`, env);
      expect(printed).toMatch(new RegExp(`Could not download OPA: .*${words}(?!\\d)`));
      expect(printed).not.toContain("s3cret");
    });

    it("is given up when it stays silent", async () => {
      const silent = await listen(createServer(() => {}).on("connect", (_, socket) => socket.unref()));
      const { printed } = await install(`${scheme}://${(await mirror()).host}`, { [`${scheme}_proxy`]: silent }, 200);
      expect(printed).toContain(`nothing arrived through the proxy ${silent}`);
    });
  });

  it.each([
    [undefined, { http_proxy: "a" }],
    ["a", { https_proxy: "a", HTTPS_PROXY: "b" }],
    ["b", { https_proxy: "", HTTPS_PROXY: "b" }],
  ])("for https is %s with %j", (chosen, env) => {
    expect(proxyFor(new URL("https://mirror.test"), env)?.url.host).toBe(chosen);
  });

  it.each([
    ["mirror.test", "*", true],
    ["mirror.test:8443", "other.test, MIRROR.test", true],
    ["a.mirror.test", "mirror.test", true],
    ["mirror.test.", ".mirror.test", true],
    ["badmirror.test", "mirror.test,", false],
    ["192.0.2.7", "192.0.2.0/24", true],
    ["192.0.2.7", "192.0.2.7", true],
    ["192.0.2.7", "2.7,192.0.2.8/29,192.0.2.7/99,::/0", false],
    ["[::1]", "::1", true],
  ])("for %s, with a no_proxy of %j, is skipped: %s", (host, no_proxy, isSkipped) => {
    expect(proxyFor(new URL(`https://${host}`), { https_proxy: "a", no_proxy }) === undefined).toBe(isSkipped);
  });
});

describe("the checksum", () => {
  it.each([
    [undefined, true, 2, /Warning: only the mirror vouches/],
    [`${sumOf("another platform")}, ${sumOf(BINARY).toUpperCase()}`, true, 1, /^Downloading.*\nInstalled/],
    [sumOf("the true release"), false, 1, /checksum mismatch/],
    ["abc", false, 0, /ROLESMITH_OPA_SHA256 must be 64 hex digits/],
  ])("pinned as %s installs: %s", async (ROLESMITH_OPA_SHA256, installed, requests, words) => {
    const { host, heard } = await mirror();
    const printed = expect.stringMatching(words);
    expect(await install(`http://${host}`, { ROLESMITH_OPA_SHA256 })).toEqual({ installed, printed });
    expect(heard).toHaveLength(requests);
  });
});
