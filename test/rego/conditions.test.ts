import { beforeAll, expect, test } from "vitest";
import { planTable } from "../../src/testing/golden/plan.js";
import { errorsOf } from "../support/diagnostics.js";
import { allEngines, type Engines, fact, modelOf } from "../support/engines.js";

const IMPORTS = `import { allOf, anyOf, except, instant, policy, principal, provided, resource, when } from "rolesmith";
import type { Instant, Params, Request } from "rolesmith";`;

const SOURCE = `${IMPORTS}
const a = when(({ context }: Request<{ a: number }>) => context.a > 5);
const b = when(({ context }: Request<{ b: boolean }>) => context.b);
const isAuthor = when(({ subject, resource, context }: Request<{ authors: Record<string, string> }>) => context.authors[resource] === subject);
type Expiring = Request<{ now: Instant }, { until: Instant }>;
const isEarly = ({ context, values }: Expiring) => instant(context.now) < instant(values.until);
const expires = when((request: Expiring) => isEarly(request));
const within = when("within-limit", ({ params }: Params<{ used: number; limit: number }>) => params.used <= params.limit);

const user = principal("user");
const group = resource("group").roles({ member: [user, provided("group#member", expires)] });
const doc = resource("doc")
  .links({ parent: provided("doc", expires) })
  .roles({
    viewer: [user, provided(user, expires), provided(user, within), "group#member"],
    guest: provided("user:*", expires),
    banned: provided(user, expires),
  })
  .permissions((doc) => ({
    any: anyOf(a, b),
    all: allOf(a, b),
    but: except(a, b),
    twice: except(doc.viewer, except(a, b)),
    edit: allOf(doc.viewer, isAuthor),
    read: except(anyOf(doc.viewer, doc.guest, doc.parent("read")), doc.banned),
  }));
export default policy("conditional", { types: [user, group, doc] });`;

let engines: Engines;
beforeAll(async () => {
  engines = await allEngines(modelOf(SOURCE));
});

const until = (year: number) => ({ name: "expires", values: { until: `${year}-01-01T00:00:00Z` } });
const at = (year: number) => ({ context: { now: `${year}-06-01T00:00:00Z` } });
const viewer = fact("user:ana", "viewer", "doc:d");
const ask = (permission: string, extras?: object, resource = "doc:d") =>
  engines.check("user:ana", permission, resource, extras);

test("anyOf, allOf and except follow Kleene's three-valued logic, and unknown never allows", async () => {
  await engines.replace([viewer]);
  // Rego alone would call "9" > 5 true, and the absence of b false.
  const [as, bs] = [
    [
      [1, 0],
      [undefined, 0.5],
      ["9", 0.5],
      [null, 0.5],
      [9, 1],
    ],
    [
      [false, 0],
      [undefined, 0.5],
      [0, 0.5],
      [true, 1],
    ],
  ] as const;
  for (const [a, left] of as) {
    for (const [b, right] of bs) {
      const answers = await Promise.all(
        ["any", "all", "but", "twice"].map((permission) => ask(permission, { context: { a, b } })),
      );
      const truths = [
        Math.max(left, right),
        Math.min(left, right),
        Math.min(left, 1 - right),
        1 - Math.min(left, 1 - right),
      ];
      expect(answers, `a=${a} b=${b}`).toEqual(truths.map((truth) => truth === 1));
    }
  }
});

test("a condition sees the subject and resource that were asked about", async () => {
  await engines.replace([viewer]);
  expect(await ask("edit", { context: { authors: { "doc:d": "user:ana" } } })).toBe(true);
  expect(await ask("edit", { context: { authors: { "doc:d": "user:bo" } } })).toBe(false);
});

test("a grant, a userset and a link can each expire", async () => {
  await engines.replace([
    { ...fact("user:*", "guest", "doc:top"), condition: until(2040) },
    { ...fact("doc:top", "parent", "doc:d"), condition: until(2030) },
    fact("group:outer#member", "viewer", "doc:e"),
    { ...fact("group:inner#member", "member", "group:outer"), condition: until(2030) },
    fact("user:ana", "member", "group:inner"),
  ]);
  for (const resource of ["doc:d", "doc:e"]) {
    expect([
      await ask("read", at(2029), resource),
      await ask("read", at(2031), resource),
      await ask("read", undefined, resource),
    ]).toEqual([true, false, false]);
  }
  expect([await ask("read", at(2031), "doc:top"), await ask("read", at(2041), "doc:top")]).toEqual([true, false]);
});

