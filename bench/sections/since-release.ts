import { join } from "node:path";
import { type Check, meshagentChecks, meshagentFacts, type PlainFact } from "../data/meshagent.js";
import { taskMachineChecks, taskMachineFacts } from "../data/task-machine.js";
import { race } from "../measure.js";
import { RELEASE, withRelease } from "../release.js";
import { type Target, targetTable } from "../tables.js";
import { received, REQUESTS } from "../workloads/workload.js";
import type { Section } from "./section.js";

const POLICIES: Record<string, (size: number) => { facts: PlainFact[]; checks: Check[] }> = {
  "task-machine": (size) => ({
    facts: taskMachineFacts(size),
    checks: taskMachineChecks(taskMachineFacts(size), REQUESTS),
  }),
  meshagent: (size) => ({ facts: meshagentFacts(size), checks: meshagentChecks(size, REQUESTS) }),
};

/** Each side runs its own client on its own runtime. */
export const sinceRelease: Section = () =>
  withRelease(async (release) => {
    const targets: Target[] = [];
    for (const [policy, workload] of Object.entries(POLICIES)) {
      const measured: number[] = [];
      for (const size of [1000, 100_000]) {
        const { facts, checks } = received(workload(size));
        const contenders = [release, process.cwd()].map((name) => ({
          name,
          async prepare() {
            const authz = await (await import(join(name, "generated", policy, "index.ts"))).load({ facts });
            return { ask: ({ subject, permission, resource }: Check) => authz.check(subject, permission, resource) };
          },
        }));
        const [then, now] = await race(contenders, checks);
        measured.push(now!.medianMicros / then!.medianMicros);
      }
      targets.push({ what: `A check on ${policy} against \`${RELEASE}\``, bound: "at most", limit: 1, measured });
    }
    return { markdown: targetTable(targets) };
  });
