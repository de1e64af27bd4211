import { join } from "node:path";
import { expect, test } from "vitest";
import { DiagnosticError } from "../../src/model/diagnostic.js";
import { referenceEngine } from "../../src/testing/engines.js";
import { runCases } from "../../src/testing/run-cases.js";
import { readSuite, runSuite } from "../../src/testing/suite.js";
import { RULES_POLICY } from "../cli/support.js";
import { modelOf } from "../support/engines.js";
import { folderWith } from "./support.js";

const model = modelOf(RULES_POLICY);
const suiteOf = (...texts: string[]) =>
  readSuite({
    model,
    folder: folderWith(Object.fromEntries(texts.map((text, index) => [`${index}.cases.yaml`, text]))),
  });

test("each kind of input meets only the expectations that it should, on every engine", async () => {
  const cases: [string, boolean][] = [
    ["rule: pair, input: { count: 2 }, expect: { twice: 4, once: 2 }", true],
    ["rule: pair, input: { count: 2 }, expect: { twice: 4 }", false],
    ["rule: pair, input: { count: 2 }, invalid: true", false],
    ["rule: pair, input: { count: two }, invalid: true", true],
    ["rule: pair, input: { cuont: 2 }, invalid: true", true],
    ["rule: pair, input: { count: two }, expect: false", true],
    ["rule: pair, input: {}, expect: null", true],
    ["rule: pair, input: { count: two }, expect: true", false],
    ["rule: pair, input: { count: 9007199254740991 }, invalid: true", true],
    ["rule: pair, input: { count: 9007199254740991 }, expect: null", false],
  ];
  const suite = suiteOf(`cases:\n${cases.map(([text]) => `  - { ${text} }\n`).join("")}`);
  expect(suite.warnings.map(({ severity, at, message }) => [severity, at?.line, message.split(":")[0]])).toEqual([
    ["warning", 7, "cases[5].input.count"],
    ["warning", 8, "cases[6].input.count"],
  ]);
  const { files, golden } = await runSuite(suite);
  expect(files[0]!.cases.map(({ passed }) => passed)).toEqual(cases.map(([, passes]) => passes));
  expect(files[0]!.cases[7]!.illTyped).toMatch(/^input\.count: Expected a whole number/);
  expect(golden).toBeUndefined();
});

test("a file's roles are stored for its own cases only", async () => {
  const asks = "rule: allows, input: { roles: [reader], action: 'doc:read', resource: d }";
  const roles =
    "roles:\n  reader:\n    statements:\n      - { effect: allow, actions: ['doc:r*', 'dog:*'], resources: ['*'] }";
  const suite = suiteOf(`${roles}\ncases: [{ ${asks}, expect: true }]`, `cases: [{ ${asks}, expect: false }]`);
  expect(suite.warnings).toMatchObject([
    { message: expect.stringContaining('"dog:*" matches no action'), at: { line: 4 } },
  ]);
  expect((await runSuite(suite)).passed).toBe(true);
});

test("an engine's failure does not pass for a refusal", async () => {
  const [file] = suiteOf(
    "cases: [{ rule: pair, input: {}, invalid: true }, { rule: pair, input: {}, expect: false }]",
  ).files;
  const { cases } = await runCases(file!, [
    { ...referenceEngine(model), rule: () => Promise.reject(new Error("down")) },
  ]);
  expect(cases.map(({ passed }) => passed)).toEqual([false, false]);
});

test("faults in rule cases and roles are refused together, by name and line", () => {
  const folder = folderWith({
    "a.yaml": `cases:
  - { rule: piar, input: {}, expect: false }
  - { rule: pair, input: { cuont: 1 }, expect: false }
  - { rule: pair, expect: false }
  - { rule: pair, input: {} }
  - { rule: pair, input: {}, invalid: false }
  - { rule: pair, input: {}, invalid: true, expect: false }
  - { rule: pair, inptu: {}, expect: false }
roles:
  loud: { statements: [{ effect: Allow, actions: ["*"], resources: ["*"] }] }
`,
  });
  const read = () => readSuite({ model, folder }, { cases: [join(folder, "a.yaml")] });
  expect(read).toThrow(DiagnosticError);
  const lines = [
    /:2:.*no rule "piar". Did you mean "pair"/,
    /:3:.*Unknown key "cuont". Did you mean "count"/,
    /:4:.*no "input"/,
    /:5:.*no "expect"/,
    /:6:.*can only be true/,
    /:7:.*no result to expect/,
    /:8:.*Unknown key "inptu"/,
    /:10:.*roles\.loud\.statements\[0\]\.effect.*"Allow"/,
  ];
  expect(read).toThrow(new RegExp(`^${lines.map(({ source }) => `.*${source}.*`).join("\n")}$`));
});
