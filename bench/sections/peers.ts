import { chart } from "../chart.js";
import { type Figures, race } from "../measure.js";
import { rounded, sizeText, table, type Target, targetTable } from "../tables.js";
import { meshagent } from "../workloads/meshagent.js";
import { roomScope } from "../workloads/room-scope.js";
import { taskMachine } from "../workloads/task-machine.js";
import { vmx } from "../workloads/vmx.js";
import { ENGINES, type Workload } from "../workloads/workload.js";
import type { Section } from "./section.js";

const SIZES = [1000, 100_000, 1_000_000];

const WORKLOADS: {
  title: string;
  sizes: number[];
  make: (size: number) => Promise<Workload<never>>;
  overCasl?: number;
}[] = [
  { title: "Task Machine", sizes: SIZES, make: taskMachine as never, overCasl: 2 },
  { title: "MeshAgent", sizes: SIZES, make: meshagent as never, overCasl: 4 },
  { title: "Room scope rule", sizes: [0], make: roomScope as never },
  { title: "VM-X statements", sizes: SIZES, make: vmx as never },
];

export const peers: Section = async () => {
  const [targets, tables, panels] = [[] as Target[], [] as string[], [] as Parameters<typeof chart>[0][number][]];
  for (const { title, sizes, make, overCasl } of WORKLOADS) {
    const runs: Figures[][] = [];
    for (const size of sizes) {
      console.error(`${title}, ${sizeText(size)} facts`);
      const { contenders, requests } = await make(size);
      runs.push(await race(contenders, requests));
    }
    const medians = (name: string): number[] =>
      runs.map((run) => run.find((figures) => figures.name === name)!.medianMicros);
    const ours = medians(ENGINES.rolesmith);
    const over = (name: string, limit: number): Target => ({
      what: `${title}: faster than ${name}`,
      bound: "at least",
      limit,
      measured: medians(name).map((time, position) => time / ours[position]!),
    });
    if (overCasl)
      targets.push(
        over(ENGINES.casl, overCasl),
        over(ENGINES.rego, 2),
        over(ENGINES.casbin, 50),
        over(ENGINES.cedar, 100),
      );
    if (sizes.length > 1)
      targets.push({
        what: `${title}: 1M facts against 1k`,
        bound: "at most",
        limit: 3,
        measured: [ours.at(-1)! / ours[0]!],
      });

    const rows = runs[0]!.map(({ name }, position) => [name, ...runs.map((run) => cell(run[position]!))]);
    tables.push(`### ${title}\n\n${table(["Engine", ...sizes.map((size) => `${sizeText(size)} facts`)], rows)}`);
    panels.push({ title: sizes.length > 1 ? `${title}, 100k facts` : title, figures: runs[1] ?? runs[0]! });
  }
  const key = "Each cell is the median and the 99th percentile in µs, then the load time and the memory.";
  return { markdown: [targetTable(targets), key, ...tables].join("\n\n"), files: { "speed.svg": chart(panels) } };
};

function cell({ medianMicros, p99Micros, loadMillis, heapBytes, wasmBytes }: Figures): string {
  return `**${rounded(medianMicros)}** / ${rounded(p99Micros)} · ${rounded(Math.ceil(loadMillis))} ms · ${rounded(Math.ceil((heapBytes + wasmBytes) / 2 ** 20))} MiB`;
}
