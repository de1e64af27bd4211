import { randomUUID } from "node:crypto";
import { existsSync } from "node:fs";
import { readdir, readFile, rename, rm } from "node:fs/promises";
import { basename, dirname, join } from "node:path";
import { DiagnosticError, error } from "../model/diagnostic.js";
import { writeAll } from "./archive.js";
import type { Build } from "./compile.js";

/** Replaces the folder whole, so that a reader never sees files from two builds, or half a file. */
export async function writeBuild(build: Build, directory: string): Promise<void> {
  const present = await namesIn(directory);
  const foreign = present.filter((name) => !isOutput(name) || !present.includes("model.json"));
  if (foreign.length > 0) {
    const message = `${directory} holds ${foreign.slice(0, 3).join(", ")}, which a build did not write and would delete.`;
    throw new DiagnosticError([
      error("foreign-output", undefined, message, "Move that away, or choose another --out."),
    ]);
  }
  if ((await staleFiles(build, directory)).length === 0) return;

  const staging = join(dirname(directory), `.${basename(directory)}-${randomUUID()}`);
  const retired = `${staging}-old`;
  try {
    await writeAll(staging, build.files);
    if (existsSync(directory)) await rename(directory, retired);
    await rename(staging, directory);
  } finally {
    if (existsSync(retired) && !existsSync(directory)) await rename(retired, directory);
    await Promise.all([staging, retired].map((path) => rm(path, { recursive: true, force: true })));
  }
}

/** The files that are missing from the folder, differ from this build, or are left over from another. */
export async function staleFiles(build: Build, directory: string): Promise<string[]> {
  const present = await namesIn(directory);
  const stale = present.filter((name) => !build.files.has(name));
  for (const [name, content] of build.files) {
    if (!present.includes(name) || !(await readFile(join(directory, name))).equals(Buffer.from(content)))
      stale.push(name);
  }
  return stale.sort();
}

async function namesIn(directory: string): Promise<string[]> {
  return existsSync(directory) ? (await readdir(directory)).filter((name) => name !== ".DS_Store") : [];
}

/** Counts what `tsc` leaves beside the client as output too. */
function isOutput(name: string): boolean {
  return /\.rego$|^(model\.json|bundle\.tar\.gz|policy\.wasm|(index|wasm)(\.d)?\.[jt]s(\.map)?)$/.test(name);
}
