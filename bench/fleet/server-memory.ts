// Run as a process: opens a database with the server in a source folder, and prints the memory that this took.
import { readFileSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { pathToFileURL } from "node:url";

const [root, db] = process.argv.slice(2);
const { Replica } = await import(pathToFileURL(`${root}/src/server/replica.ts`).href);
const { createBundleService } = await import(pathToFileURL(`${root}/src/server/bundles/index.ts`).href);
const read = (name: string): Buffer => readFileSync(`${root}/generated/meshagent/${name}`);
const build = {
  model: JSON.parse(String(read("model.json"))),
  wasm: read("policy.wasm"),
  bundle: read("bundle.tar.gz"),
};

async function settled(): Promise<{ held: number; resident: number }> {
  for (let round = 0; round < 3; round++) await sleep(500).then(() => globalThis.gc!());
  const { heapUsed, external, rss } = process.memoryUsage();
  return { held: heapUsed + external, resident: rss };
}

const before = await settled();
const start = performance.now();
const replica = await Replica.open(build, db);
const service = await createBundleService({ replica, build });
const seconds = (performance.now() - start) / 1000;
const after = await settled();
const peak = process.resourceUsage().maxRSS * 1024 - before.resident;
console.log(
  JSON.stringify({ held: after.held - before.held, resident: after.resident - before.resident, peak, seconds }),
);
service.close();
await replica.close();
