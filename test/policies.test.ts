import { readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { expect, test } from "vitest";
import { filePassed } from "../src/testing/run-cases.js";
import { readSuite, runSuite } from "../src/testing/suite.js";
import { policyIn } from "./support/builds.js";

const POLICIES = fileURLToPath(new URL("../policies", import.meta.url));
const names = readdirSync(POLICIES, { withFileTypes: true }).flatMap((entry) =>
  entry.isDirectory() ? entry.name : [],
);

test.each(names)("%s passes its cases and its golden file on all three engines", async (name) => {
  const policy = policyIn(join(POLICIES, name));
  const suite = readSuite(policy);
  const { engines, files, golden } = await runSuite(suite);
  expect([...policy.warnings, ...suite.warnings]).toEqual([]);
  expect(engines).toEqual(["wasm", "sidecar", "reference"]);
  expect(files.flatMap(({ cases }) => cases.filter(({ passed }) => !passed))).toEqual([]);
  expect(files.filter((file) => !filePassed(file))).toEqual([]);
  if (policy.model.types.every(({ relations }) => relations.length === 0)) expect(golden).toBeUndefined();
  else expect(golden).toMatchObject({ status: "matched", differences: [], errors: {} });
});
