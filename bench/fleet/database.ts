import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { readModelFile } from "../../src/files/model-file.js";
import { Replica } from "../../src/server/replica.js";
import { meshagentFacts } from "../data/meshagent.js";

export const BUILT = "generated/meshagent";
const BATCH = 20_000;

/** Lends a SQLite file with so many of MeshAgent's facts, in a folder of its own. */
export async function withDatabase<Result>(size: number, use: (db: string) => Promise<Result>): Promise<Result> {
  const folder = mkdtempSync(join(tmpdir(), "rolesmith-bench-"));
  const db = join(folder, "facts.db");
  try {
    const build = { model: readModelFile(`${BUILT}/model.json`), wasm: readFileSync(`${BUILT}/policy.wasm`) };
    const replica = await Replica.open(build, db);
    const facts = meshagentFacts(size);
    for (let start = 0; start < size; start += BATCH)
      await replica.transact(() => ({ add: facts.slice(start, start + BATCH) }));
    await replica.close();
    return await use(db);
  } finally {
    rmSync(folder, { recursive: true });
  }
}
