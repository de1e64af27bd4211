import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import type { Model } from "../../src/model/model.js";
import { QUIET } from "../../src/model/progress.js";
import { type Engine, ENGINE_NAMES } from "../../src/testing/engine.js";
import { referenceEngine, withEngines } from "../../src/testing/engines.js";
import { readGolden } from "../../src/testing/golden/file.js";
import { planTable } from "../../src/testing/golden/plan.js";
import { runGolden } from "../../src/testing/golden/run.js";
import { predictTable } from "../../src/testing/golden/sample.js";
import { askTable } from "../../src/testing/golden/table.js";
import { randomModel } from "../support/random-model.js";
import { Random } from "../support/random.js";
import {
  allOf,
  anyOf,
  documents,
  folderWith,
  held,
  link,
  modelOf,
  permission,
  role,
  through,
  user,
} from "./support.js";

async function expectTable(model: Model, lines: string[]): Promise<void> {
  await withEngines(model, ENGINE_NAMES, async (engines) => {
    for (const engine of engines) expect((await askTable(planTable(model), engine)).flat(), engine.name).toEqual(lines);
  });
}

describe("the table", () => {
  test("follows links, also recursive ones, and names what no single role gives", async () => {
    const model = modelOf({
      org: [role("boss")],
      folder: [
        link("org", "org"),
        link("parent", "folder"),
        role("owner"),
        permission("open", anyOf(held("owner"), through("parent", "open"), through("org", "boss"))),
        permission("sell", allOf(held("owner"), through("org", "boss"))),
      ],
    });
    await expectTable(model, [
      "folder#owner -> folder#open",
      "folder#owner -> folder#owner",
      "folder#owner -> folder#open via parent",
      "org#boss -> org#boss",
      "org#boss -> folder#open via org",
      "org#boss -> folder#open via parent > folder#org",
      "(no single role) -> folder#sell",
    ]);
  });

  test("has rows for roles that only usersets or everyone may hold, and quotes odd names", async () => {
    const model = modelOf({
      doc: [
        role("a -> b", [{ type: "user", everyone: true }]),
        role("__proto__", [{ type: "team", relation: "trusted" }]),
        role("implied", []),
        role("staff", [{ type: "team", relation: "member" }], ["implied"]),
      ],
      team: [
        role("member", [{ type: "team", relation: "member" }, user]),
        role("vetted"),
        permission("trusted", allOf(held("member"), held("vetted"), held("member"))),
      ],
      void: [role("loop", [{ type: "void", relation: "loop" }])],
    });
    await expectTable(model, [
      "doc#__proto__ -> doc#__proto__",
      'doc#"a -> b" -> doc#"a -> b"',
      "doc#staff -> doc#implied",
      "doc#staff -> doc#staff",
      "team#member -> team#member",
      "team#vetted -> team#vetted",
      "(no single role) -> team#trusted",
      "(no single role) -> void#loop",
    ]);
  });

  test("does not depend on the order of declarations", () => {
    const types = documents.types.map((type) => ({ ...type, relations: type.relations.toReversed() })).toReversed();
    expect(planTable({ ...documents, types })).toEqual(planTable(documents));
  });

  test.each([1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12])(
    "is the same worked out as asked, on random Model %i",
    async (seed) => {
      const model = randomModel(new Random(seed), "random");
      const plan = planTable(model);
      expect(predictTable(model, plan, QUIET).table).toEqual(await askTable(plan, referenceEngine(model)));
    },
  );

  test("asks a wide row in bounded batches", async () => {
    const keys = Array.from({ length: 1200 }, (_, index) => permission(`key${index}`, held("owner")));
    const model = modelOf({ doc: [role("owner"), ...keys] });
    const reference = referenceEngine(model);
    const sizes: number[] = [];
    const checkMany: Engine["checkMany"] = (requests) => {
      sizes.push(requests.length);
      return reference.checkMany(requests);
    };
    const [row] = await askTable(planTable(model), { ...reference, checkMany });
    expect(new Set(row).size).toBe(1201);
    expect(sizes).toEqual([500, 500, 201]);
  });
});

