import { expect, test } from "vitest";
import { parseRole } from "../../src/cli/role-option.js";
import { folderWith } from "../testing/support.js";
import { rolesmith, RULES_POLICY } from "./support.js";

const projectWith = (files: Record<string, string>) =>
  folderWith({ "policies/docs/policy.ts": RULES_POLICY, ...files });
const role = (effect: string, ...actions: string[]) =>
  JSON.stringify({ $schema: "role.json", statements: [{ effect, actions, resources: ["*"] }] }, null, 2);

test("prints a result as JSON, and exits 2 when there is none", async () => {
  const project = projectWith({ "two.yaml": "count: 2", "huge.yaml": "count: 9007199254740991" });
  const { exitCode, stdout } = await rolesmith(project, "eval docs pair --input two.yaml");
  expect([exitCode, JSON.parse(stdout)]).toEqual([0, { once: 2, twice: 4 }]);
  expect(await rolesmith(project, "eval docs pair --input huge.yaml")).toMatchObject({ exitCode: 2, stdout: "" });
});

test("stores roles from a facts file and from documents, and exits 1 for false", async () => {
  const project = projectWith({
    "input.yaml": "{ roles: [writer, frozen], action: 'doc:write', resource: d }",
    "facts.json": `{ "roles": { "writer": ${role("allow", "doc:*", "dog:*")} } }`,
    "frozen.json": role("deny", "*:write"),
  });
  const line = "eval docs allows --input input.yaml --facts facts.json";
  const allowed = await rolesmith(project, `${line} --json`);
  expect(allowed.stderr).toBe("");
  expect(JSON.parse(allowed.stdout)).toMatchObject({
    ok: true,
    result: true,
    diagnostics: [{ severity: "warning", message: expect.stringContaining('"dog:*"'), at: { line: 8 } }],
  });
  expect(await rolesmith(project, `${line} --role frozen.json`)).toMatchObject({ exitCode: 1, stdout: "false" });
});

test("bad input and bad documents are reported together, by file, line and field", async () => {
  const project = projectWith({ "input.yaml": "action: a\nresource: [d]", "a.json": role("Allow", "*"), "b.yaml": "" });
  const { exitCode, stdout, stderr } = await rolesmith(
    project,
    "eval docs allows --input input.yaml --role x=a.json b.yaml",
  );
  expect({ exitCode, stdout }).toEqual({ exitCode: 2, stdout: "" });
  expect(stderr).toContain("input.yaml:2:11: error: resource: Expected text, but got a list.");
  expect(stderr).toMatch(/a.json:5:17: error: statements\[0\].effect: .*"Allow"/);
  expect(stderr).toContain("b.yaml:1:1: error: statements: Expected a list");
});

test("an unknown rule is an error", async () => {
  const { exitCode, stderr } = await rolesmith(projectWith({}), "eval docs alows --input none.json");
  expect(exitCode).toBe(2);
  expect(stderr).toContain('no rule "alows".\n  hint: Did you mean "allows"?');
});

test("a role needs a name and a file, and no name may come twice", () => {
  expect(parseRole("a=b=c.json")).toEqual([{ name: "a", path: "b=c.json" }]);
  expect(() => parseRole("=a.json")).toThrow("Write NAME=FILE");
  expect(() => parseRole("new/a.json", parseRole("old/a.json"))).toThrow('"a" is given twice');
});
