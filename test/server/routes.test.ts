import { mkdtempSync, readFileSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { afterAll, beforeAll, expect, test } from "vitest";
import { startServer, type TestServer } from "../support/server.js";

const ROOT = "user:root@example.com";
const ANA = "user:ana@example.com";
const BOB = "user:bob@example.com";
const GET = "resourcemanager.projects.get";

const folder = mkdtempSync(join(tmpdir(), "rolesmith-routes-"));
const auditFile = join(folder, "audit.jsonl");
const setup = {
  db: join(folder, "store.db"),
  args: ["--admin", ROOT, "--audit-log", auditFile],
  facts: [
    { subject: ROOT, relation: "roles/resourcemanager.organizationAdmin", resource: "organization:o1" },
    { subject: "user:seeded@example.com", relation: "roles/viewer", resource: "project:seeded" },
  ],
};
let server: TestServer;

beforeAll(async () => void (server = await startServer("google-iam", setup)));
afterAll(async () => {
  await server.stop();
  rmSync(folder, { recursive: true });
});

const post = (path: string, body: object = {}, caller = ROOT) => server.call("POST", `/v1/${path}`, caller, body);
const create = (name: string, parent = "organization:o1") =>
  server.call("PUT", `/v1/${name}`, ROOT, { facts: [{ subject: parent, relation: "parent" }] });
const viewer = (subject: string, resource: string) => ({ subject, relation: "roles/viewer", resource });
const sees = async (caller: string, name: string) =>
  "permissions" in (await post(`${name}:testIamPermissions`, { permissions: [GET] }, caller)).body;

test("a bulk write is all or nothing, and for administrators", async () => {
  const roles = { "projects/bulk/roles/reader": { includedPermissions: [GET] } };
  const condition = { expression: 'resource.name.endsWith("bulk")' };
  const add = [{ subject: ANA, relation: "projects/bulk/roles/reader", resource: "project:bulk", condition }];
  expect((await post("facts:write", { add, roles }, ANA)).status).toBe(403);
  const refused = await post("facts:write", { add: [...add, viewer("robot:r", "project:bulk")], roles });
  expect(refused.body.error).toMatchObject({ code: 400, message: expect.stringContaining("add[1].subject") });
  expect(await sees(ANA, "projects/bulk")).toBe(false);
  await post("facts:write", { add, roles });
  expect(await sees(ANA, "projects/bulk")).toBe(true);
});

test("a resource's policy is made and deleted with it", async () => {
  await create("folders/f1");
  await create("projects/brief", "folder:f1");
  expect((await create("projects/brief")).body.error.status).toBe("ALREADY_EXISTS");
  const policy = (await post("projects/brief:getIamPolicy")).body;
  await post("facts:write", { add: [viewer(ANA, "project:brief")] });
  expect((await server.call("DELETE", "/v1/folders/f1", ROOT)).body.error.status).toBe("FAILED_PRECONDITION");
  expect((await server.call("DELETE", "/v1/projects/brief", ROOT)).status).toBe(200);
  expect((await post("projects/brief:getIamPolicy")).status).toBe(404);
  await create("projects/brief");
  expect(await sees(ANA, "projects/brief")).toBe(false);
  expect((await post("projects/brief:setIamPolicy", { policy })).status).toBe(409);
});

test.each([
  ["user:cy@example.com", "user:cy@example.com", "a"],
  ["group:ops@example.com", "group:ops@example.com#member", "b"],
])("a deleted %s matches nobody until it is recovered", async (principal, subject, id) => {
  const [caller, name] = ["user:cy@example.com", `projects/${id}`];
  await create(name);
  const membership = { subject: caller, relation: "member", resource: "group:ops@example.com" };
  await post("facts:write", { add: [viewer(subject, `project:${id}`), membership] });
  const { member } = (await post("principals:delete", { principal })).body;
  expect(member.replace(/\d{21}$/, "N")).toBe(`deleted:${principal}?uid=N`);
  const policy = (await post(`${name}:getIamPolicy`)).body;
  expect(policy.bindings[0].members).toEqual([member]);
  expect((await post(`${name}:setIamPolicy`, { policy })).status).toBe(200);
  expect(await sees(caller, name)).toBe(false);
  await post("principals:recover", { member });
  expect((await post(`${name}:getIamPolicy`)).body.bindings[0].members).toEqual([principal]);
  expect(await sees(caller, name)).toBe(true);
  expect((await post("principals:recover", { member })).status).toBe(404);
});

test("the audit log has every write, and the reads that an ancestor asks for", async () => {
  await create("folders/watched");
  await create("projects/logged", "folder:watched");
  await post("projects/logged:getIamPolicy");
  const auditLogConfigs = [{ logType: "ADMIN_READ", exemptedMembers: [BOB, "domain:example.org"] }];
  const auditConfigs = [
    { service: "cloudresourcemanager.googleapis.com", auditLogConfigs },
    { service: "storage.googleapis.com", auditLogConfigs: [{ logType: "DATA_READ" }] },
  ];
  await post("folders/watched:setIamPolicy", { policy: { auditConfigs }, updateMask: "auditConfigs" });
  for (const caller of [ROOT, ANA, BOB, "user:di@example.org"]) await post("projects/logged:getIamPolicy", {}, caller);
  await sees(ROOT, "projects/logged");
  await post("projects/logged:setIamPolicy", { policy: {} }, BOB);
  const entries = readFileSync(auditFile, "utf8")
    .trim()
    .split("\n")
    .map((line) => JSON.parse(line));
  expect(entries.filter(({ resource }) => resource === "projects/logged")).toMatchObject([
    { method: "CreateResource", principal: ROOT, status: "OK" },
    { method: "GetIamPolicy", principal: ROOT, status: "OK" },
    { method: "GetIamPolicy", principal: ANA, status: "PERMISSION_DENIED" },
    { method: "SetIamPolicy", principal: BOB, status: "PERMISSION_DENIED" },
  ]);
});

test("metrics count requests without quoting their paths", async () => {
  expect((await server.call("GET", "/nowhere")).body.error.status).toBe("NOT_FOUND");
  const { revision } = (await server.call("GET", "/health")).body;
  const lines = (await server.call("GET", "/metrics")).body.split("\n");
  expect(lines).toContain('rolesmith_requests_total{transport="http",method="unknown",status="NOT_FOUND"} 1');
  expect(lines).toContain('rolesmith_request_duration_seconds_count{method="unknown"} 1');
  expect(lines).toContain(`rolesmith_revision ${revision}`);
});

test("--facts does not bring a revoked grant back after a restart", async () => {
  expect(await sees("user:seeded@example.com", "projects/seeded")).toBe(true);
  await post("facts:write", { remove: [setup.facts[1]] });
  const before = await post("organizations/o1:getIamPolicy");
  expect(await server.stop()).toBe(0);
  server = await startServer("google-iam", setup);
  expect(await sees("user:seeded@example.com", "projects/seeded")).toBe(false);
  expect(await post("organizations/o1:getIamPolicy")).toEqual(before);
});
