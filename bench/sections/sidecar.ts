import { policy as meshagent } from "../../generated/meshagent/index.js";
import { policy as taskMachine } from "../../generated/task-machine/index.js";
import { startSidecar } from "../../src/opa/sidecar.js";
import { connectAuthorizer, loadAuthorizer } from "../../src/runtime/index.js";
import { DataApi } from "../../src/runtime/sidecar/api.js";
import { meshagentChecks, meshagentFacts } from "../data/meshagent.js";
import { taskMachineChecks, taskMachineFacts } from "../data/task-machine.js";
import { inTurns } from "../measure.js";
import { rounded, table, targetTable } from "../tables.js";
import type { Section } from "./section.js";

const [SIZE, CHECKS, BATCH] = [100_000, 200, 100];

interface SidecarFigures {
  readonly name: string;
  readonly emptyMicros: number;
  readonly singleMicros: number;
  readonly batchedMicros: number;
}

/** Microseconds a check over loopback. The empty policy is asked through the same HTTP code as ours. */
async function sidecarCosts(): Promise<SidecarFigures[]> {
  const sidecar = await startSidecar({
    bundles: ["task-machine", "meshagent"].map((name) => `generated/${name}/bundle.tar.gz`),
  });
  try {
    await fetch(`${sidecar.url}/v1/policies/empty`, { method: "PUT", body: "package empty\n\ncheck := true" });
    const empty = new DataApi(sidecar.url, "empty", {});
    const members = taskMachineFacts(SIZE);
    const figures: SidecarFigures[] = [];
    for (const [policy, facts, checks] of [
      [taskMachine, members, taskMachineChecks(members, CHECKS)],
      [meshagent, meshagentFacts(SIZE), meshagentChecks(SIZE, CHECKS)],
    ] as const) {
      const remote = connectAuthorizer(policy.model, sidecar.url);
      await remote.replace(facts);
      const local = await loadAuthorizer(policy.model, { wasm: await policy.module(), facts });
      if (String(await remote.checkMany(checks)) !== String(local.checkMany(checks)))
        throw new Error("The sidecar disagrees");
      const times = await inTurns(
        [
          async () => {
            for (const check of checks) await empty.evaluate("check", JSON.stringify(check));
          },
          async () => {
            for (const { subject, permission, resource } of checks) await remote.check(subject, permission, resource);
          },
          async () => {
            for (let start = 0; start < CHECKS; start += BATCH)
              await remote.checkMany(checks.slice(start, start + BATCH));
          },
        ],
        21,
      );
      const [emptyMicros, singleMicros, batchedMicros] = times.map((millis) => (millis * 1000) / CHECKS) as [
        number,
        number,
        number,
      ];
      figures.push({ name: policy.model.name, emptyMicros, singleMicros, batchedMicros });
    }
    return figures;
  } finally {
    await sidecar.stop();
  }
}

export const sidecar: Section = async () => {
  const runs = await sidecarCosts();
  const targets = targetTable([
    {
      what: "`checkMany` of 100 against single calls",
      bound: "at least",
      limit: 8,
      measured: runs.map((run) => run.singleMicros / run.batchedMicros),
    },
    {
      what: "A single check against an empty policy's",
      bound: "at most",
      limit: 1.3,
      measured: runs.map((run) => run.singleMicros / run.emptyMicros),
    },
  ]);
  const rows = runs.map(({ name, emptyMicros, singleMicros, batchedMicros }) => [
    name,
    ...[emptyMicros, singleMicros, batchedMicros].map(rounded),
  ]);
  return {
    markdown: `${targets}\n\n${table(["Policy, 100k facts", "Empty policy, µs", "One check, µs", "In a batch, µs"], rows)}`,
  };
};
