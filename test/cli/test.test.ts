import { existsSync, readdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test, vi } from "vitest";
import { folderWith } from "../testing/support.js";
import { CASES, contentsOf, policySource, rolesmith, spawnRolesmith } from "./support.js";

const POLICY = "policies/docs/policy.ts";
const GOLDEN = "policies/docs/roles.golden.txt";
const projectWith = (files: Record<string, string> = {}): string =>
  folderWith({ [POLICY]: policySource("docs"), "policies/docs/docs.cases.yaml": CASES, ...files });

test("offers a golden file, writes it, and shows what a changed policy breaks on each engine", async () => {
  const project = projectWith();
  const temporary = folderWith();
  const first = await rolesmith(project, "test", { TMPDIR: temporary });
  expect(first.exitCode).toBe(0);
  expect(first.stdout).toContain("docs.cases.yaml: wasm 2/2, sidecar 2/2, reference 2/2; ");
  expect(first.stdout).toMatch(/2 cases and \d+ cross-checks passed/);
  expect(first.stdout).toContain("--update writes it");
  expect(readdirSync(temporary).filter((name) => name.startsWith("rolesmith"))).toEqual([]);

  expect(await rolesmith(project, "test --update --engine reference")).toMatchObject({ exitCode: 0 });
  expect(readFileSync(join(project, GOLDEN), "utf8")).toContain("\ndoc#editor -> doc#edit\n");

  writeFileSync(join(project, POLICY), policySource("docs", "doc.editor, doc.viewer"));
  const { exitCode, stdout } = await rolesmith(project, "test docs");
  const answers = "expected false; wasm true, sidecar true, reference true";
  expect(exitCode).toBe(1);
  expect(stdout.replace(/\n +/g, "\n")).toContain(
    [
      "FAIL a viewer cannot edit (policies/docs/docs.cases.yaml:6)",
      "user:bob edit doc:1",
      answers,
      "FAIL roles.golden.txt: differs in 1 cell; if that is intended, run with --update",
      "doc#viewer -> doc#edit",
      answers,
    ].join("\n"),
  );
  expect(existsSync(join(project, "generated"))).toBe(false);
});

test("--cases runs only those files, and the reference alone needs no OPA", async () => {
  const project = projectWith({ [GOLDEN]: "nonsense", "other.yaml": CASES.replace("expect: true", "expect: false") });
  const { exitCode, stdout } = await rolesmith(project, "test docs --cases other.yaml --engine reference --json", {
    ROLESMITH_OPA: join(project, "no-such-opa"),
  });
  expect(exitCode).toBe(1);
  const [result] = JSON.parse(stdout).policies;
  expect(result.golden).toBeUndefined();
  expect(result.files).toMatchObject([
    {
      path: "other.yaml",
      cases: [{ passed: false, expected: false, actual: { reference: { value: true } } }, { passed: true }],
    },
  ]);
});

test("faulty case files, and a policy with none, are refused by name and line, and nothing is written", async () => {
  const project = projectWith({
    "policies/docs/empty.cases.yaml": "cases: []\n",
    "policies/docs/typos.cases.yaml": CASES.replace("user:bob", "doc:2")
      .replace("permission: edit", "permission: edti")
      .replace("name:", "nmae:"),
    "policies/wiki/policy.ts": policySource("wiki"),
  });
  const before = contentsOf(project);
  expect((await rolesmith(project, "test --update")).exitCode).toBe(2);
  const { exitCode, stdout, stderr } = await rolesmith(project, "test");
  expect({ exitCode, stdout }).toEqual({ exitCode: 2, stdout: "" });
  expect(stderr.split("\n").filter((line) => line.includes("error:"))).toEqual(
    [
      /empty.cases.yaml:1:8: .*no cases/,
      /typos.cases.yaml:3:16: .*"doc" cannot hold "viewer"/,
      /typos.cases.yaml:5:49: .*no permission or role "edti"/,
      /typos.cases.yaml:6:5: .*Unknown key "nmae"/,
      /wiki has no \*.cases.yaml file/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
  expect(contentsOf(project)).toEqual(before);
});

test("a golden file is test enough for a policy with no cases", async () => {
  const project = folderWith({ "policies/wiki/policy.ts": policySource("wiki") });
  expect((await rolesmith(project, "test --update --engine reference")).exitCode).toBe(0);
  const { exitCode, stdout } = await rolesmith(project, "test --engine reference");
  expect([exitCode, stdout]).toEqual([0, expect.stringContaining("roles.golden.txt: matches")]);
});

test("an interrupted run leaves no temporary file", async () => {
  const temporary = folderWith();
  const leftovers = (): string[] =>
    readdirSync(temporary, { recursive: true, encoding: "utf8" }).filter((path) => path.startsWith("rolesmith"));
  const running = spawnRolesmith(projectWith(), "test", { TMPDIR: temporary });
  await vi.waitUntil(() => leftovers().length > 1, { interval: 5, timeout: 120_000 });
  running.kill("SIGTERM");
  expect(await running).toMatchObject({ exitCode: 143, stderr: "" });
  expect(leftovers()).toEqual([]);
});
