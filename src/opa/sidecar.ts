import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { type AddressInfo, createServer } from "node:net";
import { resolve } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import { execa } from "execa";
import { findOpa } from "./binary.js";
import { OpaError } from "./error.js";
import { tether } from "./tether.js";

export interface SidecarOptions {
  /** Bundle files or folders to load at the start. */
  readonly bundles?: readonly string[];
  /** OPA's own configuration. The bundles that it polls for may not have arrived when the sidecar is returned. */
  readonly configFile?: string;
  /** More for `opa run`, such as the files and flags that guard its API. */
  readonly args?: readonly string[];
  readonly env?: Readonly<Record<string, string>>;
  /** A free one by default. */
  readonly port?: number;
}

export interface Sidecar {
  readonly url: string;
  /** Resolves once the process has gone. Safe to call again. */
  stop(): Promise<void>;
  /** The same, but with no time to finish its requests. */
  kill(): Promise<void>;
  /** The latest of what OPA has written. */
  log(): string;
}

const LOOPBACK = "127.0.0.1";
const PORT_ATTEMPTS = 5;
const PORT_TAKEN = /address already in use|only one usage of each socket address/i;
const START_MS = 60_000;
const PROBE_MS = 2_000;
const POLL_MS = 20;
const STOP_MS = 2_000;
const LOG_CHARACTERS = 1_000_000;

/** Starts a stock `opa run --server` on loopback, and waits until it is healthy. */
export async function startSidecar(options: SidecarOptions = {}): Promise<Sidecar> {
  const binary = await findOpa();
  for (let attempt = 1; ; attempt++) {
    try {
      return await startOn(options.port || (await freePort()), binary, options);
    } catch (failure) {
      // Another process may take a free port before OPA binds it.
      const lostRace = !options.port && PORT_TAKEN.test((failure as Error).message);
      if (!lostRace || attempt === PORT_ATTEMPTS) throw failure;
    }
  }
}

async function startOn(port: number, binary: string, options: SidecarOptions): Promise<Sidecar> {
  const label = `sidecar-${randomUUID()}`;
  const opa = execa(binary, serverArguments(port, label, options), {
    env: options.env,
    stdin: "ignore",
    buffer: false,
    reject: false,
    forceKillAfterDelay: STOP_MS,
  });
  tether(opa);
  let output = "";
  for (const stream of [opa.stdout, opa.stderr]) {
    stream.setEncoding("utf8").on("data", (text: string) => (output = (output + text).slice(-LOG_CHARACTERS)));
  }
  let running = true;
  const ended = opa.finally(() => (running = false));
  const url = `http://${LOOPBACK}:${port}`;
  const endBy = (signal: NodeJS.Signals) => async (): Promise<void> => {
    opa.kill(signal);
    await ended;
  };
  const stop = endBy("SIGTERM");

  const deadline = Date.now() + START_MS;
  while (running && Date.now() < deadline) {
    if (await isHealthy(url, label, options.args?.includes("--authorization=basic") === true))
      return { url, stop, kill: endBy("SIGKILL"), log: () => output };
    await sleep(POLL_MS);
  }
  const fault = running ? `was not healthy after ${START_MS / 1000} s` : "stopped before it was ready";
  await stop();
  throw new OpaError(`The OPA sidecar on port ${port} ${fault}:\n${output.trim() || (await ended).shortMessage}`);
}

function serverArguments(
  port: number,
  label: string,
  { bundles = [], configFile, args = [] }: SidecarOptions,
): string[] {
  return [
    "run",
    "--server",
    `--addr=${LOOPBACK}:${port}`,
    "--skip-version-check",
    "--log-level=error",
    `--set=labels.rolesmith=${label}`,
    ...(configFile === undefined ? [] : [`--config-file=${resolve(configFile)}`]),
    ...args,
    ...(bundles.length === 0 ? [] : ["--bundle", ...bundles.map((bundle) => resolve(bundle))]),
  ];
}

/** The label tells our OPA from another that holds the port, which would answer with the wrong policy. */
async function isHealthy(url: string, label: string, isGuarded: boolean): Promise<boolean> {
  const signal = AbortSignal.timeout(PROBE_MS);
  try {
    const config = await fetch(`${url}/v1/config`, { signal });
    // A guarded OPA keeps its config to itself.
    if (!(await config.text()).includes(label) && !(isGuarded && config.status === 401)) return false;
    const health = await fetch(`${url}/health`, { signal });
    await health.text();
    return health.ok;
  } catch {
    return false;
  }
}

export async function freePort(): Promise<number> {
  const server = createServer().listen(0, LOOPBACK);
  await once(server, "listening");
  const { port } = server.address() as AddressInfo;
  await once(server.close(), "close");
  return port;
}
