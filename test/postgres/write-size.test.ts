import { expect, onTestFinished, test, vi } from "vitest";
import { connect, load } from "../../generated/google-iam/index.js";
import { unpackBundle } from "../../src/build/sign.js";
import { follow } from "../../src/runtime/follow.js";
import { fact } from "../support/engines.js";
import { followedSidecar, sidecarWith } from "../support/fleet.js";
import { startServer } from "../support/server.js";
import { fresh, sql } from "./support.js";

const ROOT = "user:root@example.com";
const GET = "resourcemanager.projects.get";
const PATIENCE = { timeout: 60_000, interval: 10 };

/** Five pairs of brackets multiply its list 32 times. */
function condition(seed: number, names = 150) {
  const list = Array.from({ length: names }, (_, n) => `projects/${n === 0 ? "p" : `${seed}-${n}`}`);
  const pairs = [1, 2, 3, 4, 5].map((n) => `(resource.name.endsWith("p") || resource.name.endsWith("${n}"))`);
  return { title: "t", expression: [`resource.name in ${JSON.stringify(list)}`, ...pairs].join(" && ") };
}

const members = Array.from({ length: 300 }, (_, n) => `user:u${n}@x.io`);

async function sizeOf(db: string) {
  const tables =
    "(SELECT sum(length(key) + length(value)) FROM rolesmith_rows) + (SELECT sum(length(entry)) FROM rolesmith_log)";
  return Number((await sql(db, `SELECT ${tables} AS size`)).rows[0].size);
}

async function serve() {
  const db = await fresh();
  const server = await startServer("google-iam", { db, facts: [fact(ROOT, "roles/owner", "project:p")] });
  onTestFinished(() => server.kill());
  const owner = { role: "roles/owner", members: [ROOT] };
  const set = (...bindings: object[]) =>
    server.call("POST", "/v1/projects/p:setIamPolicy", ROOT, {
      policy: { version: 3, bindings: [owner, ...bindings] },
    });
  return { db, server, set };
}

test("300 members with one long condition are stored and sent with one copy of it", async () => {
  const { db, server, set } = await serve();
  const [whole, patched] = await Promise.all([
    sidecarWith(server.opaConfig),
    followedSidecar("google-iam", server.url),
  ]);
  onTestFinished(() => Promise.all([whole.stop(), patched.stop()]));
  const authorizers = [await load(), connect(patched.url)];
  const pages: number[] = [];
  const noting: typeof fetch = async (...call) => {
    const response = await fetch(...call);
    pages.push(Number(response.headers.get("content-length")));
    return response;
  };
  for (const one of authorizers) onTestFinished((await follow(one, server.url, { fetch: noting })).stop);
  const allSay = (member: string, answer: boolean) =>
    vi.waitFor(async () => {
      for (const one of [...authorizers, connect(whole.url)])
        expect(await one.check(member, GET, "project:p")).toBe(answer);
    }, PATIENCE);
  const index = async () => JSON.stringify(await (await fetch(`${patched.url}/v1/data/rolesmith`)).json());

  const binding = { role: "roles/viewer", members, condition: condition(1) };
  expect((await set(binding)).body.bindings[1]).toEqual({ ...binding, members: members.toSorted() });
  await allSay(members[0], true);
  const bundle = await (await fetch(`${server.url}/bundles/google-iam.tar.gz`)).arrayBuffer();
  const data = unpackBundle(new Uint8Array(bundle)).get("rolesmith/google_iam/data.json")!;
  for (const size of [await sizeOf(db), data.length, (await index()).length, ...pages])
    expect(size).toBeLessThan(50 * JSON.stringify(binding).length);
  const { facts } = await authorizers[1].explain(members[0], GET, "project:p");
  expect(facts[0].condition).toMatchObject(binding.condition);

  pages.length = 0;
  await set({ ...binding, members: members.slice(1) });
  await allSay(members[0], false);
  expect(Math.max(...pages)).toBeLessThan(500);
  await set();
  await allSay(members[1], false);
  expect(await index()).not.toContain("clauses");
});

test("a write that would store far more than its request is refused, and stores nothing", async () => {
  const { db, server, set } = await serve();
  const before = await sizeOf(db);
  // Each member has its own mix of the conditions.
  const mixed = [0, 1, 2, 3, 4, 5, 6].map((bit) => ({
    role: "roles/viewer",
    members: members.filter((_, n) => (n >> bit) & 1),
    condition: condition(bit),
  }));
  const facts = Array.from({ length: 3000 }, (_, n) => ({ subject: `user:${n}`, relation: "roles/viewer" }));
  for (const { status, body } of [
    await set(...mixed),
    await server.call("PUT", `/v1/projects/${"p".repeat(4000)}`, ROOT, { facts }),
  ])
    expect([status, body.error.message]).toEqual([400, expect.stringContaining("64 times the size of the request")]);
  expect(await sizeOf(db)).toBe(before);
});
