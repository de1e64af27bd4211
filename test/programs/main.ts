import { type ChildProcess, fork } from "node:child_process";
import { once } from "node:events";
import { Command, InvalidArgumentError } from "commander";
import type { Report } from "./run.js";
import { breakdown, summary, totals } from "./summary.js";
import type { Task } from "./worker.js";

function whole(text: string): number {
  if (!/^\d+$/.test(text)) throw new InvalidArgumentError("Expected a whole number.");
  return Number(text);
}

const { count, seed, jobs, batch, shrink, only, compiler } = new Command("npm run programs --")
  .description("Compares random programs with what the reference, WASM and a sidecar make of them.")
  .option("--count <n>", "programs to run, not counting those that are refused", whole, 1000)
  .option("--seed <n>", "the same seed gives the same programs and inputs", whole, 1)
  .option("--jobs <n>", "processes", whole, 2)
  .option("--batch <n>", "programs in one policy", whole, 100)
  .option("--shrink <n>", "differences to shrink, taking each kind in turn", whole, 5)
  .option("--only <numbers>", "print and run just these programs, such as 7,31", (text) => text.split(",").map(whole))
  .option("--compiler <folder>", "another checkout, whose compiler and engines are then tested")
  .parse()
  .opts<Record<"count" | "seed" | "jobs" | "batch" | "shrink", number> & { only?: number[]; compiler?: string }>();

// A sidecar that lives for seconds need not collect much garbage.
const env = { GOGC: "400", ...process.env };
const workers = Array.from({ length: Math.max(1, jobs) }, () =>
  fork(new URL("worker.ts", import.meta.url), compiler ? [compiler] : [], { env }).on("exit", (status) => {
    if (status !== 0) process.exit(2);
  }),
);

async function ask<Reply>(worker: ChildProcess, task: Task): Promise<Reply> {
  worker.send(task);
  return (await once(worker, "message"))[0] as Reply;
}

const reports: Report[] = [];
let handedOut = 0;

/** Each refused program is replaced by the next. Where most are, that would never end. */
function nextNumbers(): number[] {
  const wanted = Math.min(count + totals(reports).refusals, 2 * count + 10);
  return Array.from({ length: Math.min(Math.max(1, batch), wanted - handedOut) }, () => handedOut++);
}

async function work(worker: ChildProcess): Promise<void> {
  for (let numbers = nextNumbers(); numbers.length > 0; numbers = nextNumbers()) {
    reports.push(...(await ask<Report[]>(worker, { seed, run: numbers })));
    const differing = reports.flatMap(({ number, difference }) => (difference ? number : []));
    console.error(`${totals(reports).programs} of ${count} run, ${differing.length} differ ${differing.slice(-5)}`);
  }
}

/** The first of each kind of fault, then the second of each, and so on. */
function toShrink(): Report[] {
  const differing = reports.filter(({ difference }) => difference);
  const rank = (report: Report) =>
    differing.filter(({ difference }) => difference!.fault === report.difference!.fault).indexOf(report);
  return differing.toSorted((a, b) => rank(a) - rank(b)).slice(0, shrink);
}

const started = Date.now();
for (const number of only ?? [])
  console.log(`// Program ${number}\n${await ask<string>(workers[0]!, { seed, print: number })}`);
if (only) reports.push(...(await ask<Report[]>(workers[0]!, { seed, run: only })));
else await Promise.all(workers.map(work));
const seconds = Math.round((Date.now() - started) / 1000);

reports.sort((a, b) => a.number - b.number);
for (const { number, refusal } of only ? reports : []) if (refusal) console.log(`${number} is refused. ${refusal}`);
console.log(breakdown(reports).join("\n"));
const waiting = toShrink();
await Promise.all(
  workers.map(async (worker) => {
    for (let report = waiting.shift(); report; report = waiting.shift())
      console.log(`\n${await ask<string>(worker, { seed, shrink: report })}`);
    worker.disconnect();
  }),
);
console.log(`\nSeed ${seed}: ${summary(reports)}, in ${seconds} s.`);
const { programs, differences } = totals(reports);
process.exitCode = differences > 0 || programs < (only?.length ?? count) ? 1 : 0;
