import { beforeAll, expect, test } from "vitest";
import type { Build } from "../../src/build/compile.js";
import { loadAuthorizer } from "../../src/runtime/index.js";
import { buildOf } from "../support/builds.js";
import { DRIVE } from "../support/drive.js";
import { fact, modelOf } from "../support/engines.js";

const MIB = 2 ** 20;
let build: Build;
beforeAll(async () => {
  build = await buildOf(modelOf(DRIVE));
});

const reader = (id: number) => fact(`user:${id}`, "reader", `folder:${id}`);
const readers = (from: number, count: number) => Array.from({ length: count }, (_, offset) => reader(from + offset));
const swappable = ({ model, wasm }: Build) => ({ model, module: () => WebAssembly.compile(wasm) });

test("at the memory limit a write is refused whole, answers go on, and removing makes room", async () => {
  const authz = await loadAuthorizer(build.model, { wasm: build.wasm, maxMemoryBytes: 8 * MIB });
  const reads = (id: number) => authz.check(`user:${id}`, "view", `folder:${id}`);
  let stored = 0;
  expect(() => {
    for (; stored < 1e6; stored += 1000)
      authz.write({ add: readers(stored, 1000), remove: stored ? [reader(stored - 1000)] : [] });
  }).toThrow(expect.objectContaining({ code: "memory-limit", message: expect.stringContaining("8 MiB") }));
  expect([reads(1), reads(stored - 1), reads(stored - 1000), reads(stored), reads(stored + 999)]).toEqual([
    true,
    true,
    true,
    false,
    false,
  ]);
  expect(authz.listResources("user:1", "view", "folder").resources).toEqual(["folder:1"]);
  expect(authz.memoryBytes).toBeLessThanOrEqual(8 * MIB);

  expect(() => authz.replace(readers(0, 100_000))).toThrow(expect.objectContaining({ code: "memory-limit" }));
  authz.write({ remove: readers(stored - 3000, 3000) });
  for (let id = stored; id < stored + 2000; id++) authz.write({ add: [reader(id)] });
  expect([reads(stored - 1), reads(stored + 1999)]).toEqual([false, true]);
});

test("after each of many traps it answers again, from the facts it had", async () => {
  const authz = await loadAuthorizer(build.model, {
    wasm: build.wasm,
    maxMemoryBytes: 4 * MIB,
    facts: readers(0, 100),
  });
  const tooLarge = { context: { text: "x".repeat(3 * MIB) } };
  for (let id = 100; id < 130; id++) {
    expect(() => authz.check("user:1", "view", "folder:1", tooLarge)).toThrow(
      expect.objectContaining({ name: "EngineError", code: "memory-limit" }),
    );
    authz.write({ add: [reader(id)] });
    expect([authz.check("user:1", "view", "folder:1"), authz.check(`user:${id}`, "view", `folder:${id}`)]).toEqual([
      true,
      true,
    ]);
  }
});

test("memory stays level while facts with new ids come and go", async () => {
  const authz = await loadAuthorizer(build.model, { wasm: build.wasm, facts: readers(100_000, 1000) });
  const churn = (from: number, to: number) => {
    for (let id = from; id < to; id++) authz.write({ add: [reader(id + 1000)], remove: [reader(id)] });
  };
  churn(100_000, 102_000);
  const warm = authz.memoryBytes;
  churn(102_000, 150_000);
  expect(authz.memoryBytes).toBe(warm);
  expect([
    authz.check("user:149999", "view", "folder:149999"),
    authz.check("user:150000", "view", "folder:150000"),
  ]).toEqual([false, true]);
});

test("a new build is swapped in under load, with no failed or mixed answer and no lost write", async () => {
  const next = await buildOf(modelOf(DRIVE.replace("view: anyOf(folder.reader,", "view: anyOf(folder.member,")));
  const authz = await loadAuthorizer(build.model, {
    wasm: build.wasm,
    facts: [fact("user:old", "reader", "folder:f"), fact("user:new", "member", "folder:f")],
  });
  const seen: string[] = [];
  let written = 0;
  const work = () => {
    authz.write({ add: [reader(written++)] });
    seen.push(
      authz
        .checkMany(["user:old", "user:new"].map((subject) => ({ subject, permission: "view", resource: "folder:f" })))
        .join(),
    );
  };
  let swapped = false;
  const swapping = authz.swap(swappable(next)).then(() => (swapped = true));
  for (work(); !swapped; work()) await new Promise(setImmediate);
  await swapping;
  expect([...new Set(seen)]).toEqual(["true,false", "false,true"]);
  for (let id = 0; id < written; id++) expect(authz.check(`user:${id}`, "reader", `folder:${id}`)).toBe(true);
});

test("a swap that would drop facts is refused and the old build goes on, unless they are reported", async () => {
  const next = swappable(await buildOf(modelOf(DRIVE.replace('"user:*", ', ""))));
  const authz = await loadAuthorizer(build.model, { wasm: build.wasm, facts: [fact("user:*", "reader", "folder:f")] });
  await expect(authz.swap(next)).rejects.toMatchObject({ name: "InputError" });
  expect(authz.check("user:ana", "view", "folder:f")).toBe(true);
  const rejected: unknown[] = [];
  await authz.swap(next, { onRejected: (problem) => rejected.push(problem) });
  expect([rejected.length, authz.check("user:ana", "view", "folder:f")]).toEqual([1, false]);
});
