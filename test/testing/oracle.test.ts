import { join } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { suiteLines, summaryLine } from "../../src/cli/print/suite.js";
import { paletteFor } from "../../src/cli/print/terminal.js";
import { loadPolicy } from "../../src/loader/index.js";
import { Catalog } from "../../src/model/catalog.js";
import type { Model } from "../../src/model/model.js";
import { referenceEngine } from "../../src/testing/engines.js";
import { type Call, type CallingEngine, inputOf, type Reply } from "../../src/testing/oracle/call.js";
import { caseCalls } from "../../src/testing/oracle/case-calls.js";
import { type OracleResult, runOracle } from "../../src/testing/oracle/run.js";
import { readSuite, runSuite, type SuiteResult } from "../../src/testing/suite.js";
import { describePolicy } from "../../src/testing/vitest.js";
import { folderWith } from "../support/engines.js";

const POLICY = `import { allOf, allow, anyOf, except, policy, principal, provided, required, resource, rule, statements, when } from "rolesmith";
import type { Integer, Params, Request, StatementRequest } from "rolesmith";
const abroad = when(({ context }: Request<{ country: string }>) => context.country !== "se");
const inArchive = when(({ on, resource }: Request) => on === "folder:archive" && on !== resource);
const under = when(({ context, values }: Request<{ size: Integer }, { most: Integer }>) => context.size <= values.most + 40);
const tiered = when(({ params }: Params<{ tier: string; seats?: Integer }>) => params.tier === "gold" || required(params.seats) > 70);
const user = principal("user");
const team = resource("team").roles({ member: provided(user, tiered) });
const folder = resource("folder").roles({ owner: user }).permissions((it) => ({ frozen: allOf(it.owner, inArchive) }));
const doc = resource("doc")
  .links({ folder })
  .roles({ viewer: [provided("user:*", under), provided("team#member", under)] })
  .permissions((doc) => ({ read: except(doc.viewer, abroad), look: anyOf(doc.folder.frozen) }));
const access = statements({ roles: { admin: [allow("*", "*")] } });
const GRADES: Record<string, boolean> = { a: true };
const isSenior = (who: { id: string; rank?: Integer }) => who.rank === 55;
export default policy("sample", {
  types: [user, team, folder, doc],
  statements: access,
  rules: {
    senior: rule((who: { id: string }) => isSenior(who)),
    tagged: rule(({ tags }: { tags: string[]; note?: string }) => tags.filter((tag) => tag === "urgent").length),
    product: rule(({ a, b }: { a: Integer; b: Integer }) => a * b > 0),
    graded: rule(({ grade }: { grade: string }) => GRADES[grade] !== undefined),
    allows: rule((request: StatementRequest) => access.allows(request)),
  },
});`;

const CASES = `facts:
  - { subject: "team:t#member", relation: viewer, resource: "doc:1", condition: { name: under, values: { most: 900 } } }
  - { subject: "user:*", relation: viewer, resource: "doc:2", condition: { name: under, values: { most: 800 } } }
  - { subject: "user:ana", relation: member, resource: "team:t", condition: { name: tiered, values: { tier: gold } } }
  - { subject: "user:bo", relation: member, resource: "team:t", condition: { name: tiered, values: { tier: tin } } }
  - { subject: "folder:archive", relation: folder, resource: "doc:1" }
roles:
  auditor: { statements: [{ effect: allow, actions: [get], resources: ["*"] }] }
cases:
  - { check: { subject: "user:ana", permission: read, resource: "doc:1", context: { country: se, size: 1 } }, expect: true }
  - { check: { subject: "user:ana", permission: look, resource: "doc:1" }, expect: false }
  - { list_resources: { subject: "user:cy", permission: viewer, type: doc, context: { size: 2 } }, expect: ["doc:2"] }
  - { rule: allows, input: { roles: [auditor], action: get, resource: x }, expect: true }
  - { rule: graded, input: { grade: constructor }, expect: false }
`;

const folder = folderWith({ "policy.ts": POLICY, "a.cases.yaml": CASES });
const policy = loadPolicy(folder);
const suite = readSuite(policy);
const style = { palette: paletteFor({}), verbose: false };

