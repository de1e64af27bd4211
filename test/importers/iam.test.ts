import { join } from "node:path";
import { expect, test } from "vitest";
import { load, policy } from "../../generated/google-iam/index.js";
import { importIam } from "../../src/importers/iam.js";
import { Catalog } from "../../src/model/catalog.js";
import { bindingsOfFacts, effectiveAuditConfig, readPolicyDocument } from "../../src/iam/index.js";
import { rolesmith } from "../support/command.js";
import { folderWith } from "../support/engines.js";
import { held, modelOf, permission, role } from "../testing/support.js";

const catalog = new Catalog(policy.model);
const read = (name: string, text: string) =>
  importIam(join(folderWith({ [name]: text }), name), "projects/p1", catalog);

test("every kind of member becomes facts that allow, and that read back as the same bindings", async () => {
  const bindings = [
    {
      role: "roles/editor",
      members: [
        "deleted:group:g@x.com?uid=1",
        "domain:x.com",
        "group:g@x.com",
        "serviceAccount:s@x.com",
        "user:a#b@y.com",
      ],
    },
    {
      role: "roles/viewer",
      members: ["allAuthenticatedUsers", "allUsers"],
      condition: { expression: "resource.name == 'projects/p1'", title: "here" },
    },
  ];
  const { facts } = read("policy.json", JSON.stringify({ version: 3, etag: "AA==", bindings }));
  expect(bindingsOfFacts(catalog, facts)).toEqual(bindings);
  const authz = await load({ facts });
  expect(authz.listPermissions("anonymous:anonymous", "project:p1").roles).toEqual(["roles/viewer"]);
  expect(authz.listPermissions("user:new@x.com", "project:p1").roles).toEqual(["roles/editor", "roles/viewer"]);
});

test.each([
  [
    "a trailing comma",
    "p.json",
    '{"bindings": [\n{"role": "roles/viewer", "members": ["allUsers"],\n}]}',
    /p\.json:2:.*no comma/,
  ],
  [
    "an etag among the bindings",
    "p.yaml",
    "bindings:\n- { role: roles/viewer, members: [allUsers] }\n- etag: AA==\n- version: 3",
    /p\.yaml:3:.*etag belongs beside bindings/,
  ],
  [
    "a misspelt role",
    "p.yaml",
    "bindings:\n- { role: roles/veiwer, members: [allUsers] }",
    /p\.yaml:2:.*Did you mean "roles\/viewer"/,
  ],
  [
    "a fault after a binding that is left out",
    "p.yaml",
    "bindings:\n- { role: roles/run.invoker, members: [allUsers] }\n- { role: roles/viewer, members: [user] }",
    /p\.yaml:3:.*bindings\[1\].*is not a member/,
  ],
  [
    "a condition that a version 1 export hides",
    "p.yaml",
    "bindings:\n- { role: projects/p1/roles/auditor_withcond_58e135cabb940ad9346c, members: [allUsers] }",
    /p\.yaml:2:.*condition that the export leaves out/,
  ],
  ["a wildcard member", "p.yaml", 'bindings:\n- { role: roles/viewer, members: ["user:*"] }', /cannot hold/],
  ["a member that is only a type", "p.yaml", "bindings:\n- { role: roles/viewer, members: [user] }", /is not a member/],
  ["no members", "p.yaml", "bindings:\n- { role: roles/viewer, members: [] }", /members: The list is empty/],
])("%s is refused with its line and cause", (_, name, text, message) => {
  expect(() => read(name, text)).toThrow(message);
});

test("a binding with unsupported CEL is left out with a warning, and is refused if its role can ban", () => {
  const text = (role: string) =>
    `bindings:\n- role: ${role}\n  members: [user:a]\n  condition: { expression: request.ip == 'a' }`;
  expect(read("p.yaml", text("roles/viewer"))).toMatchObject({
    facts: [],
    warnings: [{ at: { line: 4 }, message: expect.stringMatching(/request\.ip.*left out/) }],
  });
  const open = permission("open", { kind: "except", kept: held("reader"), removed: held("banned") });
  const catalog = new Catalog(modelOf({ doc: [role("reader"), role("banned"), open] }));
  const file = join(folderWith({ "p.yaml": text("banned") }), "p.yaml");
  expect(() => importIam(file, "doc:1", catalog)).toThrow(/p\.yaml:4:.*request\.ip/);
});

test("a predefined role that the policy lacks is left out, whatever its condition, with a warning", () => {
  const lacking = { role: "roles/run.invoker", members: ["allUsers"], condition: { expression: "request.ip == 'a'" } };
  const bindings = [lacking, { role: "roles/viewer", members: ["user:a@x.com"] }];
  expect(read("p.json", JSON.stringify({ bindings }))).toMatchObject({
    facts: [{ subject: "user:a@x.com", relation: "roles/viewer" }],
    leftOut: [lacking],
    warnings: [{ code: "unknown-role", hint: expect.stringContaining("import iam-roles") }],
  });
});

test("with no policies folder, the facts are for the google-iam that ships, and warnings are capped", async () => {
  const bindings = Array.from({ length: 12 }, (_, n) => ({ role: `roles/service${n}.admin`, members: ["allUsers"] }));
  const cwd = folderWith({ "p.json": JSON.stringify({ bindings }) });
  const { exitCode, stdout, stderr } = await rolesmith(cwd, "import iam p.json --resource projects/p1");
  expect([exitCode, stderr.match(/has no role/g)?.length]).toEqual([0, 5]);
  expect(stderr).toContain("There are 7 more warnings");
  expect(stdout).toContain("Left out 12 bindings");
  const json = await rolesmith(cwd, "import iam p.json --resource projects/p1 --json");
  expect(JSON.parse(json.stdout).diagnostics).toHaveLength(12);
});

test("audit configs for allServices and for one service are joined", () => {
  const { auditConfigs } = readPolicyDocument({
    audit_configs: [
      {
        service: "allServices",
        audit_log_configs: [{ log_type: "DATA_READ", exempted_members: ["user:a"] }, { log_type: "ADMIN_READ" }],
      },
      { service: "one", audit_log_configs: [{ log_type: "DATA_READ" }, { log_type: 2, exempted_members: ["user:b"] }] },
    ],
  }).policy;
  const union = (service: string) =>
    Object.fromEntries([...effectiveAuditConfig(auditConfigs, service)].map(([type, exempt]) => [type, [...exempt]]));
  expect(union("one")).toEqual({ DATA_READ: ["user:a"], ADMIN_READ: [], DATA_WRITE: ["user:b"] });
  expect(union("other")).toEqual({ DATA_READ: ["user:a"], ADMIN_READ: [] });
});
