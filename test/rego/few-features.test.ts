import { expect, test } from "vitest";
import { Reference } from "../../src/reference/index.js";
import { connectAuthorizer } from "../../src/runtime/index.js";
import { allEngines, fact, modelOf } from "../support/engines.js";

// The library is cut down to what a policy uses, so each of these has a library that no large policy has.
const policyOf = (declarations: string, types = "doc") =>
  modelOf(`import { allOf, anyOf, each, except, policy, principal, provided, type Request, resource, when } from "rolesmith";
const a = when(({ context }: Request<{ a: boolean }>) => context.a);
const b = when(({ context }: Request<{ b: boolean }>) => context.b);
const user = principal("user");
${declarations}
export default policy("few", { types: [user, ${types}] });`);
const onRejected = () => {};
const many = <Item>(count: number, make: (index: number) => Item) =>
  Array.from({ length: count }, (_, index) => make(index));

test("an allOf of conditions alone counts where it is the deepest term", async () => {
  const engines = await allEngines(
    policyOf(`const doc = resource("doc").roles({ viewer: user })
      .permissions((doc) => ({ read: except(doc.viewer, allOf(a, b)), peek: anyOf(doc.viewer, allOf(a, b)) }));`),
  );
  await engines.replace([fact("user:ana", "viewer", "doc:1")]);
  for (const [context, both] of [
    [{ a: true, b: true }, true],
    [{ a: true, b: false }, false],
    [{}, undefined],
  ] as const) {
    expect(await engines.check("user:ana", "read", "doc:1", { context })).toBe(both === false);
    expect(await engines.check("user:bo", "peek", "doc:1", { context })).toBe(both === true);
  }
});

test("a stray bans through a link that is a role, though all its holders need a condition", async () => {
  const { wasm, sidecar } = await allEngines(
    policyOf(`const doc = resource("doc").links({ rival: { to: [provided(user, a)], asRole: true } }).roles({ viewer: user })
      .permissions((doc) => ({ read: except(doc.viewer, doc.rival) }));`),
  );
  const viewers = ["user:ana", "user:bo"].map((user) => fact(user, "viewer", "doc:1"));
  for (const engine of [wasm, sidecar]) {
    await engine.replace([...viewers, fact("user:ana", "rival", "doc:1")], { onRejected });
    expect(await engine.check("user:ana", "read", "doc:1")).toBe(false);
    expect(await engine.listSubjects("user", "read", "doc:1")).toMatchObject({ subjects: ["user:bo"] });
  }
});

test("a custom role of another type, or of another build, does not widen a declared role of its name", async () => {
  const typeOf = (name: string, role: string, pattern: string) =>
    `const ${name} = resource("${name}").catalogue(["read", "delete"]).roles({ "${role}": { holders: user, grants: ["read"] } })
      .customRoles({ named: ["${pattern}"], holders: user });`;
  const [facts, roles] = [
    [fact("user:ana", "roles/audit", "doc:1")],
    { "roles/audit": { includedPermissions: ["delete"] } },
  ];
  const model = policyOf(typeOf("doc", "roles/audit", "custom/*") + typeOf("org", "owner", "roles/*"), "doc, org");
  const engines = await allEngines(model);
  engines.wasm.replace(facts, { roles });
  engines.reference = new Reference(model, facts, roles);
  for (const writer of [model, policyOf(typeOf("doc", "owner", "roles/*"))]) {
    await connectAuthorizer(writer, engines.url).replace(facts, { roles });
    expect(await engines.check("user:ana", "read", "doc:1")).toBe(true);
    expect((await engines.explain("user:ana", "delete", "doc:1")).allowed).toBe(false);
  }
});

test("a link that is asked for many roles does not multiply a check's work at each level", async () => {
  const { wasm } = await allEngines(
    policyOf(`const names = ${JSON.stringify(many(20, (index) => `r${index}`))};
const doc = resource("doc").links({ up: [provided("doc", a)] })
  .roles(Object.fromEntries(names.map((name, at) => [name, { holders: user, includes: names.slice(at + 1, at + 2) }])))
  .refine((doc, assigned) => each(names, (name) => anyOf(assigned(name), doc.up(name))));`),
  );
  wasm.replace(many(8, (level) => ({ ...fact(`doc:${level}`, "up", `doc:${level + 1}`), condition: { name: "a" } })));
  expect(wasm.check("user:ana", "r19", "doc:8", { context: { a: true } })).toBe(false);
  expect(wasm.memoryBytes).toBeLessThan(20e6);
});

test("strays that lead to one group share one search of it", async () => {
  const { wasm } = await allEngines(
    policyOf(
      `const group = resource("group").roles({ member: [user, "group#member"] });
const doc = resource("doc").roles({ viewer: user, banned: user }).permissions((doc) => ({ read: except(doc.viewer, doc.banned) }));`,
      "group, doc",
    ),
  );
  const groups = many(50, (index) => fact(`group:${index}#member`, "member", "group:all"));
  const docs = many(400, (index) => [
    ...["user:ana", "user:bo"].map((user) => fact(user, "viewer", `doc:${index}`)),
    fact("group:all#member", "banned", `doc:${index}`),
  ]);
  wasm.replace([...groups, ...docs.flat(), fact("user:bo", "member", "group:7")], { onRejected });
  expect(wasm.listResources("user:ana", "read", "doc").resources).toHaveLength(400);
  expect(wasm.check("user:bo", "read", "doc:1")).toBe(false);
  expect(wasm.memoryBytes).toBeLessThan(30e6);
});
