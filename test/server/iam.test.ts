import { afterAll, beforeAll, describe, expect, test } from "vitest";
import { type Reply, startServer, type TestServer } from "../support/server.js";

const ROOT = "user:root@example.com";
const ANA = "user:ana@example.com";
const GET = "resourcemanager.projects.get";
const DELETE = "resourcemanager.projects.delete";
const viewers = (...members: string[]) => ({ role: "roles/viewer", members });
const until = (year: number) => ({
  title: "expiry",
  expression: `request.time < timestamp('${year}-01-01T00:00:00Z')`,
});
const AUDIT = [{ service: "allServices", auditLogConfigs: [{ logType: "DATA_WRITE" }] }];
const outcome = ({ status, body }: Reply) => `${status} ${body.error?.status ?? "OK"}`;

describe("google-iam", () => {
  let server: TestServer;
  let projects = 0;
  beforeAll(async () => {
    const facts = [
      { subject: ROOT, relation: "roles/owner", resource: "organization:o1" },
      { subject: ANA, relation: "member", resource: "group:eng@example.com" },
    ];
    const roles = { "organizations/o1/roles/deleter": { includedPermissions: [DELETE] } };
    server = await startServer("google-iam", { facts: { facts, roles } });
  });
  afterAll(() => server.stop());

  /** Root owns it only through its link to the organization. */
  async function newProject() {
    const path = `/v1/projects/p${++projects}`;
    await server.call("PUT", path, ROOT, { facts: [{ subject: "organization:o1", relation: "parent" }] });
    return {
      path,
      get: (requestedPolicyVersion?: number, caller = ROOT) =>
        server.call("POST", `${path}:getIamPolicy`, caller, { options: { requestedPolicyVersion } }),
      set: (policy: unknown, rest = {}, caller = ROOT) =>
        server.call("POST", `${path}:setIamPolicy`, caller, { policy, ...rest }),
      held: async (caller: string | undefined, permissions = [GET, DELETE]) =>
        (await server.call("POST", `${path}:testIamPermissions`, caller, { permissions })).body,
    };
  }

  test("a set replaces the bindings, keeps the links and moves the etag", async () => {
    const { get, set, held } = await newProject();
    const empty = (await get()).body;
    expect(empty).toEqual({ version: 1, etag: expect.any(String) });
    const written = (await set({ ...empty, bindings: [viewers(ANA)] })).body;
    expect(written.etag).not.toBe(empty.etag);
    expect((await get()).body).toEqual({ version: 1, etag: written.etag, bindings: [viewers(ANA)] });
    expect(await held(ANA)).toEqual({ permissions: [GET] });
    expect((await set(empty)).body).toEqual({ error: { code: 409, status: "ABORTED", message: expect.any(String) } });
    await set({});
    expect(await held(ANA)).toEqual({});
    expect(await held(ROOT)).toEqual({ permissions: [GET, DELETE] });
  });

  test("of 50 concurrent sets with one etag, exactly one wins", async () => {
    const { get, set } = await newProject();
    const { etag } = (await get()).body;
    const replies = await Promise.all(
      Array.from({ length: 50 }, (_, index) => set({ etag, bindings: [viewers(`user:u${index}@example.com`)] })),
    );
    expect(replies.map(outcome).sort()).toEqual(["200 OK", ...Array(49).fill("409 ABORTED")]);
    expect((await get()).body).toEqual(replies.find(({ status }) => status === 200)!.body);
  });

  test("conditions need version 3, except in a set with no etag", async () => {
    const { path, get, set, held } = await newProject();
    const bindings = [{ ...viewers(ANA), condition: until(2999) }];
    expect(outcome(await get(2))).toBe("400 INVALID_ARGUMENT");
    expect(outcome(await set({ version: 1, bindings }))).toBe("400 INVALID_ARGUMENT");
    const { etag } = (await set({ version: 3, bindings })).body;
    expect(await held(ANA)).toEqual({ permissions: [GET] });
    for (const version of [undefined, 0, 1]) expect(outcome(await get(version))).toBe("400 INVALID_ARGUMENT");
    const byQuery = await server.call("GET", `${path}:getIamPolicy?options.requestedPolicyVersion=3`, ROOT);
    expect(byQuery.body).toEqual({ version: 3, etag, bindings });
    expect(outcome(await set({ version: 1, etag }))).toBe("400 INVALID_ARGUMENT");
    await set({ version: 1, bindings: [viewers(ANA)] });
    expect((await get(3)).body).toEqual({ version: 1, etag: expect.any(String), bindings: [viewers(ANA)] });
  });

  test("removing a plain grant keeps the same grant under a condition", async () => {
    const { get, set, held } = await newProject();
    const expired = { ...viewers(ANA), condition: until(2020) };
    await set({ version: 3, bindings: [viewers(ANA), expired] });
    await set({ version: 3, bindings: [expired] });
    expect((await get(3)).body.bindings).toEqual([expired]);
    expect(await held(ANA)).toEqual({});
  });

  test("only the fields in the update mask change", async () => {
    const { get, set } = await newProject();
    await set({ bindings: [viewers(ANA)], auditConfigs: AUDIT });
    expect((await get()).body.auditConfigs).toBeUndefined();
    await set({ audit_configs: AUDIT }, { update_mask: "audit_configs" });
    expect((await get()).body).toMatchObject({ bindings: [viewers(ANA)], auditConfigs: AUDIT });
    await set({}, { updateMask: "bindings, etag" });
    expect((await get()).body).toEqual({ version: 1, etag: expect.any(String), auditConfigs: AUDIT });
  });

  const crowd = Array.from({ length: 3000 }, (_, index) => `user:u${index}@example.com`);
  test.each([
    ["version 2", { version: 2 }, {}, "policy.version"],
    ["no policy", undefined, {}, "policy"],
    ["a misspelt field", { binding: [] }, {}, "policy.binding"],
    ["an etag that is not base64", { etag: "!" }, {}, "policy.etag"],
    ["no members", { bindings: [viewers()] }, {}, "policy.bindings[0].members"],
    ["an unknown kind of member", { bindings: [viewers("robot:r")] }, {}, "policy.bindings[0].members[0]"],
    ["a link as a role", { bindings: [{ role: "parent", members: ["organization:o2"] }] }, {}, "no role"],
    ["a missing custom role", { bindings: [{ role: "projects/p1/roles/x", members: [ANA] }] }, {}, "no custom role"],
    ["other CEL", { version: 3, bindings: [{ ...viewers(ANA), condition: { expression: "a.b" } }] }, {}, "expression"],
    ["too many bytes", { bindings: [viewers(...crowd)] }, {}, "65536 bytes"],
    ["an unknown mask", {}, { updateMask: "binding" }, "updateMask"],
  ])("a set with %s is refused and changes nothing", async (_, policy, rest, reason) => {
    const { get, set } = await newProject();
    const before = await set({ bindings: [viewers(ANA)] });
    const reply = await set(policy, rest);
    expect(outcome(reply)).toBe("400 INVALID_ARGUMENT");
    expect(reply.body.error.message).toContain(reason);
    expect(await get()).toEqual(before);
  });

  test.each([
    ["allUsers", undefined, "robot:r"],
    ["allAuthenticatedUsers", ANA, undefined],
    ["domain:example.com", ANA, "user:ana@example.org"],
    ["group:eng@example.com", ANA, "user:bob@example.com"],
  ])("a custom role reaches %s, and no further", async (member, inside, outside) => {
    const { set, held } = await newProject();
    const bindings = [{ role: "organizations/o1/roles/deleter", members: [member] }];
    expect((await set({ bindings })).body.bindings).toEqual(bindings);
    expect(await held(inside)).toEqual({ permissions: [DELETE] });
    expect(await held(outside)).toEqual({});
  });

  test("a test leaves unknown permissions out, and refuses wildcards", async () => {
    const { held } = await newProject();
    expect(await held(ROOT, ["storage.buckets.get", GET, "parent"])).toEqual({ permissions: [GET] });
    expect((await held(ROOT, ["resourcemanager.*"])).error.status).toBe("INVALID_ARGUMENT");
  });

  test.each(["projects/none", "planets/p1"])("%s is not found, but can be tested", async (name) => {
    const call = (method: string, body: object) => server.call("POST", `/v1/${name}:${method}`, ROOT, body);
    expect(outcome(await call("getIamPolicy", {}))).toBe("404 NOT_FOUND");
    expect(outcome(await call("setIamPolicy", { policy: {} }))).toBe("404 NOT_FOUND");
    expect(await call("testIamPermissions", { permissions: [GET] })).toEqual({ status: 200, body: {} });
  });

  test("a viewer may get but not set, and a stranger neither", async () => {
    const { get, set } = await newProject();
    await set({ bindings: [viewers(ANA)] });
    expect(outcome(await get(1, ANA))).toBe("200 OK");
    expect(outcome(await set({}, {}, ANA))).toBe("403 PERMISSION_DENIED");
    for (const caller of ["user:eve@example.com", "robot:r", "nameless"]) {
      expect(outcome(await get(1, caller))).toBe("403 PERMISSION_DENIED");
    }
  });
});

