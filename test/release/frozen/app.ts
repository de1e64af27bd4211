import { follow } from "rolesmith/follow";
import { AccessDeniedError, type Explanation, type ResourceList, type SubjectList } from "rolesmith/runtime";
import { type Authorizer, connect, type Fact, load, policy, type RemoteAuthorizer } from "./client/index.js";

const loan: Fact = {
  subject: "user:tim",
  relation: "reader",
  resource: "book:atlas",
  condition: { name: "expires", values: { until: "2030-01-01T00:00:00Z" } },
};
const local: Authorizer = await load({ facts: [loan], onRejected: ({ message }) => message, onDecision: () => {} });
const remote: RemoteAuthorizer = connect("http://127.0.0.1:8181", { timeoutMs: 100, storedFacts: false });

export const allowed: boolean = local.check("user:ada", "print", "book:atlas", { context: { ip: "10.0.0.1" } });
export const many: boolean[] = await remote.checkMany([{ subject: "user:a", permission: "read", resource: "book:b" }]);
export const books: ResourceList = local.listResources("user:ada", "read", "book", { limit: 5 });
export const readers: SubjectList = await remote.listSubjects("user", "read", "book:atlas");
export const held: readonly string[] = local.listPermissions("user:ada", "book:atlas").permissions;
export const why: Explanation = local.explain("user:ada", "read", "book:atlas");
export const cents: number = local.rules.fine({ kind: "map", daysLate: 1 }).cents;
export const swapped: Authorizer = await local.swap(policy);
export const revision: number = (await follow(local, "http://127.0.0.1:8080", { token: "t" })).revision;
export const isDenied = (thrown: unknown): boolean => thrown instanceof AccessDeniedError && thrown.code === "denied";

// An app's own stand-ins for these answers.
export const noBooks: ResourceList = { resources: [], next: null, open: false };
export const noReaders: SubjectList = { everyone: false, subjects: [], next: null, open: false };

await remote.write({ remove: [loan], roles: { "custom/lender": { includedPermissions: ["shelves.lend"] }, old: null } });

// @ts-expect-error A shelf has no such permission.
local.check("user:ada", "print", "shelf:main");
// @ts-expect-error A team cannot be an author.
local.write({ add: [{ subject: "team:staff#member", relation: "author", resource: "book:atlas" }] });
// @ts-expect-error The days are missing.
local.rules.fine({ kind: "map" });
