import { basename, join } from "node:path";
import { expect, test } from "vitest";
import { Catalog } from "../../src/model/catalog.js";
import { type Diagnostic, DiagnosticError } from "../../src/model/diagnostic.js";
import { findCaseFiles, readCaseFile, readCaseFiles } from "../../src/testing/case-file.js";
import { documents, folderWith } from "./support.js";

const catalog = new Catalog(documents);
const CHECK = '{ subject: "user:ana", permission: edit, resource: "doc:1" }';

function faultsOf(...texts: string[]): readonly Diagnostic[] {
  const folder = folderWith(Object.fromEntries(texts.map((text, index) => [`${index}.cases.yaml`, text])));
  try {
    readCaseFiles(findCaseFiles(folder), catalog);
    return [];
  } catch (thrown) {
    if (thrown instanceof DiagnosticError) return thrown.diagnostics;
    throw thrown;
  }
}

test("reads a check's context and facts, and names an unnamed case after its question", () => {
  const request = {
    subject: "user:ana",
    permission: "edit",
    resource: "doc:1",
    context: { plan: "trial" },
    facts: [{ subject: "user:ana", relation: "editor", resource: "doc:1" }],
  };
  const text = `format: 1\ncases:\n  - { check: ${JSON.stringify(request)}, expect: true }\n  - { name: second, check: ${CHECK}, expect: false }`;
  expect(readCaseFile(join(folderWith({ "a.yaml": text }), "a.yaml"), catalog)).toMatchObject({
    facts: [],
    cases: [
      { name: "user:ana edit doc:1", at: { line: 3 }, question: { request }, expected: true },
      { name: "second", at: { line: 4 }, expected: false },
    ],
  });
});

test("reports every fault once, in order, by line", () => {
  const faults = faultsOf(`cases:
  - check: ${CHECK}
    expct: true
  - check: { subject: "user:ana", permission: edti, resource: "doc:1" }
    expect: yes
  - check: { subjcet: "user:ana", permission: edit, resorce: "doc:1" }
    expect: true
  - { name: 7, check: ${CHECK}, expect: true }
  - expect: true
  - just text
facts:
  - { subject: "user:*", relation: viewer, resource: "doc:1" }
`);
  expect(faults.map(({ at, message, hint }) => `${at?.line} ${message} ${hint}`)).toEqual(
    [
      /^3 .*Unknown key "expct".*Did you mean "expect"/,
      /^4 .*no permission or role "edti".*Did you mean "edit"/,
      /^5 .*must be true or false, but got the text "yes"/,
      /^6 .*Unknown key "subjcet"/,
      /^6 .*Unknown key "resorce"/,
      /^8 .*name must be text/,
      /^9 .*no "check"/,
      /^10 .*Expected \{ check, expect \}/,
      /^12 .*"user:\*" cannot hold "viewer"/,
    ].map((pattern) => expect.stringMatching(pattern)),
  );
});

test.each([
  ["", "no cases"],
  ["# only a comment", "no cases"],
  ["facts: []", "no cases"],
  ["cases:", "no cases"],
  ["cases: []", "no cases"],
  ["cases: { a: 1 }", "Expected a list of cases"],
  ["- 1", "Expected { facts, cases }"],
  [`case: [{ check: ${CHECK}, expect: true }]`, 'Unknown key "case"'],
  [`cases: [{ check: ${CHECK} }]`, "must be true or false, but got nothing"],
  ["format: 2\nsteps: []", "format 1, but got the number 2"],
])("refuses %j", (text, message) => {
  expect(faultsOf(text)).toMatchObject([{ message: expect.stringContaining(message), at: { line: 1 } }]);
});

test("reports the faults of every file", () => {
  const files = faultsOf("cases: [", "cases: []").map(({ at }) => basename(at!.file));
  expect([...new Set(files)]).toEqual(["0.cases.yaml", "1.cases.yaml"]);
});

test("finds case files in order, and refuses a policy with none", () => {
  const folder = folderWith({ "b.cases.yaml": "", "a.cases.yml": "", ".#b.cases.yaml": "", "facts.yaml": "" });
  expect(findCaseFiles(folder).map((path) => basename(path))).toEqual(["a.cases.yml", "b.cases.yaml"]);
  expect(faultsOf()).toMatchObject([{ code: "no-case-files" }]);
});