const named = ({ functions }: OracleResult, name: string) => functions.find((one) => one.name === name)!;
const onAll = (reply: unknown) => ({ wasm: reply, sidecar: reply, reference: reply });

/** The reference, with something done to each of its replies. */
function tampered(change: (reply: Reply, call: Call) => Reply): CallingEngine {
  const engine = referenceEngine(policy.model);
  return { ...engine, call: async (calls) => (await engine.call(calls)).map((reply, at) => change(reply, calls[at]!)) };
}

const runOn = (engine: CallingEngine, plan: object = {}) =>
  runOracle(policy.model, { ...suite.oracle!, ...plan }, suite.files, [engine]);

test("cases reach conditions with the inputs that they really get", () => {
  const calls = caseCalls(new Catalog(policy.model), suite.files[0]!).filter(({ kind }) => kind === "condition");
  const context = { country: "se", size: 1 };
  expect(calls.map((call) => [call.def.name, inputOf(call)])).toEqual([
    ["abroad", { context }],
    ["under", { context, values: { most: 900 } }],
    ["tiered", { params: { ...context, tier: "gold" } }],
    ["inArchive", { on: "folder:archive", resource: "doc:1" }],
    ["under", { context: { size: 2 }, values: { most: 900 } }],
    ["under", { context: { size: 2 }, values: { most: 800 } }],
  ]);
});

describe("a policy that was compiled rightly", () => {
  let result: SuiteResult;
  beforeAll(async () => void (result = await runSuite(suite)));

  test("passes, stored roles and inherited keys included", () => {
    expect(result.oracle!.functions.filter(({ difference }) => difference)).toEqual([]);
    expect(result.passed).toBe(true);
    expect(named(result.oracle!, "allows")).toMatchObject({ cases: 1, samples: 100 });
    expect(named(result.oracle!, "under")).toMatchObject({ cases: 3, samples: 100 });
  });

  test("has no answer where whole numbers run out, and says how often", () => {
    expect(named(result.oracle!, "product").unanswered).toBeGreaterThan(0);
    expect(named(result.oracle!, "tagged").unanswered).toBe(0);
    expect(suiteLines(result, style).at(-1)).toMatch(/ok +functions: 9\/9 agree .* samples, \d+ with no answer$/);
    const functions = result.oracle!.functions.map((one) => ({ ...one, cases: 0, samples: 0 }));
    const untried = { ...result, oracle: { ...result.oracle!, functions } };
    expect(suiteLines(untried, style).at(-1)).toContain("9 functions had no input");
  });
});

describe("a Model that is not what the author wrote", () => {
  // As a front end might get it wrong: every engine agrees with every other, and every case passes.
  const WRONG = new Map<unknown, unknown>([
    [55, 56],
    ["urgent", "Urgent"],
    [40, 41],
    [70, 71],
    ["folder:archive", "folder:attic"],
  ]);
  const model = JSON.parse(JSON.stringify(policy.model), (key, value) =>
    key === "value" && WRONG.has(value) ? WRONG.get(value) : value,
  ) as Model;
  let result: SuiteResult;
  const differenceIn = (name: string) => named(result.oracle!, name).difference;
  beforeAll(async () => void (result = await runSuite(readSuite({ ...policy, model }, { samples: 300 }))));

  test("fails the run, in just the functions that differ", () => {
    expect(result.files[0]!.cases.every(({ passed }) => passed)).toBe(true);
    expect(result.passed).toBe(false);
    const failed = result.oracle!.functions.flatMap(({ name, difference }) => (difference ? name : []));
    expect(failed.toSorted()).toEqual(["inArchive", "senior", "tagged", "tiered", "under"]);
  });

  test("is found through a key that the type leaves out, and shrunk", () => {
    expect(differenceIn("senior")!.input).toEqual({ id: "", rank: expect.toBeOneOf([55, 56]) });
    expect(differenceIn("tagged")).toEqual({
      input: { tags: ["Urgent"] },
      expected: { value: 0 },
      actual: onAll({ value: 1 }),
    });
  });

  test("is found in a condition, wherever it stands", () => {
    expect(differenceIn("inArchive")).toEqual({
      input: { on: "folder:archive", resource: "doc:1" },
      expected: { value: true },
      actual: onAll({ value: false }),
      file: join(folder, "a.cases.yaml"),
    });
    expect(differenceIn("tiered")).toMatchObject({ input: { params: { seats: 71 } }, actual: onAll({ value: false }) });
    expect(differenceIn("under")).toMatchObject({ expected: { value: false }, actual: onAll({ value: true }) });
  });

  test("is reported with its line, its input, each answer, the cause and the seed", () => {
    const text = suiteLines(result, style).join("\n").replace(/\n +/g, "\n");
    expect(text).toContain(
      `FAIL rule tagged (${join(folder, "policy.ts")}:22)\n{"tags":["Urgent"]}\nJavaScript 0; wasm 1, sidecar 1, reference 1`,
    );
    expect(text).toContain(
      "a fault of Rolesmith, or a function that is not pure. Repeat it with --seed 1 --samples 300",
    );
    expect(summaryLine([result], style)).toContain("5 functions failed");
  });
});

