import { readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import Ajv from "ajv";
import { expect, onTestFinished, test, vi } from "vitest";
import { parse } from "yaml";
import { starterFiles } from "../../src/cli/starter.js";
import { describePolicy } from "../../src/testing/vitest.js";
import { folderWith } from "../support/engines.js";
import { rolesmith, spawnRolesmith } from "./support.js";

describePolicy(folderWith(starterFiles("starter")), { engines: ["wasm", "reference"] });

test("init overwrites nothing, and build --watch survives an error", async () => {
  const cwd = folderWith({});
  expect(await rolesmith(cwd, "init")).toMatchObject({
    exitCode: 0,
    stdout: expect.stringContaining("npx rolesmith test"),
  });
  const file = join(cwd, "policies/app/policy.ts");
  const good = readFileSync(file, "utf8");
  writeFileSync(file, "const = ;");
  expect(await rolesmith(cwd, "init")).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining("exists already"),
  });

  const watcher = spawnRolesmith(cwd, "build --watch");
  onTestFinished(() => void watcher.kill());
  let output = "";
  for (const stream of [watcher.stdout, watcher.stderr]) stream.on("data", (chunk) => (output += chunk));
  await vi.waitFor(() => expect(output).toMatch(/policy\.ts:1[^]*Watching/), { timeout: 90_000 });
  writeFileSync(file, good);
  await vi.waitFor(() => expect(output).toMatch(/built app/), { timeout: 90_000 });
});

test("the JSON Schema takes every case file of ours, and refuses slips", () => {
  const accepts = new Ajv({ strict: false }).compile(JSON.parse(readFileSync("docs/cases.schema.json", "utf8")));
  const files = readdirSync("policies", { recursive: true }).filter((name) => name.endsWith(".cases.yaml"));
  expect(files.length).toBeGreaterThan(0);
  expect(
    files.filter(
      (name) => !accepts(parse(readFileSync(join("policies", name), "utf8"), { merge: true, maxAliasCount: -1 })),
    ),
  ).toEqual([]);
  const starter = starterFiles("x")["access.cases.yaml"];
  expect(accepts(parse(starter))).toBe(true);
  for (const slip of [
    ["permission:", "permision:"],
    ["expect: true", "expect: yes"],
    ["relation:", "role:"],
  ])
    expect(accepts(parse(starter.replace(...slip)))).toBe(false);
});
