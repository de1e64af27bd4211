import { once } from "node:events";
import { writeFileSync } from "node:fs";
import { request } from "node:http";
import { createInterface } from "node:readline";
import { json } from "node:stream/consumers";
import { setTimeout as sleep } from "node:timers/promises";
import { execa } from "execa";
import { followedSidecar, newKey, sidecarWith } from "../../test/support/fleet.js";
import { millisOf } from "../measure.js";
import { BUILT } from "./database.js";

const SIDECARS = 3;
const GIVE_UP_MS = 600_000;

export interface Fleet {
  write(change: object): Promise<void>;
  /** One for each sidecar. Undefined is no answer. */
  readonly askers: readonly ((subject: string) => Promise<unknown>)[];
  /** How long the first follower took to start and fill its sidecar. */
  readonly fillMillis?: number;
}

export const grantTo = (subject: string): object => ({ subject, relation: "admin", resource: "room:0" });

/** With node:http, since fetch costs more than OPA's answer does. */
async function post(url: string, body: object, headers = {}): Promise<{ result?: unknown; error?: unknown }> {
  const [response] = await once(request(url, { method: "POST", headers }).end(JSON.stringify(body)), "response");
  return (await json(response)) as { result?: unknown };
}

export async function until(isDone: () => Promise<boolean>, pauseMillis: number): Promise<void> {
  for (const end = Date.now() + GIVE_UP_MS; !(await isDone()); await sleep(pauseMillis))
    if (Date.now() > end) throw new Error("The fleet did not get there.");
}

/** Lends a server and three sidecars with signed bundles, each a process of its own, as is each follower. */
export async function withFleet<Result>(
  db: string,
  delivery: "patches" | "bundles",
  use: (fleet: Fleet) => Promise<Result>,
): Promise<Result> {
  const stops: (() => Promise<unknown>)[] = [];
  async function start(command: string, ...args: string[]): Promise<{ url: string; opaConfig: string }> {
    const child = execa("node", ["dist/cli/main.js", command, BUILT, "--json", "--port=0", ...args], {
      buffer: false,
      reject: false,
      stderr: "inherit",
    });
    stops.unshift(() => (child.kill(), child));
    const [line] = await once(createInterface({ input: child.stdout }), "line");
    return JSON.parse(line);
  }
  try {
    const key = newKey("ec");
    writeFileSync(`${db}.pem`, key);
    const server = await start("serve", "--dev", `--db=${db}`, `--signing-key=${db}.pem`);
    const urls: string[] = [];
    let fillMillis: number | undefined;
    while (urls.length < SIDECARS) {
      const opa = await (delivery === "patches"
        ? followedSidecar("meshagent", server.url, { key })
        : sidecarWith(server.opaConfig));
      stops.unshift(opa.stop);
      urls.push(opa.url);
      if (delivery === "bundles") continue;
      const millis = await millisOf(async () => {
        const { url } = await start("follow", `--server=${server.url}`, `--opa=${opa.url}`);
        await until(async () => (await fetch(`${url}/ready`).catch(() => undefined))?.ok === true, 50);
      });
      fillMillis ??= millis;
    }
    return await use({
      fillMillis,
      async write(change) {
        const { error } = await post(`${server.url}/v1/facts:write`, change, { authorization: "Bearer user:root" });
        if (error) throw new Error(JSON.stringify(error));
      },
      askers: urls.map((url) => async (subject) => {
        const input = { subject, permission: "can_manage", resource: "room:0" };
        return (await post(`${url}/v1/data/meshagent/check`, { input })).result;
      }),
    });
  } finally {
    for (const stop of stops) await stop();
  }
}
