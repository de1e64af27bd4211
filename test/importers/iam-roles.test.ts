import { existsSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gzipSync } from "node:zlib";
import { expect, test } from "vitest";
import { stringify } from "yaml";
import { importIamRoles } from "../../src/importers/iam-roles/index.js";
import { readRoles } from "../../src/importers/iam-roles/read.js";
import { readSuite, runSuite } from "../../src/testing/suite.js";
import { rolesmith } from "../support/command.js";
import { folderWith } from "../support/engines.js";

const READER = { name: "roles/box.reader", title: "Reader", includedPermissions: ["box.files.get"], etag: "AA==" };
const WRITER = { name: "roles/box.writer", stage: "GA", includedPermissions: ["box.example.com/files.put"] };
const AUDITOR = { name: "projects/p1/roles/auditor", includedPermissions: ["box.logs.get"] };
const BOTH = [READER, WRITER];
const DOCUMENTS = BOTH.map((role) => `---\n${stringify(role)}`).join("");

const saved = (name: string, content: string | Uint8Array): string => join(folderWith({ [name]: content }), name);

test.each([
  ["a JSON list", "r.json", JSON.stringify(BOTH, null, 2)],
  ["a list with a role to a line", "r.json", `[\n${BOTH.map((role) => JSON.stringify(role)).join(",\n")}\n]`],
  ["the API's pages", "r.json", BOTH.map((role) => JSON.stringify({ roles: [role], nextPageToken: "a" })).join("\n")],
  ["JSON from a shell loop", "r.json", BOTH.map((role) => JSON.stringify(role, null, 2)).join("\n")],
  ["JSON with --- between", "r.json", BOTH.map((role) => `---\n${JSON.stringify(role, null, 2)}\n`).join("")],
  ["a YAML list", "r.yaml", stringify(BOTH)],
  ["YAML documents", "r.yaml", `# Ours.\n${DOCUMENTS}---\n`],
  ["a repeated role", "r.yaml", DOCUMENTS + DOCUMENTS],
  ["UTF-16 with CRLF", "r.txt", Buffer.from(`\uFEFF${DOCUMENTS.replaceAll("\n", "\r\n")}`, "utf16le")],
  ["gzip", "r.json.gz", gzipSync(JSON.stringify(BOTH))],
])("%s gives the same roles", (_, name, content) => {
  expect(readRoles(saved(name, content)).map(({ name, permissions }) => [name, permissions])).toEqual(
    BOTH.map(({ name, includedPermissions }) => [name, includedPermissions]),
  );
});

test("a list whose last page is missing is warned of", () => {
  const warnings = [];
  readRoles(saved("r.json", JSON.stringify({ roles: BOTH, nextPageToken: "a" })), warnings);
  expect(warnings).toMatchObject([{ code: "partial-list" }]);
});

const FIRST = "name: roles/a.b\nincludedPermissions: [a.b.c]\n";

test.each([
  ["an empty file", "", /has no roles/],
  ["a list without permissions", "name: roles/a.b\n---\nname: roles/a.c", /gives no role's permissions/],
  ["an IAM policy", "bindings: []", /an IAM policy, not a role/],
  ["roles that run together", FIRST + FIRST, /r\.yaml:3:[^]*"---"/],
  ["two versions of a role", `${FIRST}---\n${FIRST}deleted: true`, /r\.yaml:4:.*given twice/],
  ["a misspelt key", `${FIRST}---\nname: roles/a.c\ndelted: true`, /r\.yaml:5:.*"delted"/],
  ["a misspelt stage", `${FIRST}stage: DISABLE`, /r\.yaml:3:.*"DISABLED"/],
  ["broken YAML", `${FIRST}---\nname: "a`, /r\.yaml:4:/],
  ["no name", "includedPermissions: [a.b.c]", /has no name/],
  ["a bare name", "name: auditor", /cannot name a role/],
  ["a wildcard", "name: roles/a.b\nincludedPermissions: [a.b.*]", /r\.yaml:2:.*cannot name a permission/],
  ["a link's name", "name: roles/a.b\nincludedPermissions: [parent]", /cannot name a permission/],
])("%s is refused", (_, text, message) => {
  expect(() => readRoles(saved("r.yaml", text))).toThrow(message);
});

test("a cut gzip file is refused", () => {
  expect(() => readRoles(saved("r.gz", gzipSync(DOCUMENTS).subarray(0, 30)))).toThrow(
    /r\.gz: its gzip data is damaged/,
  );
});

test("an export is answered with the roles' permissions, down the hierarchy, on every engine", async () => {
  const secret = { includedPermissions: ["box.keys.get"] };
  const idle = [
    { name: "roles/box.off", stage: "DISABLED", ...secret },
    { name: "roles/box.empty", title: '*/ "`${process.exit()}' },
    { name: "projects/p1/roles/gone", deleted: true, ...secret },
  ];
  const bind = ({ name }: { name: string }) => ({ role: name, members: ["user:ana@x.com"] });
  const cwd = folderWith({
    "roles.json": JSON.stringify([...BOTH, AUDITOR, ...idle]),
    "export.json": JSON.stringify({ bindings: [READER, AUDITOR, ...idle].map(bind) }),
  });
  const out = join(cwd, "gcp");
  const { model, warnings } = importIamRoles(join(cwd, "roles.json"), { out });
  expect(warnings.map(({ code }) => code)).toEqual(["role-off", "empty-role", "role-off", "no-iam-admin"]);

  const line = "import iam export.json --resource organizations/o --policy gcp --roles gcp/custom-roles.json --json";
  const { facts, roles, diagnostics } = JSON.parse((await rolesmith(cwd, line)).stdout);
  expect(diagnostics).toMatchObject([{ code: "undefined-role", message: expect.stringContaining("gone") }]);
  facts.push(
    { subject: "organization:o", relation: "parent", resource: "folder:f" },
    { subject: "folder:f", relation: "parent", resource: "project:p1" },
  );
  const answers = {
    "box.files.get": true,
    "roles/box.reader": true,
    "box.logs.get": true,
    "box.example.com/files.put": false,
    "box.keys.get": false,
    "resourcemanager.projects.setIamPolicy": false,
  };
  const cases = Object.entries(answers).map(([permission, expect]) => ({
    check: { subject: "user:ana@x.com", permission, resource: "project:p1" },
    expect,
  }));
  writeFileSync(join(out, "a.cases.yaml"), JSON.stringify({ facts, roles, cases }));
  const { files } = await runSuite(readSuite({ folder: out, model }));
  expect(files[0]!.cases.map(({ passed }) => passed)).toEqual(cases.map(() => true));
});

test("a new import withdraws the custom roles of an earlier one, and a refused one writes nothing", async () => {
  const cwd = folderWith({ "a.yaml": stringify(AUDITOR), "b.yaml": stringify(READER), "c.yaml": "name: x" });
  expect((await rolesmith(cwd, "import iam-roles c.yaml --out gcp")).exitCode).toBe(2);
  expect(existsSync(join(cwd, "gcp"))).toBe(false);
  expect((await rolesmith(cwd, "import iam-roles a.yaml --out gcp")).stdout).toContain(
    "Imported gcp into gcp: 0 predefined roles, 1 custom role, 7 permissions.",
  );
  await rolesmith(cwd, "import iam-roles b.yaml --out gcp --force");
  expect(JSON.parse(readFileSync(join(cwd, "gcp/custom-roles.json"), "utf8"))).toEqual({
    roles: { [AUDITOR.name]: null },
  });
});
