import { expect, onTestFinished } from "vitest";
import { startServer, type TestServer } from "../support/server.js";

const OWNER = "user:owner@example.com";
const PROJECTS = ["p0", "p1", "p2", "p3"];
const facts = PROJECTS.map((id) => ({ subject: OWNER, relation: "roles/owner", resource: `project:${id}` }));

interface Binding {
  readonly role: string;
  readonly members: readonly string[];
}

export async function serve(db: string) {
  const server = await startServer("google-iam", { db, facts });
  onTestFinished(() => server.kill());
  return server;
}

/** Every version replaces 40 members across two roles, so a half-set policy would show. */
function bindingsOf(version: number): Binding[] {
  const members = Array.from({ length: 20 }, (_, n) => `user:v${version}-${n}@example.com`).sort();
  return [
    { role: "roles/editor", members },
    { role: "roles/owner", members: [OWNER] },
    { role: "roles/viewer", members },
  ];
}

const set = (server: TestServer, project: string, version: number, etag?: string) =>
  server.call("POST", `/v1/projects/${project}:setIamPolicy`, OWNER, {
    policy: { bindings: bindingsOf(version), etag },
  });

async function get(server: TestServer, project: string) {
  const { status, body } = await server.call("POST", `/v1/projects/${project}:getIamPolicy`, OWNER, {});
  expect(status).toBe(200);
  const bindings = (body.bindings as Binding[])
    .map(({ role, members }) => ({ role, members: members.toSorted() }))
    .sort((a, b) => a.role.localeCompare(b.role));
  return { etag: body.etag as string, bindings };
}

export async function expectOneWinner(servers: readonly TestServer[]) {
  const { etag } = await get(servers[0]!, "p0");
  const replies = await Promise.all(
    Array.from({ length: 50 }, (_, version) => set(servers[version % servers.length]!, "p0", version, etag)),
  );
  expect(replies.map(({ status }) => status).sort()).toEqual([200, ...Array(49).fill(409)]);
  const winner = replies.findIndex(({ status }) => status === 200);
  for (const server of servers) {
    expect(await get(server, "p0")).toEqual({ etag: replies[winner]!.body.etag, bindings: bindingsOf(winner) });
  }
}

export async function expectToSurviveKills(db: string) {
  let server = await serve(db);
  const versions = PROJECTS.map(() => 0);
  for (const killAfter of [20, 45]) {
    const victim = server;
    let acknowledged = 0;
    let killed: Promise<void> | undefined;
    await Promise.all(
      PROJECTS.map(async (project, writer) => {
        for (;;) {
          const reply = await set(victim, project, versions[writer]! + 1).catch((failure: unknown) => {
            if (!killed) throw failure;
          });
          if (!reply) return;
          expect(reply.status).toBe(200);
          versions[writer]!++;
          if (++acknowledged >= killAfter && !versions.includes(0)) killed ??= victim.kill();
        }
      }),
    );
    await killed;
    server = await serve(db);
    for (const [writer, project] of PROJECTS.entries()) {
      // The one write that was under way may have been stored without its answer getting out.
      const last = versions[writer]!;
      expect((await get(server, project)).bindings).toBeOneOf([bindingsOf(last), bindingsOf(last + 1)]);
    }
  }
}
