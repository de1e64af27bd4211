import { expect, onTestFinished } from "vitest";
import { follow } from "../../src/runtime/follow.js";
import { startServer, type TestServer } from "../support/server.js";
import { CHANGE, expectChangedAnswers, expectFrozenAnswers } from "./answers.js";
import { facts, frozen } from "./frozen.js";
import { load } from "./frozen/client/index.js";

const KEEPER = "user:kim";

async function serve(db: string, ownBuild = false) {
  const server = await startServer(frozen("policy"), { db, ownBuild });
  onTestFinished(() => server.kill());
  return server;
}

async function clientOf({ url }: TestServer) {
  const client = await load();
  (await follow(client, url, { onError: (error) => expect.unreachable(error.message) })).stop();
  return client;
}

/** `etag` is the one that the released server gave for shelves/annex. */
export async function expectToOpenWhole(db: string, etag: string) {
  const server = await serve(db, true);
  const iamPolicy = (shelf: string) =>
    server.call("POST", `/v1/shelves/${shelf}:getIamPolicy`, KEEPER, { options: { requestedPolicyVersion: 3 } });

  const { revision, snapshot } = (await server.call("GET", "/v1/changes")).body;
  expect([revision, snapshot.facts.length]).toEqual([7, facts.length]);
  await expectFrozenAnswers(await clientOf(server));
  const { title, expression } = facts.find(({ subject }) => subject === "user:cel")!.condition;
  const annex = (await iamPolicy("annex")).body;
  expect(annex).toEqual({
    version: 3,
    etag,
    bindings: [
      { role: "custom/lender", members: ["user:lea"] },
      { role: "visitor", members: ["user:cel"], condition: { title, expression } },
    ],
    auditConfigs: [{ service: "allServices", auditLogConfigs: [{ logType: "DATA_READ" }] }],
  });
  // One exists with no facts, and the other was deleted.
  expect([(await iamPolicy("empty")).status, (await iamPolicy("gone")).status]).toEqual([403, 404]);

  expect((await server.call("POST", "/v1/shelves/annex:setIamPolicy", KEEPER, { policy: annex })).status).toBe(200);
  expect((await server.call("POST", "/v1/facts:write", KEEPER, CHANGE)).body).toEqual({ revision: 9 });
  await server.stop();
  await expectChangedAnswers(await clientOf(await serve(db)));
}