describe("an engine", () => {
  test("must keep unknown apart from false", async () => {
    const result = await runOn(
      tampered((reply, { kind }) => (kind === "condition" && "refused" in reply! ? { value: false } : reply)),
    );
    expect(named(result, "abroad").difference).toMatchObject({
      input: { context: {} },
      expected: { illTyped: expect.stringContaining("country") },
    });
  });

  test("may not answer where the function throws", async () => {
    const throws = (call: Call) => {
      const { params } = (inputOf(call) ?? {}) as { params?: { tier: unknown; seats: unknown } };
      return typeof params?.tier === "string" && params.tier !== "gold" && params.seats === undefined;
    };
    const result = await runOn(tampered((reply, call) => (throws(call) ? { value: false } : reply)));
    expect(named(result, "tiered").difference!.expected).toEqual({ threw: "A required value is missing." });
  });

  test("may have no answer only for the reference's reason, and must then have none", async () => {
    const result = await runOn(
      tampered((reply, call) => {
        if (call.def.name === "tagged") return { refused: "" };
        const { a, b } = (inputOf(call) ?? {}) as { a: number; b: number };
        return [a, b].every(Number.isSafeInteger) ? { value: a * b > 0 } : reply;
      }),
    );
    expect(named(result, "tagged").difference).toMatchObject({ input: { tags: [] }, expected: { value: 0 } });
    expect(named(result, "product").difference!.expected).toHaveProperty("unanswerable");
  });

  test("that fails does not pass for one that refuses", async () => {
    const result = await runOn(tampered((reply) => ("refused" in reply! ? { error: "down" } : reply)));
    expect(named(result, "tagged").difference!.actual).toEqual({ reference: { error: "down" } });
  });
});

describe("the inputs", () => {
  async function inputsFor(plan: object) {
    const inputs: string[] = [];
    await runOn(
      tampered((reply, call) => (inputs.push(JSON.stringify(inputOf(call))), reply)),
      plan,
    );
    return inputs;
  }

  test("depend on the seed alone", async () => {
    const first = await inputsFor({ seed: 5, samples: 20 });
    expect(await inputsFor({ seed: 5, samples: 20 })).toEqual(first);
    expect(await inputsFor({ seed: 6, samples: 20 })).not.toEqual(first);
    expect(await inputsFor({ samples: 0 })).toHaveLength(8);
  });

  test("are out of reach of a function that changes its argument", async () => {
    const call: typeof policy.functions.call = (kind, name, input, roles) => {
      const result = policy.functions.call(kind, name, input, roles);
      for (const part of [...Object.values(input as object), input])
        if (typeof part === "object" && part) for (const key of Object.keys(part)) delete part[key];
      return result;
    };
    expect(await inputsFor({ samples: 20, functions: { call } })).toEqual(await inputsFor({ samples: 20 }));
  });
});

describePolicy(folder, { engines: ["reference"], samples: 10, seed: 3 });
