import { beforeAll, expect, test } from "vitest";
import { LIMITS } from "../../src/model/limits.js";
import { DRIVE } from "../support/drive.js";
import { allEngines, type Engines, fact, modelOf } from "../support/engines.js";

let engines: Engines;
beforeAll(async () => {
  engines = await allEngines(modelOf(DRIVE));
});

const chain = (length: number, relation: string) =>
  Array.from({ length }, (_, level) => fact(`folder:${level}`, relation, `folder:${level + 1}`));

test("opa 7396: a group that holds nothing and belongs to nothing, at the end of a chain, is still reached", async () => {
  await engines.replace([
    fact("group:a#member", "reader", "folder:f"),
    fact("group:b#member", "member", "group:a"),
    fact("group:c#member", "member", "group:b"),
    fact("group:end#member", "member", "group:c"),
  ]);
  expect(await engines.check("user:ana", "view", "folder:f")).toBe(false);
  expect(
    await engines.check("user:ana", "view", "folder:f", { facts: [fact("user:ana", "member", "group:end")] }),
  ).toBe(true);
});

test("node-casbin 482, openfga 576: a grant on a folder holds two levels below", async () => {
  await engines.replace([
    fact("user:ana", "reader", "folder:0"),
    ...chain(1, "parent"),
    fact("folder:1", "folder", "doc:d"),
  ]);
  expect(await engines.check("user:ana", "view", "doc:d")).toBe(true);
  expect(await engines.check("user:bo", "view", "doc:d")).toBe(false);
});

test("spicedb 470: allOf(anyOf(reader, parent.read), member) holds three folders deep, and not past a gap", async () => {
  const members = (levels: number[]) => levels.map((level) => fact("user:ana", "member", `folder:${level}`));
  await engines.replace([fact("user:ana", "reader", "folder:0"), ...chain(3, "parent"), ...members([0, 1, 2, 3])]);
  expect(await engines.check("user:ana", "read", "folder:3")).toBe(true);
  await engines.replace([fact("user:ana", "reader", "folder:0"), ...chain(3, "parent"), ...members([0, 2, 3])]);
  expect(await engines.check("user:ana", "read", "folder:3")).toBe(false);
});

test("spicedb 1927: two folders that are each other's parent, and no grant, deny", async () => {
  await engines.replace([
    ...["parent", "twin"].flatMap((link) => [fact("folder:a", link, "folder:b"), fact("folder:b", link, "folder:a")]),
    ...["a", "b"].map((id) => fact("user:ana", "member", `folder:${id}`)),
  ]);
  for (const permission of ["view", "read", "open", "both"])
    expect(await engines.check("user:ana", permission, "folder:a")).toBe(false);
});

test("openfga 1692: everyone may view, and one user is blocked", async () => {
  await engines.replace([
    fact("user:*", "reader", "folder:0"),
    ...chain(2, "parent"),
    fact("user:eve", "blocked", "folder:1"),
  ]);
  expect(await engines.check("user:ana", "open", "folder:2")).toBe(true);
  expect(await engines.check("user:eve", "open", "folder:0")).toBe(true);
  expect(await engines.check("user:eve", "open", "folder:2")).toBe(false);
  expect(await engines.check("group:ana", "open", "folder:0")).toBe(false);
});

test("a chain of thousands of folders is followed to its end", async () => {
  await engines.replace([fact("user:ana", "reader", "folder:0"), ...chain(3000, "parent")]);
  expect(await engines.check("user:ana", "view", "folder:3000")).toBe(true);
  expect(await engines.check("user:bo", "view", "folder:3000")).toBe(false);
  expect(await engines.check("user:ana", "open", "folder:1000")).toBe(true);
});

test("a chain past the limit is an error, also under except", async () => {
  const length = LIMITS.chainDepth + 10;
  const deepest = `folder:${length}`;
  const facts = [fact("user:ana", "member", deepest), ...chain(length, "parent"), ...chain(length, "twin")];
  const tooDeep = expect.objectContaining({ name: "EngineError", code: "depth-limit" });
  engines.wasm.replace(facts);
  for (const name of ["view", "unless_both"])
    expect(() => engines.wasm.check("user:ana", name, deepest)).toThrow(tooDeep);
  await engines.sidecar.replace(facts);
  await expect(engines.sidecar.check("user:ana", "view", deepest)).rejects.toEqual(tooDeep);
});

test("two recursive terms in one allOf hold a thousand levels deep, also under except", async () => {
  const deepest = "folder:1000";
  const facts = [fact("user:ana", "member", deepest), ...chain(1000, "parent"), ...chain(1000, "twin")];
  engines.wasm.replace([fact("user:ana", "reader", "folder:0"), ...facts]);
  const answers = () => ["both", "unless_both"].map((name) => engines.wasm.check("user:ana", name, deepest));
  expect(answers()).toEqual([true, false]);
  engines.wasm.write({ remove: [fact("folder:500", "twin", "folder:501")] });
  expect(answers()).toEqual([false, true]);
});
