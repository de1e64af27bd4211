import { expect, test } from "vitest";
import { suiteLines, summaryLine } from "../../src/cli/print/suite.js";
import { paletteFor } from "../../src/cli/print/terminal.js";
import { Catalog } from "../../src/model/catalog.js";
import type { CheckRequest } from "../../src/model/request.js";
import type { CaseFile } from "../../src/testing/case.js";
import { planProbes, probesOf } from "../../src/testing/cross-check/plan.js";
import { crossCheck } from "../../src/testing/cross-check/run.js";
import type { Engine } from "../../src/testing/engine.js";
import { referenceEngine } from "../../src/testing/engines.js";
import { filePassed, runCases } from "../../src/testing/run-cases.js";
import { documents } from "./support.js";

const catalog = new Catalog(documents);
const request: CheckRequest = { subject: "user:7", permission: "edit", resource: "doc:7", context: { a: 1 } };
const fileOf = (size: number): CaseFile => ({
  path: "a.cases.yaml",
  facts: Array.from({ length: size }, (_, id) => ({
    subject: `user:${id}`,
    relation: "editor",
    resource: `doc:${id}`,
  })),
  cases: [{ name: "edits", question: { kind: "check", request }, expected: size > 7 }],
});

/** The reference, with some fields of one kind of answer replaced. */
function lying(kind: string, lie: object): Engine {
  const honest = referenceEngine(documents);
  return {
    ...honest,
    list: async (question) => ({ ...(await honest.list(question)), ...(question.kind === kind && lie) }),
    explain: async (asked) => ({ ...(await honest.explain(asked)), ...(kind === "explain" && lie) }),
  };
}

test("an honest engine passes, and a file with no facts is not cross-checked", async () => {
  const engines = [referenceEngine(documents)];
  // With one fact there are two subjects, two resources, three names and two contexts.
  expect(await crossCheck(catalog, fileOf(1), engines)).toEqual({
    reference: { made: 12 + 12 + 8 + 24, disagreements: [] },
  });
  expect(await crossCheck(catalog, fileOf(0), engines)).toEqual({ reference: { made: 0, disagreements: [] } });
});

test.each([
  ["list_resources", { resources: [] }, "check allows doc:7, but the list leaves it out."],
  ["list_resources", { resources: [], open: true }, "check allows doc:7, but the list leaves it out."],
  ["list_resources", { resources: ["doc:1", "doc:7"] }, "check denies doc:1, but the list has it."],
  ["list_resources", { resources: ["doc:7", "doc:7"] }, "The list is out of order, or repeats a name."],
  ["list_resources", { resources: ["doc:x"] }, "The list holds doc:x, which is no doc that a fact names."],
  ["list_subjects", { everyone: true, except: [] }, "check denies user:0, but the list has it."],
  ["list_permissions", { roles: ["editor"] }, "check allows viewer, but the list leaves it out."],
  ["list_permissions", { permissions: ["editor"] }, "The list holds editor where it does not belong."],
  ["explain", { allowed: false }, "check allows, but explain denies."],
  ["explain", { facts: [] }, "The facts that explain cites do not allow by themselves."],
])("%s answering %j is caught", async (kind, lie, message) => {
  const { reference } = await crossCheck(catalog, fileOf(9), [lying(kind, lie)]);
  expect(reference!.disagreements[0]).toMatchObject({ question: { kind, request: { context: { a: 1 } } }, message });
});

test.each(["replace", "list", "explain"])("an engine that fails in %s does not pass", async (method) => {
  const broken = { ...referenceEngine(documents), [method]: () => Promise.reject(new Error("down")) };
  const { reference } = await crossCheck(catalog, fileOf(1), [broken]);
  expect(reference!.disagreements[0]).toMatchObject({ message: "The engine failed: down" });
});

test("a large file gets its cases' questions, then a bounded spread over the rest", () => {
  const probes = planProbes(catalog, fileOf(5000), 20);
  expect(probes).toHaveLength(80);
  expect(probes).toEqual(expect.arrayContaining(probesOf(request)));
  const explained = probes.flatMap((probe) => (probe.kind === "explain" ? probe.request : []));
  expect(new Set(explained.map(({ permission }) => permission)).size).toBe(3);
  expect(new Set(explained.map(({ subject }) => subject)).size).toBeGreaterThan(15);
});

test("a disagreement fails a file whose cases pass, and the report names the request", async () => {
  const engines = [lying("list_resources", { resources: [] })];
  const file = { ...(await runCases(fileOf(9), engines)), crossChecks: await crossCheck(catalog, fileOf(9), engines) };
  const result = { name: "sample", passed: filePassed(file), engines: ["reference"] as const, files: [file] };
  const style = { palette: paletteFor({}), verbose: false };
  expect(result.passed).toBe(false);
  expect(suiteLines(result, style).slice(1, 4)).toEqual([
    expect.stringMatching(/^ {2}FAIL a.cases.yaml: reference 1\/1; \d+ cross-checks$/),
    '    FAIL cross-check on reference: list resources user:7 edit doc with {"context":{"a":1}}',
    "         check allows doc:7, but the list leaves it out.",
  ]);
  expect(summaryLine([result], style)).toMatch(/^\d+ cross-checks failed; 1 case and \d+ cross-checks passed\.$/);
});
