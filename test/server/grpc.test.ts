import { type GoogleAuth, grpc, GrpcClient, IamClient, type IamProtos } from "google-gax";
import { afterAll, beforeAll, expect, test } from "vitest";
import { iamServiceDefinition } from "../../src/server/grpc.js";
import { startServer, type TestServer } from "../support/server.js";

const ROOT = "user:root@example.com";
const ANA = "user:ana@example.com";
const GET = "resourcemanager.projects.get";
const resource = "projects/p1";

let server: TestServer;
let client: IamClient;

beforeAll(async () => {
  server = await startServer("google-iam", {
    facts: [{ subject: ROOT, relation: "roles/owner", resource: "project:p1" }],
  });
  // The real GoogleAuth would look for credentials, on disk and at the metadata server.
  const auth = { getUniverseDomain: async () => "googleapis.com" } as GoogleAuth;
  const sslCreds = grpc.credentials.createInsecure();
  client = new IamClient(new GrpcClient({ auth }), { servicePath: "127.0.0.1", port: server.port, sslCreds });
});

afterAll(async () => {
  await client.close();
  await server.kill();
});

/** The client's types ask for message instances, though it takes plain objects. */
async function call(method: "getIamPolicy" | "setIamPolicy" | "testIamPermissions", caller: string, request: object) {
  const options = { otherArgs: { headers: { authorization: `Bearer ${caller}` } } };
  const [answer] = await (client[method](request as never, options) as unknown as Promise<[object]>);
  return answer as IamProtos.google.iam.v1.Policy & { permissions: string[] };
}

test("Google's client gets, modifies, sets and tests", async () => {
  const read = await call("getIamPolicy", ROOT, { resource, options: { requestedPolicyVersion: 3 } });
  const condition = { title: "here", expression: 'resource.name == "projects/p1"' };
  const policy = {
    ...read,
    version: 3,
    bindings: [...read.bindings, { role: "roles/viewer", members: [ANA], condition }],
  };
  const written = await call("setIamPolicy", ROOT, { resource, policy });
  expect(written).toMatchObject({ version: 3, bindings: [{ members: [ROOT] }, { members: [ANA], condition }] });
  const permissions = [GET, "resourcemanager.projects.delete"];
  expect((await call("testIamPermissions", ANA, { resource, permissions })).permissions).toEqual([GET]);
  await expect(call("setIamPolicy", ROOT, { resource, policy })).rejects.toMatchObject({ code: grpc.status.ABORTED });
  const rest = await server.call("GET", `/v1/${resource}:getIamPolicy?options.requested_policy_version=3`, ROOT);
  expect(rest.body.etag).toBe(Buffer.from(written.etag).toString("base64"));
});

test.each([
  ["NOT_FOUND", ROOT, "projects/none"],
  ["PERMISSION_DENIED", "user:eve@example.com", resource],
  ["INVALID_ARGUMENT", ROOT, ""],
] as const)("a refusal arrives as %s", async (status, caller, name) => {
  await expect(call("getIamPolicy", caller, { resource: name })).rejects.toMatchObject({ code: grpc.status[status] });
});

// Google's client has older protos, without these fields.
test("the published protos carry an update mask and audit configs", async ({ onTestFinished }) => {
  const Client = grpc.makeGenericClientConstructor(iamServiceDefinition(), "IAMPolicy");
  const stub = new Client(`127.0.0.1:${server.port}`, grpc.credentials.createInsecure());
  onTestFinished(() => stub.close());
  const metadata = new grpc.Metadata();
  metadata.set("authorization", `Bearer ${ROOT}`);
  const auditConfigs = [
    { service: "allServices", auditLogConfigs: [{ logType: "DATA_READ", exemptedMembers: [ANA] }] },
  ];
  const request = { resource, policy: { auditConfigs }, updateMask: { paths: ["audit_configs"] } };
  const answer = await new Promise((resolve) => {
    stub.SetIamPolicy!(request, metadata, (failure: unknown, policy: unknown) => resolve(failure ?? policy));
  });
  expect(answer).toMatchObject({
    auditConfigs,
    bindings: expect.arrayContaining([{ role: "roles/owner", members: [ROOT] }]),
  });
});

test("SIGTERM stops the server cleanly, with a channel and a long poll open", async () => {
  const { headers } = await fetch(`${server.url}/bundles/google-iam.tar.gz`, { method: "HEAD" });
  const poll = fetch(`${server.url}/bundles/google-iam.tar.gz`, {
    headers: { "if-none-match": headers.get("etag")!, prefer: "wait=300" },
  });
  await server.call("GET", "/health");
  await call("testIamPermissions", ROOT, { resource, permissions: [GET] });
  expect(await server.stop()).toBe(0);
  expect((await poll).status).toBe(304);
});