describe("the golden file", () => {
  const newPath = (): string => join(folderWith(), "roles.golden.txt");
  const reference = referenceEngine(documents);
  const changed = modelOf({
    doc: [role("editor"), role("viewer"), permission("edit", anyOf(held("editor"), held("viewer")))],
  });

  test("may be missing, is written on update, and then names each cell that changes", async () => {
    const path = newPath();
    const compare = (model: Model) => runGolden(model, { path, expected: readGolden(path) }, [referenceEngine(model)]);
    expect(await compare(documents)).toMatchObject({ status: "missing", passed: true });
    expect(existsSync(path)).toBe(false);
    expect(await runGolden(documents, { path, update: true }, [reference])).toMatchObject({ status: "updated" });
    expect(await compare(documents)).toMatchObject({ status: "matched", passed: true });
    const written = readFileSync(path, "utf8");
    expect(await compare(changed)).toMatchObject({
      status: "differs",
      passed: false,
      differences: [
        { cell: "doc#editor -> doc#viewer", expected: true, actual: { reference: false } },
        { cell: "doc#viewer -> doc#edit", expected: false, actual: { reference: true } },
      ],
    });
    expect(readFileSync(path, "utf8")).toBe(written);
  });

  test.each<[string, Engine]>([
    ["engines-disagree", referenceEngine(changed)],
    ["engine-failed", { ...reference, checkMany: () => Promise.reject(new Error("down")) }],
    ["engine-failed", { ...reference, checkMany: () => [] }],
  ])("is not written after %s", async (status, other) => {
    const path = newPath();
    const result = await runGolden(documents, { path, update: true }, [reference, { ...other, name: "wasm" }]);
    expect(result).toMatchObject({ status, passed: false });
    expect(existsSync(path)).toBe(false);
  });

  test("of a large table has digests, which notice one changed grant, and a wrong engine fails the sample", async () => {
    const keys = Array.from({ length: 700 }, (_, index) => `${"long-".repeat(20)}${index}`);
    const roles = Array.from({ length: 150 }, (_, index) => `role${index}`);
    const granting = (key: number) => roles.filter((_, position) => (key + position) % 3 > 0);
    const large = (extra: string[]) =>
      modelOf({
        doc: [
          ...roles.map((name) => role(name)),
          ...keys.map((key, at) =>
            permission(key, anyOf(...[...granting(at), ...(at === 600 ? extra : [])].map(held))),
          ),
        ],
      });
    const [model, wider, path] = [large([]), large(["role0"]), newPath()];
    const written = await runGolden(model, { path, update: true }, [referenceEngine(model)]);
    expect(written).toMatchObject({ status: "updated", abridged: true, sampled: { cells: 150 * 850 } });
    const expected = readGolden(path);
    const { status, differences } = await runGolden(wider, { path, expected }, [referenceEngine(wider)]);
    expect([status, differences.map(({ cell }) => /doc#role\d+/.exec(cell)?.[0])]).toEqual([
      "differs",
      ["doc#role0", "doc#role0"],
    ]);
    const lenient = { ...referenceEngine(model), checkMany: (checks: unknown[]) => checks.map(() => true) };
    expect(await runGolden(model, { path }, [lenient])).toMatchObject({ status: "engine-failed" });
  });

  test("may have Windows line ends, but not another format", () => {
    const folder = folderWith({
      windows: "# note\r\nformat 1\r\n\r\na -> b\r\n",
      newer: "# note\nformat 4\n",
      empty: "",
    });
    expect(readGolden(join(folder, "windows"))).toEqual({ table: ["a -> b"] });
    expect(() => readGolden(join(folder, "newer"))).toThrow(/newer:2:1: .*"format 1"/);
    expect(() => readGolden(join(folder, "empty"))).toThrow(/empty:1:1: .*"format 1"/);
  });
});
