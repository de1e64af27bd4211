import { appendFileSync, existsSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../testing/support.js";
import { contentsOf, policySource, rolesmith } from "./support.js";

test("builds into generated/, and --check tells fresh from stale without writing", async () => {
  const project = folderWith({ "policies/docs/policy.ts": policySource("docs") });
  expect(await rolesmith(project, "build")).toMatchObject({ exitCode: 0, stdout: "built docs -> generated/docs" });
  expect(await rolesmith(project, "build --check docs policies/docs/policy.ts")).toMatchObject({
    exitCode: 0,
    stdout: "fresh generated/docs",
  });

  appendFileSync(join(project, "generated/docs/index.ts"), "// edited");
  const before = contentsOf(project);
  const { exitCode, stdout } = await rolesmith(project, "build --check --json");
  expect(exitCode).toBe(1);
  expect(JSON.parse(stdout)).toMatchObject({ ok: false, policies: [{ name: "docs", stale: ["index.ts"] }] });
  expect(contentsOf(project)).toEqual(before);
});

test("a failed build reports the errors of every policy, and leaves the old output whole", async () => {
  const project = folderWith({
    "policies/docs/policy.ts": policySource("docs"),
    "policies/sound/policy.ts": policySource("sound"),
    "policies/wiki/policy.ts": policySource("wiki", "doc.veiwer"),
  });
  expect(await rolesmith(project, "build docs --out out")).toMatchObject({ exitCode: 0 });
  const before = contentsOf(join(project, "out"));
  expect(Object.keys(before)).toContain(join(project, "out/docs/policy.wasm"));

  writeFileSync(join(project, "policies/docs/policy.ts"), policySource("docs", "doc.edtor"));
  const { exitCode, stderr } = await rolesmith(project, "build --out out");
  expect(exitCode).toBe(2);
  expect(stderr).toMatch(/policies\/docs\/policy.ts:7:\d+: error: .*\n {2}7 \| .*doc.edtor.*\n +\| +\^+\n.*"editor"/);
  expect(stderr).toMatch(/policies\/wiki\/policy.ts:7:\d+: error: .*veiwer/);
  expect(stderr).not.toMatch(/^\s+at /m);
  expect(contentsOf(join(project, "out"))).toEqual(before);
});

test("refuses two policies that would share a Rego package", async () => {
  const project = folderWith({ "a/policy.ts": policySource("my-docs"), "b/policy.ts": policySource("my_docs") });
  const { exitCode, stderr } = await rolesmith(project, "build a b");
  expect(exitCode).toBe(2);
  expect(stderr).toMatch(/^b\/policy.ts:10:\d+: error: The policy name "my_docs" is taken by "my-docs" in a\./);
  expect(existsSync(join(project, "generated"))).toBe(false);
});
