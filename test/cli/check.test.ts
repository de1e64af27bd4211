import { existsSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { folderWith } from "../testing/support.js";
import { FACTS, policySource, rolesmith, spawnRolesmith } from "./support.js";

const projectWith = (facts: string): string =>
  folderWith({ "policies/docs/policy.ts": `${policySource("docs")}console.log("loaded");\n`, "facts.yaml": facts });

test("exits 0 for an allow and 1 for a deny, with only the answer on stdout", async () => {
  const project = projectWith(FACTS);
  const allowed = await spawnRolesmith(
    project,
    'check docs user:ana edit doc:1 --facts facts.yaml --context {"a":1} --json',
  );
  expect(allowed.exitCode).toBe(0);
  expect(JSON.parse(allowed.stdout)).toMatchObject({ ok: true, allowed: true, request: { context: { a: 1 } } });
  const denied = await spawnRolesmith(project, "check docs user:bob edit doc:1 --facts facts.yaml");
  expect(denied).toMatchObject({ exitCode: 1, stdout: "deny" });
  expect(existsSync(join(project, "generated"))).toBe(false);
});

test("a bad request and a forbidden fact are errors, not denies, and are reported together", async () => {
  const project = projectWith(FACTS.replace("viewer", "veiwer"));
  const { exitCode, stdout, stderr } = await rolesmith(
    project,
    "check docs user:ana edti doc:1 --facts facts.yaml --context null",
  );
  expect({ exitCode, stdout }).toEqual({ exitCode: 2, stdout: "" });
  expect(stderr).toContain('no permission or role "edti".\n  hint: Did you mean "edit"?');
  expect(stderr).toContain("context: Expected an object, but got null.");
  expect(stderr).toMatch(/facts.yaml:3:38: error: .*no role or link "veiwer".*\n.*\n +\| {38}\^{6}\n/);
});

test("an OPA that cannot run is an error with no stack trace", async () => {
  const project = projectWith(FACTS);
  const { exitCode, stdout, stderr } = await rolesmith(project, "check docs user:ana edit doc:1", {
    ROLESMITH_OPA: join(project, "no-such-opa"),
  });
  expect({ exitCode, stdout }).toEqual({ exitCode: 2, stdout: "" });
  expect(stderr).toMatch(/error: .*no-such-opa/);
  expect(stderr).not.toMatch(/^\s+at /m);
});
