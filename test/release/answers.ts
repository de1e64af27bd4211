import { expect } from "vitest";
import type { Authorizer, RemoteAuthorizer } from "../../src/runtime/index.js";
import { fact } from "../support/engines.js";

type Client = Authorizer | RemoteAuthorizer;

const at = (time: string) => ({ request: { time } });

const CHECKS: [subject: string, permission: string, resource: string, allowed: boolean, context?: object][] = [
  ["user:ivo", "member", "team:staff", true],
  ["user:ana", "member", "team:interns", false],
  ["user:kim", "visitor", "shelf:main", true],
  ["user:kim", "shelves.manage", "shelf:annex", true],
  ["user:kim", "shelves.lend", "shelf:annex", false],
  ["user:lea", "shelves.lend", "shelf:annex", true],
  ["user:lea", "shelves.browse", "shelf:annex", false],
  ["user:cel", "shelves.browse", "shelf:annex", true, at("2099-12-31T23:59:59Z")],
  ["user:cel", "shelves.browse", "shelf:annex", false, at("2100-01-01T00:00:00Z")],
  // CEL reads the name of the resource that is asked about, which here is no shelf.
  ["user:cel", "read", "book:atlas", false, at("2099-12-31T23:59:59Z")],
  ["user:ana", "read", "book:atlas", true],
  ["user:ivo", "shelves.browse", "shelf:annex", true],
  ["user:ivo", "read", "book:atlas", false],
  ["user:zoë#1", "read", "book:atlas", true],
  ["user:zoë", "read", "book:atlas", false],
  ["user:max", "read", "book:atlas", false],
  ["user:tim", "read", "book:atlas", true, { time: "2029-12-31T23:59:59Z" }],
  ["user:tim", "read", "book:atlas", false, { time: "2030-01-01T00:00:00Z" }],
  ["user:tim", "read", "book:atlas", false],
  ["user:rae", "read", "book:atlas", true, { round: 2 }],
  ["user:rae", "read", "book:atlas", false, { round: 3 }],
  ["user:rae", "read", "book:atlas", false, { round: "1" }],
  ["user:ada", "print", "book:atlas", true, { ip: "10.1.2.3" }],
  ["user:ada", "print", "book:atlas", false, { ip: "11.1.2.3" }],
  ["user:ana", "print", "book:atlas", false, { ip: "10.1.2.3" }],
  ["user:anyone", "read", "book:flyer", true],
  ["user:eve", "read", "book:flyer", false],
];

/** What the library policy means for the facts of facts.yaml, asked by every method. */
export async function expectFrozenAnswers(client: Client) {
  await expectChecks(client);
  await expectLists(client);
  await expectExplanations(client);
  await expectRules(client);
}

async function expectChecks(client: Client) {
  const requests = CHECKS.map(([subject, permission, resource, , context]) => ({
    subject,
    permission,
    resource,
    ...(context && { context }),
  }));
  for (const [position, { subject, permission, resource, ...extras }] of requests.entries()) {
    const row = CHECKS[position]!;
    expect(await client.check(subject, permission, resource, extras), JSON.stringify(row)).toBe(row[3]);
  }
  expect(await client.checkMany(requests)).toEqual(CHECKS.map(([, , , allowed]) => allowed));
  const facts = [fact("user:new", "member", "team:staff")];
  expect(await client.check("user:new", "read", "book:atlas", { facts })).toBe(true);
  await expect(async () => client.assert("user:eve", "read", "book:flyer")).rejects.toMatchObject({ code: "denied" });
}

async function expectLists(client: Client) {
  const first = await client.listResources("user:ana", "read", "book", { limit: 1 });
  expect(first).toMatchObject({ resources: ["book:atlas"], next: "book:atlas", open: false });
  expect(await client.listResources("user:ana", "read", "book", { after: first.next })).toMatchObject({
    resources: ["book:flyer"],
    next: null,
  });
  const context = { time: "2029-01-01T00:00:00Z", round: 3 };
  expect(await client.listSubjects("user", "read", "book:atlas", { context })).toMatchObject({
    everyone: false,
    subjects: ["user:ada", "user:ana", "user:kim", "user:tim", "user:zoë#1"],
  });
  expect(await client.listSubjects("user", "read", "book:flyer")).toMatchObject({
    everyone: true,
    except: ["user:eve"],
  });
  expect(await client.listPermissions("user:ada", "book:atlas")).toMatchObject({
    permissions: ["read"],
    roles: ["author", "reader"],
  });
}

async function expectExplanations(client: Client) {
  const allow = await client.explain("user:ana", "read", "book:atlas");
  expect(allow.allowed).toBe(true);
  expect(new Set(allow.facts)).toEqual(
    new Set([
      fact("user:ana", "member", "team:staff"),
      fact("team:staff#member", "visitor", "shelf:main"),
      fact("shelf:main", "parent", "shelf:annex"),
      fact("shelf:annex", "shelf", "book:atlas"),
    ]),
  );
  const deny = await client.explain("user:eve", "read", "book:flyer");
  expect(deny.allowed).toBe(false);
  expect(deny.facts).toContainEqual(fact("user:eve", "barred", "book:flyer"));
}

async function expectRules({ rules }: Client) {
  for (const [role, action, resource, allowed] of [
    ["clerk", "fine:waive", "branch:east", true],
    ["clerk", "fine:waive", "branch:central", false],
    ["closer", "loan:close", "branch:east", true],
    ["closer", "loan:open", "branch:east", false],
    ["temp", "loan:open", "branch:east", false],
  ]) {
    expect(await rules.allows!({ roles: [role], action, resource }), `${role} ${action} ${resource}`).toBe(allowed);
  }
  const notes = ["done:called", "torn"];
  expect(await rules.fine!({ kind: "map", daysLate: 3, notes })).toEqual({ cents: 75, open: ["torn"] });
  expect(await rules.fine!({ kind: "globe", daysLate: 11 })).toEqual({ cents: 500, open: [] });
  await expect(async () => rules.fine!({ kind: "map", daysLate: "3" })).rejects.toMatchObject({ code: "bad-input" });
}

/** It touches what is stored already: a userset, a ban, conditional grants and a custom role. */
export const CHANGE = {
  remove: [
    fact("team:interns#member", "barred", "book:atlas"),
    fact("user:tim", "reader", "book:atlas"),
    fact("user:cel", "visitor", "shelf:annex"),
  ],
  add: [
    fact("user:ana", "barred", "book:atlas"),
    { ...fact("user:new", "reviewer", "book:atlas"), condition: { name: "condition_2", values: { last: 5 } } },
  ],
  roles: { "custom/lender": { includedPermissions: ["shelves.browse"] }, closer: null },
};

export async function expectChangedAnswers(client: Client) {
  const context = { time: "2029-01-01T00:00:00Z", round: 2 };
  expect(await client.listSubjects("user", "read", "book:atlas", { context })).toMatchObject({
    subjects: ["user:ada", "user:ivo", "user:kim", "user:lea", "user:new", "user:rae", "user:zoë#1"],
  });
  expect((await client.listResources("user:tim", "read", "book", { context })).resources).toEqual(["book:flyer"]);
  expect(await client.check("user:cel", "visitor", "shelf:annex", { context: at(context.time) })).toBe(false);
  expect(await client.check("user:lea", "shelves.lend", "shelf:annex")).toBe(false);
  expect(await client.rules.allows!({ roles: ["closer"], action: "loan:close", resource: "branch:east" })).toBe(false);
}
