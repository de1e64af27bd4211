import { cpSync, readFileSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { folderWith } from "../support/engines.js";
import { rolesmith } from "./support.js";

const BUILT = resolve("generated/meshagent/model.json");

test("giving MeshAgent's developer billing_manager is reported in plain lines, against a revision or a build", async () => {
  const cwd = folderWith({});
  cpSync("policies/meshagent", join(cwd, "policies/meshagent"), { recursive: true });
  for (const args of ["init -q", "add -A", "-c user.name=test -c user.email=test@example.com commit -qm first"])
    await execa("git", args.split(" "), { cwd });
  const file = join(cwd, "policies/meshagent/project.ts");
  writeFileSync(
    file,
    readFileSync(file, "utf8").replace('"service_account_creator",', '"service_account_creator", "billing_manager",'),
  );

  const wider = await rolesmith(cwd, "diff meshagent@HEAD meshagent --fail-on wider");
  expect(wider.stdout.split("\n").slice(0, 3)).toEqual([
    "project.billing_manager: wider",
    "  If user:someone is developer of project:1: user:someone now has billing_manager on project:1.",
    "",
  ]);
  expect([wider.exitCode, wider.stdout.split("\n").length]).toEqual([1, 4]);

  const narrower = await rolesmith(cwd, `diff meshagent ${BUILT} --fail-on wider --format markdown`);
  expect([narrower.exitCode, narrower.stdout.split("\n")[0]]).toEqual([0, "**project.billing_manager: narrower**"]);
  expect(await rolesmith(cwd, `diff meshagent@absent ${BUILT}`)).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining('at "absent"'),
  });
});

test("no difference exits 0, and a file that is no Model is an error", async () => {
  const cwd = folderWith({ "other.json": '{ "format": 1 }' });
  expect(await rolesmith(cwd, `diff ${BUILT} ${BUILT}`)).toMatchObject({
    exitCode: 0,
    stdout: "No difference in who can do what.",
  });
  expect(await rolesmith(cwd, `diff other.json ${BUILT}`)).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining("damaged"),
  });
});