test("meshagent sets roles on a room, but not on an agent", async ({ onTestFinished }) => {
  const server = await startServer("meshagent", {
    facts: [
      { subject: "user:ana", relation: "admin", resource: "project:p1" },
      { subject: "project:p1", relation: "project", resource: "room:r1" },
      { subject: "project:p1", relation: "project", resource: "agent:a1" },
    ],
  });
  onTestFinished(server.kill);
  const call = (path: string, caller?: string, body?: object) => server.call("POST", `/v1/${path}`, caller, body);
  const policy = { bindings: [{ role: "viewer", members: ["group:eng", "user:bob"] }] };
  expect((await call("rooms/r1:setIamPolicy", "user:ana", { policy })).body).toMatchObject(policy);
  const held = await call("rooms/r1:testIamPermissions", "user:bob", { permissions: ["can_use", "can_manage"] });
  expect(held.body).toEqual({ permissions: ["can_use"] });
  expect(outcome(await call("agents/a1:getIamPolicy", "user:ana"))).toBe("200 OK");
  expect(outcome(await call("agents/a1:setIamPolicy", "user:ana", { policy }))).toBe("400 INVALID_ARGUMENT");
  expect(outcome(await call("rooms/r1:getIamPolicy"))).toBe("403 PERMISSION_DENIED");
});
