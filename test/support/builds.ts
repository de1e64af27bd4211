import { createHash } from "node:crypto";
import { existsSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { deserialize, serialize } from "node:v8";
import { inject } from "vitest";
import { type Build, compile } from "../../src/build/compile.js";
import { type LoadedPolicy, loadPolicy } from "../../src/loader/index.js";
import { sourcePaths } from "../../src/program/program.js";
import type { Model } from "../../src/model/model.js";

const policies = new Map<string, LoadedPolicy>();

/** `loadPolicy`, once for each folder and text. */
export function policyIn(folder: string): LoadedPolicy {
  const key = JSON.stringify(
    sourcePaths(join(folder, "policy.ts")).map((path) => [path, readFileSync(path, "base64")]),
  );
  if (!policies.has(key)) policies.set(key, loadPolicy(folder));
  return policies.get(key)!;
}

/** The file that holds a Model's build for every test of this run. No build outlives the run. */
export async function buildFileOf(model: Model) {
  const file = join(inject("runFolder"), `${createHash("sha256").update(JSON.stringify(model)).digest("hex")}.build`);
  if (!existsSync(file)) {
    const bytes = serialize(await compile(model));
    // Another worker may be reading it.
    writeFileSync(`${file}-${process.pid}`, bytes);
    renameSync(`${file}-${process.pid}`, file);
  }
  return file;
}

/** `compile`, once for each Model. */
export async function buildOf(model: Model): Promise<Build> {
  return { ...deserialize(readFileSync(await buildFileOf(model))), model };
}
