import { mkdirSync, mkdtempSync, rmSync } from "node:fs";
import { join } from "node:path";
import type { TestProject } from "vitest/node";
import { findOpa } from "../../src/opa/binary.js";
import { bundleCommand } from "./command-bundle.js";

declare module "vitest" {
  interface ProvidedContext {
    /** Holds what the test files of one run share. */
    runFolder: string;
  }
}

export default async function setup(project: TestProject) {
  // A first run may have to install OPA. Doing it here does it once, and outside any test's time limit.
  await findOpa();

  // Inside the project, so that the bundle finds node_modules.
  const parent = join(project.config.root, ".tmp");
  mkdirSync(parent, { recursive: true });
  const runFolder = mkdtempSync(join(parent, "run-"));
  const clear = () => rmSync(runFolder, { recursive: true, force: true });
  await bundleCommand(runFolder);
  project.provide("runFolder", runFolder);
  project.onTestsRerun(async () => {
    clear();
    await bundleCommand(runFolder);
  });
  return clear;
}
