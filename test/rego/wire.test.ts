import opa from "@open-policy-agent/opa-wasm";
import { beforeAll, expect, test } from "vitest";
import { LIMITS } from "../../src/model/limits.js";
import { connectAuthorizer } from "../../src/runtime/index.js";
import { buildOf } from "../support/builds.js";
import { DRIVE } from "../support/drive.js";
import { allEngines, type Engines, fact, modelOf, sidecarFor } from "../support/engines.js";

let engines: Engines;
let stock: Awaited<ReturnType<typeof opa.loadPolicy>>;
const good = { subject: "user:ana", permission: "view", resource: "folder:f" };
const grant = fact("user:*", "reader", "folder:f");

beforeAll(async () => {
  engines = await allEngines(modelOf(DRIVE));
  stock = await opa.loadPolicy(engines.build.wasm);
});

/** The same input, to a sidecar with no client and to policy.wasm with stock opa-wasm. */
async function raw(input: unknown) {
  return [await engines.wire("check", input), stock.evaluate(input, "drive/check")[0].result];
}

test("a well-formed request is allowed, and null extras mean none", async () => {
  expect(await raw({ ...good, facts: [grant] })).toEqual([true, true]);
  expect(await raw({ ...good, facts: [grant], context: null })).toEqual([true, true]);
  expect(await raw({ ...good, facts: null })).toEqual([false, false]);
});

test.each<[string, object]>([
  ["an unknown permission", { permission: "veiw" }],
  ["a link as the permission", { permission: "parent" }],
  ["no permission", { permission: undefined }],
  ["a permission that is a list", { permission: ["view"] }],
  ["a subject with no id", { subject: "user:" }],
  ["a subject that is only a type", { subject: "user" }],
  ["a subject that is a number", { subject: 1 }],
  ["a subject of an unknown type", { subject: "robot:r" }],
  ["an id past the limit", { subject: `user:${"x".repeat(LIMITS.idLength + 1)}` }],
  ["a resource that is an object", { resource: { type: "folder", id: "f" } }],
  ["a context that is text", { context: "x" }],
  ["a misspelt key", { fact: [] }],
  ["facts that are an object", { facts: { 0: grant } }],
  ["a forbidden fact beside a good one", { facts: [grant, fact("user:*", "blocked", "folder:f")] }],
  ["a fact with a misspelt role", { facts: [grant, fact("user:ana", "bloked", "folder:f")] }],
  ["a fact with a stray key", { facts: [{ ...grant, expires: 1 }] }],
  ["a fact that is null", { facts: [grant, null] }],
  ["a fact that gives a permission", { facts: [fact("user:ana", "view", "folder:f")] }],
  ["a userset forged in a type", { facts: [grant, fact({ type: "group#member", id: "g" }, "reader", "folder:f")] }],
  ["a wildcard forged in a type", { facts: [grant, fact({ type: "user:*", id: "g" }, "reader", "folder:f")] }],
  ["a fact whose id is a number", { facts: [grant, { ...grant, subject: { type: "user", id: 1 } }] }],
])("%s is never true on the wire, and is an error in the clients", async (_, change) => {
  const input = { ...good, facts: [grant], ...change };
  expect(await raw(input)).toEqual([false, false]);
  expect(engines.reference.check(input)).toBe(false);
  expect(() => engines.wasm.checkMany([input])).toThrow(expect.objectContaining({ name: "InputError" }));
  await expect(engines.sidecar.checkMany([input])).rejects.toMatchObject({ name: "InputError" });
});

test.each([[null], [[]], ["text"], [{}]])("the input %j is false", async (input) => {
  expect(await raw(input)).toEqual([false, false]);
});

test("an id is only text: it cannot forge a wildcard or a userset", async () => {
  await engines.replace([
    fact({ type: "user", id: "*" }, "reader", "folder:star"),
    fact("group:eng#member", "reader", "folder:eng"),
    fact({ type: "user", id: "a#b" }, "reader", "folder:*"),
  ]);
  expect(await engines.check("user:*", "view", "folder:star")).toBe(true);
  expect(await engines.check("user:ana", "view", "folder:star")).toBe(false);
  expect(await engines.check("group:eng#member", "view", "folder:eng")).toBe(false);
  expect(await engines.check("user:a#b", "view", "folder:*")).toBe(true);
  expect(await engines.check("user:a#b", "view", "folder:other")).toBe(false);
});

test("opa 5264: the id 1 is text on both paths, and an id at the limit works", async () => {
  const longest = `user:${"😀".repeat(LIMITS.idLength)}`;
  await engines.replace([fact("user:1", "reader", "folder:1"), fact(longest, "reader", "folder:1")]);
  expect(await engines.check("user:1", "view", "folder:1")).toBe(true);
  expect(await engines.check("user:1.0", "view", "folder:01")).toBe(false);
  expect(await engines.check(longest, "view", "folder:1")).toBe(true);
});

test("a document from the index rule can be stored as it is, and then written to", async () => {
  const document = await engines.wire("index", {
    facts: [fact("group:g#member", "reader", "folder:f"), fact("user:ana", "member", "group:g")],
  });
  await fetch(`${engines.url}/v1/data/rolesmith/drive`, { method: "PUT", body: JSON.stringify(document) });
  expect(await engines.wire("check", good)).toBe(true);
  await engines.sidecar.write({ remove: [fact("user:ana", "member", "group:g")] });
  expect(await engines.wire("check", good)).toBe(false);
  expect(await engines.wire("index", { facts: [fact("user:ana", "raeder", "folder:f")] })).toBeUndefined();
});

test("a stored fact that a newer Model forbids grants nothing, and can still be removed", async () => {
  const newer = await buildOf(modelOf(DRIVE.replace('[user, "user:*", "group#member"]', '["group"]')));
  const { url } = await sidecarFor([newer]);
  const stale = [grant, fact("user:ana", "reader", "folder:f"), fact("group:g#member", "reader", "folder:f")];
  await connectAuthorizer(engines.build.model, url).replace([...stale, fact("user:ana", "member", "group:g")]);
  const client = connectAuthorizer(newer.model, url);
  expect(await client.check("user:ana", "view", "folder:f")).toBe(false);
  await client.write({ remove: stale });
  await expect(client.write({ remove: stale })).rejects.toMatchObject({ name: "InputError" });
});
