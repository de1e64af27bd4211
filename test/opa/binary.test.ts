import { createHash } from "node:crypto";
import { once } from "node:events";
import { mkdirSync, mkdtempSync, readdirSync, readFileSync, rmSync, writeFileSync } from "node:fs";
import { createServer, type RequestListener } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { dirname, join, relative } from "node:path";
import { afterEach, beforeEach, describe, expect, it } from "vitest";
import { findOpa, type FindOpaOptions, OPA_VERSION } from "../../src/opa/binary.js";
import { cachedOpaPath } from "../../src/opa/cache.js";
import { OpaError } from "../../src/opa/error.js";

const fakeOpa = (version: string): string => `#!/bin/sh\necho "Version: ${version}"\n`;
const PINNED = fakeOpa(OPA_VERSION);
const ASSET = `/v${OPA_VERSION}/opa_linux_amd64_static`;

let folder: string;
let cached: string;
let requests: string[];
let reported: string[];
let respond: RequestListener;

const mirror = createServer((request, response) => {
  requests.push(request.url!);
  respond(request, response);
});

beforeEach(async () => {
  folder = mkdtempSync(join(tmpdir(), "rolesmith-find-"));
  cached = join(folder, "cache", `opa-${OPA_VERSION}`, "opa");
  [requests, reported] = [[], []];
  respond = (_, response) => response.writeHead(404).end();
  await once(mirror.listen(0, "127.0.0.1"), "listening");
});

afterEach(async () => {
  mirror.closeAllConnections();
  await once(mirror.close(), "close");
  rmSync(folder, { recursive: true });
});

/** Always with a private PATH, cache and mirror, so that no test reaches the real release or the real Go. */
function find({ env, ...options }: FindOpaOptions = {}): Promise<string> {
  return findOpa({
    platform: "linux",
    arch: "x64",
    report: (line) => reported.push(line),
    ...options,
    env: {
      ...env,
      PATH: join(folder, "bin"),
      ROLESMITH_CACHE: join(folder, "cache"),
      ROLESMITH_OPA_MIRROR: `http://127.0.0.1:${(mirror.address() as AddressInfo).port}/`,
    },
  });
}

function program(path: string, text: string): string {
  mkdirSync(dirname(path), { recursive: true });
  writeFileSync(path, text, { mode: 0o755 });
  return path;
}

function fakeGo(install: string): void {
  program(join(folder, "bin", "go"), `#!/bin/sh\nPATH=/usr/bin:/bin\n[ "$1" = version ] && exit 0\n${install}\n`);
}

function publish(binary: string, summed = binary): void {
  const checksum = `${createHash("sha256").update(summed).digest("hex")}  opa_linux_amd64_static\n`;
  respond = (request, response) => response.end(request.url!.endsWith(".sha256") ? checksum : binary);
}

describe("a binary that is already there", () => {
  it("takes ROLESMITH_OPA first, made absolute, and warns of another version", async () => {
    program(join(folder, "bin", "opa"), PINNED);
    const chosen = program(join(folder, "mine"), fakeOpa("1.0.0"));
    expect(await find({ env: { ROLESMITH_OPA: relative(".", chosen) } })).toBe(chosen);
    expect(reported).toEqual([expect.stringContaining(`is OPA 1.0.0, not ${OPA_VERSION}`)]);
  });

  it("does not fall back from a ROLESMITH_OPA that does not run", async () => {
    program(cached, PINNED);
    await expect(find({ env: { ROLESMITH_OPA: join(folder, "gone") } })).rejects.toThrow(/ROLESMITH_OPA .*not found/);
  });

  it("takes opa from the PATH only when it is the pinned version", async () => {
    program(cached, PINNED);
    program(join(folder, "bin", "opa"), PINNED);
    expect(await find()).toBe("opa");
    program(join(folder, "bin", "opa"), fakeOpa("0.70.0"));
    expect(await find()).toBe(cached);
    expect([requests, reported]).toEqual([[], []]);
  });

  it.each([
    ["linux", { HOME: "/h", XDG_CACHE_HOME: "relative" }, "/h/.cache/rolesmith", "opa"],
    ["linux", { HOME: "/h", XDG_CACHE_HOME: "/x" }, "/x/rolesmith", "opa"],
    ["darwin", { HOME: "/h" }, "/h/Library/Caches/rolesmith", "opa"],
    ["win32", { LOCALAPPDATA: "/l" }, "/l/rolesmith/Cache", "opa.exe"],
  ] as const)("has a cache on %s with %j", (platform, env, cache, name) => {
    expect(cachedOpaPath({ platform, env })).toBe(join(cache, `opa-${OPA_VERSION}`, name));
  });
});

describe("the download", () => {
  it("replaces a damaged cache, once", async () => {
    program(cached, "#!/bin/sh\nexit 1");
    publish(PINNED);
    expect([await find(), await find()]).toEqual([cached, cached]);
    expect(requests).toEqual([`${ASSET}.sha256`, ASSET]);
  });

  it("leaves one whole binary when installs race", async () => {
    publish(PINNED);
    expect(await Promise.all([find(), find(), find()])).toEqual([cached, cached, cached]);
    expect(readdirSync(dirname(cached))).toEqual(["opa"]);
    expect(readFileSync(cached, "utf8")).toBe(PINNED);
  });

  it.each([
    ["checksum mismatch", PINNED, "something else"],
    ["is version 1.0.0", fakeOpa("1.0.0"), fakeOpa("1.0.0")],
  ])("installs nothing after: %s", async (words, binary, summed) => {
    publish(binary, summed);
    await expect(find()).rejects.toThrow(words);
    expect(readdirSync(dirname(cached))).toEqual([]);
  });

  it.each<[string, RequestListener, string]>([
    ["never answers", () => undefined, "nothing arrived"],
    ["stalls part way", (_, response) => response.write("abc"), "nothing arrived"],
  ])("gives up on a server that %s", async (_, listener, words) => {
    respond = listener;
    await expect(find({ stallMs: 200 })).rejects.toThrow(words);
  });

  it.each<[string, RequestListener]>([
    ["the connection failed", (request) => request.socket.destroy()],
    ["holds no checksum", (_, response) => response.end("<html>Sign in</html>")],
  ])("reports: %s", async (words, listener) => {
    respond = listener;
    await expect(find()).rejects.toThrow(words);
  });
});

describe("go install", () => {
  it("builds the pinned version when the download fails, with a heartbeat", async () => {
    const built = program(join(folder, "built"), PINNED);
    fakeGo(`[ "$*" = "install github.com/open-policy-agent/opa@v${OPA_VERSION}" ] && cp "${built}" "$GOBIN/opa"`);
    expect(await find({ heartbeatMs: 1 })).toBe(cached);
    expect(reported.join("\n")).toMatch(/Could not download[^]*go install[^]*still building[^]*Installed/);
  });

  it("lists every route, and what to do, when all fail", async () => {
    fakeGo('echo "go: no space left" >&2; exit 1');
    const failure = find();
    await expect(failure).rejects.toThrow(OpaError);
    await expect(failure).rejects.toThrow(
      /PATH: not found\n.*opa: not found\n.*HTTP 404.*\n.*no space left\n.*ROLESMITH_OPA/,
    );
  });
});