test("a ban whose condition is unknown still bans, stored or brought", async () => {
  const ban = { ...fact("user:ana", "banned", "doc:d"), condition: until(2030) };
  for (const [stored, facts] of [
    [[viewer, ban], []],
    [[viewer], [ban]],
  ]) {
    await engines.replace(stored!);
    const contexts = [at(2031).context, at(2029).context, {}, { now: 5 }, { now: "soon" }];
    expect(await Promise.all(contexts.map((context) => ask("read", { context, facts })))).toEqual([
      true,
      false,
      false,
      false,
      false,
    ]);
  }
});

test("spicedb 2026: two conditional grants, of which one fails, allow", async () => {
  await engines.replace([
    { ...viewer, condition: until(2020) },
    { ...viewer, condition: until(2040) },
    { ...viewer, condition: { name: "within-limit" } },
  ]);
  expect(await ask("viewer", at(2030))).toBe(true);
});

test("a fact's values win over the context for params", async () => {
  await engines.replace([{ ...viewer, condition: { name: "within-limit", values: { limit: 3 } } }]);
  expect(await ask("viewer", { context: { used: 3 } })).toBe(true);
  expect(await ask("viewer", { context: { used: 4, limit: 100 } })).toBe(false);
});

test.each(["wasm", "sidecar"] as const)(
  "%s: a removal takes one condition if it names it, and all if it does not",
  async (path) => {
    const grants = [2030, 2040, 2050].map((year) => ({ ...viewer, condition: until(year) }));
    await engines.replace(grants);
    await engines[path].write({ remove: [grants[2]!] });
    expect([
      await engines[path].check("user:ana", "viewer", "doc:d", at(2035)),
      await engines[path].check("user:ana", "viewer", "doc:d", at(2045)),
    ]).toEqual([true, false]);
    await engines[path].write({ remove: [viewer] });
    expect(await engines[path].check("user:ana", "viewer", "doc:d", at(2020))).toBe(false);
  },
);

test.each([
  [
    { ...viewer, condition: { name: "expires", values: { until: "tomorrow" } } },
    /condition\.values\.until: Expected an instant/,
  ],
  [{ ...viewer, condition: { name: "expires", values: { untill: "2030-01-01T00:00:00Z" } } }, /Did you mean "until"/],
  [{ ...viewer, condition: { name: "expire" } }, /Did you mean "expires"/],
  [fact("user:*", "guest", "doc:d"), /must carry the condition "expires"/],
])("a fact with a wrong condition is refused: %j", async (wrong, message) => {
  expect(() => engines.wasm.write({ add: [wrong] })).toThrow(message);
  expect(
    await engines.wire("check", {
      subject: "user:ana",
      permission: "viewer",
      resource: "doc:d",
      facts: [viewer, wrong],
    }),
  ).toBe(false);
});

test("assert says which field of the context was wrong", async () => {
  const message = /context\.a: Expected a number, but got the text "9"\. So the condition a is unknown/;
  expect(() => engines.wasm.assert("user:ana", "all", "doc:d", { context: { a: "9", b: true } })).toThrow(message);
  await expect(engines.sidecar.assert("user:ana", "all", "doc:d", { context: { a: "9", b: true } })).rejects.toThrow(
    message,
  );
});

test("a condition that needs a fact's values cannot stand in a permission", () => {
  expect(errorsOf(SOURCE.replace("anyOf(a, b)", "anyOf(a, expires)"))).toMatchObject([{ code: "bad-condition" }]);
});

test("the role table leaves out roles that only a conditional fact can give", () => {
  const { rows } = planTable(engines.build.model);
  expect(() => engines.wasm.replace(rows.flatMap(({ facts }) => facts))).not.toThrow();
  expect(rows.map(({ role }) => role.name)).toEqual(["viewer", "member"]);
});
