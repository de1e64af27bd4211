import { load } from "../../generated/meshagent/index.js";
import { meshagentChecks, meshagentFacts, type PlainFact } from "../data/meshagent.js";
import { heapBytes, inTurns, millisOf, quantile } from "../measure.js";
import { received } from "../workloads/workload.js";
import { rounded, sizeText, table, targetTable } from "../tables.js";
import type { Section } from "./section.js";

const [ROOMS, LISTS, WRITES] = [100, 20, 2000];

interface StoreFigures {
  readonly size: number;
  readonly loadMillis: number;
  readonly bytesAFact: number;
  readonly writeMicros: number;
  readonly listMicros: number;
}

/** One user's 100 rooms: half held directly, and half through a nested group. */
const LISTER: PlainFact[] = [
  { subject: "user:lister", relation: "member", resource: "group:inner" },
  { subject: "group:inner#member", relation: "member", resource: "group:outer" },
  ...Array.from({ length: ROOMS }, (_, room) => ({
    subject: room % 2 ? "user:lister" : "group:outer#member",
    relation: "viewer",
    resource: `room:${room * 17}`,
  })),
];

/** Loading, writing and listing, on MeshAgent's facts. */
async function storeCosts(size: number): Promise<StoreFigures> {
  const facts = received([...meshagentFacts(size), ...LISTER]);
  let authz = await load();
  const loads: number[] = [];
  for (let round = 0; round < 3; round++) {
    heapBytes();
    loads.push(await millisOf(async () => (authz = await load({ facts }))));
  }
  const bytesAFact = authz.memoryBytes / size;
  const list = (): number => authz.listResources("user:lister", "can_use", "room").resources.length;
  if (list() !== ROOMS) throw new Error(`The list among ${size} facts is wrong`);

  const grants = received(
    meshagentChecks(size, WRITES * 11).map(({ subject, resource }) => ({ subject, relation: "list", resource })),
  );
  let cursor = 0;
  const [writing, listing] = await inTurns([
    () => {
      for (const grant of grants.slice(cursor, (cursor += WRITES))) {
        authz.write({ add: [grant] });
        authz.write({ remove: [grant] });
      }
    },
    () => Array.from({ length: LISTS }, list),
  ]);
  return {
    size,
    loadMillis: quantile(loads, 0.5),
    bytesAFact,
    writeMicros: (writing! * 1000) / (WRITES * 2),
    listMicros: (listing! * 1000) / LISTS,
  };
}

/** Memory after a tenth of the operations and after all. Of each five, three are checks, one adds and one removes. */
async function churn(operations: number): Promise<{ wasmBytes: number[]; heapBytes: number[] }> {
  const size = 100_000;
  const authz = await load({ facts: meshagentFacts(size) });
  const checks = received(meshagentChecks(size, 10_000));
  const guest = (step: number): PlainFact => ({
    subject: `user:guest-${1e7 + step}`,
    relation: "viewer",
    resource: checks[step % checks.length]!.resource,
  });
  const levels = { wasmBytes: [] as number[], heapBytes: [] as number[] };
  const steps = operations / 5;
  for (let step = 1; step <= steps; step++) {
    for (let repeat = 0; repeat < 3; repeat++) {
      const { subject, resource } = checks[(step * 3 + repeat) % checks.length]!;
      authz.check(subject, "can_use", resource);
    }
    authz.write({ add: [guest(step + 1000)] });
    authz.write({ remove: [guest(step)] });
    if (step !== steps / 10 && step !== steps) continue;
    levels.wasmBytes.push(authz.memoryBytes);
    levels.heapBytes.push(heapBytes());
  }
  return levels;
}

export const store: Section = async () => {
  const runs: StoreFigures[] = [];
  for (const size of [1000, 10_000, 100_000, 1_000_000]) runs.push(await storeCosts(size));
  const [thousand, tenThousand, hundredThousand, million] = runs as [
    StoreFigures,
    StoreFigures,
    StoreFigures,
    StoreFigures,
  ];
  const levels = await churn(5_000_000);
  const targets = targetTable([
    {
      what: "Loading 1M facts against 100k",
      bound: "at most",
      limit: 12,
      measured: [million.loadMillis / hundredThousand.loadMillis],
    },
    {
      what: "WASM memory a fact at 1M, with all indexes",
      bound: "at most",
      limit: 500,
      measured: [million.bytesAFact],
      unit: " B",
    },
    {
      what: "One write at 1M facts against 1k",
      bound: "at most",
      limit: 3,
      measured: [million.writeMicros / thousand.writeMicros],
    },
    {
      what: "Listing 100 rooms among 1M facts against 10k",
      bound: "at most",
      limit: 3,
      measured: [million.listMicros / tenThousand.listMicros],
    },
    {
      what: "WASM and heap memory after 5M mixed operations, against after 500k",
      bound: "at most",
      limit: 1.05,
      measured: Object.values(levels).map(([warm, last]) => last! / warm!),
    },
  ]);
  const rows = runs.map(({ size, loadMillis, writeMicros, listMicros }) => [
    sizeText(size),
    ...[loadMillis, writeMicros, listMicros].map(rounded),
  ]);
  return { markdown: `${targets}\n\n${table(["Facts", "Load, ms", "One write, µs", "List 100 rooms, µs"], rows)}` };
};
