import { existsSync } from "node:fs";
import { join } from "node:path";
import type { Build } from "../build/compile.js";
import type { Model } from "../model/model.js";
import { loadPolicies, policyFolders, sourceFolder } from "./policies.js";
import type { Report } from "./report.js";

export type Built = Pick<Build, "model" | "wasm" | "bundle">;

export interface OpenPolicy {
  readonly model: Model;
  /** Compiles a source folder, or reads the rest of a built one. */
  build(): Promise<Built>;
}

/** Any of these marks a folder as built, so that a missing one is named. */
const MARKS = ["model.json", "policy.wasm", "bundle.tar.gz"];

/** A source folder that does not load is reported, and gives undefined. A built folder loads no compiler. */
export async function openPolicy(given: string, report: Report): Promise<OpenPolicy | undefined> {
  if (given !== "" && sourceFolder(given) === undefined && MARKS.some((name) => existsSync(join(given, name)))) {
    return (await import("./built-folder.js")).openBuiltFolder(given);
  }
  const [policy] = await loadPolicies(await policyFolders([given], report), report);
  if (!policy) return undefined;
  const { model } = policy;
  return { model, build: async () => (await import("../build/compile.js")).compile(model) };
}

export async function readOrBuild(given: string, report: Report): Promise<Built | undefined> {
  return (await openPolicy(given, report))?.build();
}

export async function modelOf(given: string, report: Report): Promise<Model | undefined> {
  return (await openPolicy(given, report))?.model;
}
