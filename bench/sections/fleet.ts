import { setTimeout as sleep } from "node:timers/promises";
import { type Build, compile } from "../../src/build/compile.js";
import { loadPolicy } from "../../src/loader/index.js";
import type { Sidecar } from "../../src/opa/sidecar.js";
import { bundleServer, newKey, sidecarWith } from "../../test/support/fleet.js";
import { meshagentFacts } from "../data/meshagent.js";
import { millisOf, quantile } from "../measure.js";
import { rounded, sizeText, table } from "../tables.js";
import type { Section } from "./section.js";

const [SIDECARS, ROUNDS, TARGET_MS, GIVE_UP_MS] = [3, 3, 1000, 120_000];

async function untilAllSay(sidecars: readonly Sidecar[], subject: string, answer: boolean): Promise<void> {
  const body = JSON.stringify({ input: { subject, permission: "can_manage", resource: "room:0" } });
  const signal = AbortSignal.timeout(GIVE_UP_MS);
  for (const { url } of sidecars) {
    for (;;) {
      const response = await fetch(`${url}/v1/data/meshagent/check`, { method: "POST", body, signal });
      if (((await response.json()) as { result?: boolean }).result === answer) break;
      await sleep(5);
    }
  }
}

/** Milliseconds for each of several revocations. */
async function revocations(build: Build, size: number, key: string | undefined): Promise<number[]> {
  const grants = Array.from({ length: ROUNDS }, (_, round) => ({
    subject: `user:leaver${round}`,
    relation: "admin",
    resource: "room:0",
  }));
  const server = await bundleServer(build, { key });
  const sidecars: Sidecar[] = [];
  try {
    await server.write({ add: [...meshagentFacts(size), ...grants] });
    while (sidecars.length < SIDECARS) sidecars.push(await sidecarWith(server.config));
    const times: number[] = [];
    for (const grant of grants) {
      await untilAllSay(sidecars, grant.subject, true);
      times.push(
        await millisOf(async () => {
          await server.write({ remove: [grant] });
          await untilAllSay(sidecars, grant.subject, false);
        }),
      );
    }
    return times;
  } finally {
    await Promise.all(sidecars.map((sidecar) => sidecar.stop()));
    await server.stop();
  }
}

export const fleet: Section = async () => {
  const build = await compile(loadPolicy("policies/meshagent").model);
  const rows: string[][] = [];
  for (const key of [undefined, newKey("ec")]) {
    for (const size of [1000, 100_000]) {
      const times = await revocations(build, size, key);
      const worst = Math.max(...times);
      const figures = [quantile(times, 0.5), worst].map(rounded);
      rows.push([key ? "Signed" : "Unsigned", sizeText(size), ...figures, worst < TARGET_MS ? "met" : "**missed**"]);
    }
  }
  return { markdown: table(["Bundles", "Facts", "Median, ms", `Worst of ${ROUNDS}, ms`, "Under a second"], rows) };
};
