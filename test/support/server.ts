import { spawn } from "node:child_process";
import { existsSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { fileURLToPath } from "node:url";
import { inject } from "vitest";
import { buildFileOf, policyIn } from "./builds.js";

const ROOT = fileURLToPath(new URL("../..", import.meta.url));

export interface ServerSetup {
  /** The default is a new SQLite file, removed when the server ends. */
  readonly db?: string;
  /** The default is any free port. */
  readonly port?: number;
  /** What a facts file holds: a list of facts, or `{ facts, roles }`. */
  readonly facts?: object;
  /** On unless false. */
  readonly dev?: boolean;
  readonly args?: readonly string[];
  /** Has the server load and compile the policy itself, rather than take the build that the tests share. */
  readonly ownBuild?: boolean;
  readonly env?: Readonly<Record<string, string>>;
}

export interface Reply {
  readonly status: number;
  // eslint-disable-next-line @typescript-eslint/no-explicit-any -- each test knows the shape that it asked for
  readonly body: any;
}

export interface TestServer {
  readonly url: string;
  readonly port: number;
  readonly opaConfig: string;
  /** Under --dev the token is the caller's name. A body that is text is sent as it is. */
  call(verb: string, path: string, token?: string, body?: unknown): Promise<Reply>;
  /** What it has written to stderr. */
  warnings(): string;
  /** SIGKILL. */
  kill(): Promise<void>;
  /** SIGTERM. Gives the exit code. */
  stop(): Promise<number | null>;
}

/** Starts `rolesmith serve` as a process. If it ends before it is ready, the error holds what it printed. */
export async function startServer(policy: string, setup: ServerSetup = {}): Promise<TestServer> {
  const scratch = mkdtempSync(join(tmpdir(), "rolesmith-serve-"));
  const { db = join(scratch, "store.db"), port = 0, facts, dev = true, args = [] } = setup;
  const line = ["--port", String(port), "--db", db, ...(dev ? ["--dev"] : []), ...args];
  if (facts) {
    writeFileSync(join(scratch, "facts.json"), JSON.stringify(facts));
    line.push("--facts", join(scratch, "facts.json"));
  }
  const { started, ...process } = await startDaemon("serve", policy, line, setup, () =>
    rmSync(scratch, { recursive: true, force: true }),
  );
  const { url, opaConfig } = started;
  return {
    ...process,
    url,
    port: Number(new URL(url).port),
    opaConfig,
    async call(method, path, token, body) {
      const response = await fetch(url + path, {
        method,
        headers: token === undefined ? {} : { authorization: `Bearer ${token}` },
        body: typeof body === "string" ? body : JSON.stringify(body),
      });
      const isJson = response.headers.get("content-type")?.includes("json");
      return { status: response.status, body: await (isJson ? response.json() : response.text()) };
    },
  };
}

/** Starts `rolesmith follow` as a process. Its `url` is that of its probe. */
export async function startFollower(policy: string, args: readonly string[], env?: ServerSetup["env"]) {
  const { started, ...process } = await startDaemon("follow", policy, args, { env });
  return { ...process, url: started.url };
}

async function startDaemon(
  name: string,
  policy: string,
  args: readonly string[],
  setup: ServerSetup,
  onEnd?: () => void,
) {
  const folder = [join(ROOT, "policies", policy), resolve(ROOT, policy)].find(existsSync);
  const isSource = folder && existsSync(join(folder, "policy.ts"));
  const shared = isSource && !setup.ownBuild && { TEST_BUILD_FILE: await buildFileOf(policyIn(folder).model) };
  const line = [join(inject("runFolder"), shared ? "ready-built.js" : "rolesmith.js"), name, policy, "--json", ...args];
  const child = spawn(process.execPath, line, { cwd: ROOT, env: { ...process.env, ...shared, ...setup.env } });
  const abandon = (): void => void child.kill("SIGKILL");
  process.once("exit", abandon);
  const ended = new Promise<number | null>((resolve) => child.once("close", resolve)).finally(() => {
    process.off("exit", abandon);
    onEnd?.();
  });
  let printed = "";
  child.stderr.on("data", (chunk: Buffer) => (printed += chunk.toString()));
  const started = await new Promise<{ url: string; opaConfig: string }>((resolve, reject) => {
    let isReady = false;
    createInterface({ input: child.stdout }).on("line", (text) => {
      if (isReady) return;
      isReady = text.startsWith('{"ok":true,');
      if (isReady) resolve(JSON.parse(text));
      else printed += `${text}\n`;
    });
    void ended.then((code) => reject(new Error(`rolesmith ${name} ended with ${code}:\n${printed}`)));
  });
  const end = (signal: NodeJS.Signals): Promise<number | null> => (child.kill(signal), ended);
  return {
    started,
    warnings: () => printed,
    kill: async () => void (await end("SIGKILL")),
    stop: () => end("SIGTERM"),
  };
}
