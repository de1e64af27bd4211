import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { diffModels } from "../../src/analysis/diff/index.js";
import { impactOn } from "../../src/analysis/diff/impact.js";
import { diffLines } from "../../src/cli/print/diff.js";
import { fact, modelOf } from "../support/engines.js";

function version(permissions: string, { limit = 5, holders = "user", rule = "n > 1" } = {}) {
  return modelOf(`import { allOf, anyOf, except, policy, principal, type Request, resource, rule, when } from "rolesmith";
const user = principal("user");
const small = when(({ context }: Request<{ size: number }>) => context.size <= ${limit});
const folder = resource("folder").links({ parent: "folder" }).roles({ a: [${holders}], b: user, c: user })
  .permissions((f) => ({ either: anyOf(f.a, f.b), ${permissions} }));
export default policy("p", { types: [user, folder], rules: { big: rule(({ n }: { n: number }) => ${rule}) } });`);
}

const statuses = (...[before, after]: ReturnType<typeof version>[]) =>
  Object.fromEntries(
    diffModels(before!, after!).flatMap(({ name, status }) => (status === "same" ? [] : [[name, status]])),
  );

test("refactorings are the same, and each real change has its direction", () => {
  const pairs = {
    distributed: ["allOf(f.a, anyOf(f.b, f.c))", "anyOf(allOf(f.a, f.b), allOf(f.c, f.a))"],
    split: ['f.parent("either")', "anyOf(f.parent.b, f.parent.a)"],
    unrolled: ['anyOf(f.a, f.parent("unrolled"))', 'anyOf(f.a, f.parent.a, f.parent("unrolled"))'],
    morgan: ["except(f.a, f.b, f.c)", "except(except(f.a, f.c), f.b)"],
    deep: ["anyOf(f.a, f.parent.a)", 'anyOf(f.a, f.parent("deep"))'],
    guarded: ["f.a", "allOf(f.a, small)"],
    swapped: ["f.a", "f.b"],
    unknown: ["f.a", "anyOf(allOf(f.a, small), except(f.a, small))"],
  };
  const side = (which: number) =>
    version(
      Object.entries(pairs)
        .map(([name, terms]) => `${name}: ${terms[which]}`)
        .join(),
    );
  const [before, after] = [side(0), side(1)];
  expect(statuses(before, after)).toEqual({
    "folder.deep": "wider",
    "folder.guarded": "narrower",
    "folder.swapped": "both",
    "folder.unknown": "narrower",
  });
  expect(diffModels(before, after).find(({ name }) => name === "folder.deep")).toMatchObject({
    mayBeNarrower: false,
    examples: [
      {
        facts: [
          fact("folder:2", "parent", "folder:1"),
          fact("folder:3", "parent", "folder:2"),
          fact("user:someone", "a", "folder:3"),
        ],
      },
    ],
  });
});

test("changed code gets an example where there is one, and is otherwise not proved", () => {
  const guarded = "ok: allOf(f.a, small)";
  const before = version(guarded);
  const looser = diffModels(before, version(guarded, { limit: 6, rule: "n >= 1" })).filter(
    ({ status }) => status !== "same",
  );
  expect(looser).toMatchObject([
    { name: "folder.ok", status: "wider", examples: [{ check: { context: { size: 6 } } }] },
    { name: "big", status: "wider", examples: [{ input: { n: 1 }, before: false, after: true }] },
  ]);
  expect(statuses(before, version(guarded, { rule: "!(n <= 1)" }))).toEqual({ big: "unproved" });
});

test("a ban that is dropped gets an example, though a condition on names could also allow", () => {
  const self = "when(({ subject, resource }: Request) => resource.slice(7) === subject.slice(5))";
  const [before, after] = [`except(anyOf(${self}, f.a), f.b)`, `anyOf(${self}, f.a)`].map((ok) => version(`ok: ${ok}`));
  expect(statuses(before!, after!)).toEqual({ "folder.ok": "wider" });
});

test("real facts show who gains and loses, and which no longer fit", async () => {
  const [before, after] = [version("ok: f.a", { holders: 'user, "user:*"' }), version("ok: anyOf(f.a, f.c)")];
  const facts = [fact("user:*", "a", "folder:open"), fact("user:cy", "c", "folder:x")];
  const { gained, lost, rejected } = await impactOn(
    { facts, roles: {}, warnings: [] },
    before,
    after,
    diffModels(before, after),
  );
  expect(gained).toEqual([{ subject: "user:cy", permission: "ok", resource: "folder:x" }]);
  expect(lost.map(({ subject, permission }) => `${subject} ${permission}`)).toEqual([
    "user:* a",
    "user:* either",
    "user:* ok",
  ]);
  expect(rejected).toMatchObject([{ fact: facts[0] }]);
});

test("real facts also show where a gain rests on a condition", async () => {
  const [before, after] = [version("ok: f.a"), version("ok: anyOf(f.a, allOf(f.c, small))")];
  const facts = [fact("user:cy", "c", "folder:x"), fact("user:al", "a", "folder:y")];
  const impact = await impactOn({ facts, roles: {}, warnings: [] }, before, after, diffModels(before, after));
  expect(impact).toMatchObject({
    gained: [],
    uncounted: [{ permission: "ok", resource: "folder:x", conditions: ["small"] }],
  });
  expect(diffLines([], impact, false)).toContain("  ok on folder:x depends on small");
});

test("a change to who may set roles is never the same", () => {
  const before = JSON.parse(readFileSync("generated/meshagent/model.json", "utf8"));
  const after = structuredClone(before);
  after.types.find(({ name }) => name === "room").iam.set = "can_use";
  expect(statuses(before, after)).toEqual({ "room.iam()": "unproved" });
});

test("a link target that is dropped under an except is narrower, since its stored links then ban everyone", () => {
  const to = (targets: string) =>
    modelOf(`import { except, policy, principal, resource } from "rolesmith";
const user = principal("user");
const org = resource("org").roles({ member: user });
const folder = resource("folder").roles({ banned: user });
const doc = resource("doc").links({ parent: [${targets}] }).roles({ viewer: user })
  .permissions((doc) => ({ read: except(doc.viewer, doc.parent.banned) }));
export default policy("p", { types: [user, org, folder, doc] });`);
  const statusOf = (before: string, after: string) =>
    diffModels(to(before), to(after)).find(({ name }) => name === "doc.read")!.status;
  expect([statusOf("folder, org", "folder"), statusOf("folder", "folder, org")]).toEqual(["narrower", "wider"]);
});
