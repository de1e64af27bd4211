import { readFileSync } from "node:fs";
import { execa } from "execa";
import { expect, test } from "vitest";
import { folderWith } from "../testing/support.js";
import { rolesmith, spawnRolesmith } from "./support.js";

test.each(["", "build ", "test ", "check ", "list "])("%s--help shows examples", async (command) => {
  const { exitCode, stdout } = await rolesmith(folderWith(), `${command}--help`);
  expect(exitCode).toBe(0);
  expect(stdout).toContain(`Examples:\n  rolesmith ${command}`);
});

test("--version is the package's, also when npm runs the source", async () => {
  const { version } = JSON.parse(readFileSync(new URL("../../package.json", import.meta.url), "utf8"));
  expect(await rolesmith(folderWith(), "--version")).toMatchObject({ exitCode: 0, stdout: version });
  expect((await execa("npm", ["run", "-s", "rolesmith", "--", "--version"])).stdout).toBe(version);
});

test.each([
  ["", "Usage: rolesmith"],
  ["biuld", "Did you mean build?"],
  ["check docs user:ana", "missing required argument 'permission'"],
  ["check docs user:ana edit doc:1 --context {", "It is not JSON"],
  ["list", "Usage: rolesmith list"],
  ["list resource", "Did you mean resources?"],
  ["list permissions docs user:ana doc:1 --limit 0", "a whole number from 1"],
  ["test --engine wasm,sidcar", 'Did you mean "sidecar"?'],
  ["test docs --update --cases a.yaml", "cannot be used with"],
  ["test --cases a.yaml", "--cases needs exactly one policy"],
  ["build dcos", 'There is no policy "dcos".\n  hint: Did you mean "docs"?'],
  ["build ./policies", "a folder that holds policy.ts"],
])("%j is an error", async (args, message) => {
  const project = folderWith({ "policies/docs/policy.ts": "", "policies/wiki/policy.ts": "" });
  expect(await rolesmith(project, args)).toMatchObject({
    exitCode: 2,
    stdout: "",
    stderr: expect.stringContaining(message),
  });
});

test.each([
  ["build --nonsense --json", "usage"],
  ["test --json", "no-policies"],
])("%s gives its error as JSON", async (args, code) => {
  const { exitCode, stdout, stderr } = await rolesmith(folderWith(), args);
  expect({ exitCode, stderr }).toEqual({ exitCode: 2, stderr: "" });
  expect(JSON.parse(stdout)).toMatchObject({ ok: false, diagnostics: [{ severity: "error", code }] });
});

test("a closed pipe is quiet, and leaves the exit code alone", async () => {
  const running = spawnRolesmith(folderWith(), "test --json");
  running.stdout.destroy();
  expect(await running).toMatchObject({ exitCode: 2, stderr: "" });
});
