import { expect, onTestFinished, test } from "vitest";
import { startServer } from "../support/server.js";

const ROOT = "user:root@example.com";
const POOL = "//iam.googleapis.com/projects/12/locations/global/workloadIdentityPools/ci";
const JOB = `principal:${POOL}/subject/repo:Acme/App:ref:refs/heads/main#1`;

test("principal:// and principalSet:// members come back as written, and match only themselves", async () => {
  const facts = [{ subject: ROOT, relation: "roles/owner", resource: "project:p1" }];
  const server = await startServer("google-iam", { facts });
  onTestFinished(async () => void (await server.stop()));
  const members = [`deleted:principal:${POOL}/subject/old`, JOB, `principalSet:${POOL}/*`];
  const bindings = [
    { role: "roles/owner", members: [ROOT] },
    { role: "roles/viewer", members },
  ];
  await server.call("POST", "/v1/projects/p1:setIamPolicy", ROOT, { policy: { bindings } });
  expect((await server.call("POST", "/v1/projects/p1:getIamPolicy", ROOT, {})).body.bindings).toEqual(bindings);

  const asked = { permissions: ["resourcemanager.projects.get"] };
  const held = async (caller: string) =>
    (await server.call("POST", "/v1/projects/p1:testIamPermissions", caller, asked)).body;
  expect(await held(JOB)).toEqual(asked);
  expect(await held(JOB.toLowerCase())).toEqual({});
  expect(await held(`principal:${POOL}/subject/old`)).toEqual({});
});
