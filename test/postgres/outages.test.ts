import { expect, onTestFinished, test, vi } from "vitest";
import { connect, load } from "../../generated/meshagent/index.js";
import { follow } from "../../src/runtime/follow.js";
import { fact } from "../support/engines.js";
import { sidecarWith } from "../support/fleet.js";
import { startServer, type TestServer } from "../support/server.js";
import { primaryWithCopies, routeTo } from "./clusters.js";

const PATIENCE = { timeout: 60_000, interval: 20 };
const admin = (name: string) => fact(`user:${name}`, "admin", "room:r");
const write = (server: TestServer, change: object) => server.call("POST", "/v1/facts:write", "user:root", change);

/** Servers A and B on one database, with a follower and a sidecar on B. */
async function twoServers(maxStalenessMs?: number) {
  const primary = await primaryWithCopies();
  const routes = [await routeTo(primary.port), await routeTo(primary.port)];
  const [a, b] = await Promise.all(routes.map(({ url }) => startServer("meshagent", { db: url })));
  onTestFinished(() => Promise.all([a.kill(), b.kill()]));
  await write(a, { add: [admin("ana")] });
  const local = await load();
  const follower = await follow(local, b.url, { maxStalenessMs, onError() {} });
  onTestFinished(follower.stop);
  const opa = await sidecarWith(b.opaConfig);
  onTestFinished(() => opa.stop());
  const allSay = (name: string, answer: boolean) =>
    vi.waitFor(async () => {
      for (const one of [local, connect(opa.url)])
        expect(await one.check(`user:${name}`, "can_manage", "room:r")).toBe(answer);
    }, PATIENCE);
  await allSay("ana", true);
  return { primary, routes, a, b, local, follower, allSay };
}

test.each(["refuse", "swallow"] as const)(
  "a server whose way to the database will %s all answers 503",
  async (fault) => {
    const { primary, routes, a, b, local, follower, allSay } = await twoServers(1000);
    const etag = (await fetch(`${b.url}/bundles/meshagent.tar.gz`)).headers.get("etag")!;
    const { cursor } = (await b.call("GET", "/v1/changes")).body;
    const statusOf = async (path: string, prefer = "") =>
      (await fetch(b.url + path, { headers: { "if-none-match": etag, prefer } })).status;
    const waiting = statusOf("/bundles/meshagent.tar.gz", "wait=300");
    await b.call("GET", "/health");

    routes[1].set(fault);
    await write(a, { remove: [admin("ana")] });
    const revokedAt = Date.now();
    const paths = ["/bundles/meshagent.tar.gz", `/v1/changes?after=${cursor}`, "/v1/changes", "/health"];
    expect(await Promise.all([waiting, ...paths.map((path) => statusOf(path))])).toEqual([503, 503, 503, 503, 503]);
    await vi.waitUntil(() => Date.now() > revokedAt + 1000, PATIENCE);
    expect(follower.syncedAt).toBeLessThanOrEqual(revokedAt);
    expect(() => local.check("user:ana", "can_manage", "room:r")).toThrow(expect.objectContaining({ code: "stale" }));

    routes[1].set(primary.port);
    await allSay("ana", false);
  },
);

test("after a failover to a copy one commit behind, a server sees that the history differs", async () => {
  const { primary, routes, a, b, allSay } = await twoServers();
  const copy = await primary.copy();
  await write(a, { add: [admin("bo")] });
  await allSay("bo", true);
  routes[1].set("refuse");
  await primary.crash();
  routes[0].set(copy.port);
  expect([(await a.call("GET", "/v1/changes")).status, (await a.call("GET", "/health")).status]).toEqual([503, 503]);
  expect(a.warnings()).toContain("is a standby");

  await copy.promote();
  // B is at this revision already.
  expect((await write(a, { remove: [admin("ana")] })).body).toEqual({ revision: 2 });
  routes[1].set(copy.port);
  await allSay("ana", false);
  await allSay("bo", false);
  expect(b.warnings()).toContain("history differs");
});
