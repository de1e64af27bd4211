import { join } from "node:path";
import { expect, test } from "vitest";
import { Catalog } from "../../src/model/catalog.js";
import type { DiagnosticError } from "../../src/model/diagnostic.js";
import { readCaseFile } from "../../src/testing/case-file.js";
import { referenceEngine } from "../../src/testing/engines.js";
import { runCases } from "../../src/testing/run-cases.js";
import { folderWith, held, modelOf, permission, role, user } from "./support.js";

const model = modelOf({
  doc: [
    role("viewer", [user, { type: "user", everyone: true }]),
    role("banned"),
    permission("view", { kind: "except", kept: held("viewer"), removed: held("banned") }),
  ],
});
const FACTS = `facts:
  - { subject: "user:*", relation: viewer, resource: "doc:all" }
  - { subject: "user:eve", relation: banned, resource: "doc:all" }
  - { subject: "user:ana", relation: viewer, resource: "doc:own" }
`;
const RESOURCES = 'list_resources: { subject: "user:ana", permission: view, type: doc }';
const ALL = 'list_subjects: { type: user, permission: view, resource: "doc:all" }';
const OWN = ALL.replace("doc:all", "doc:own");
const PERMISSIONS = 'list_permissions: { subject: "user:ana", resource: "doc:own" }';

function read(question: string, expected: string) {
  const text = `${FACTS}cases:\n  - ${question}\n    expect: ${expected}\n`;
  return readCaseFile(join(folderWith({ "a.yaml": text }), "a.yaml"), new Catalog(model));
}

test.each([
  [RESOURCES, '["doc:own", "doc:all"]', true],
  [RESOURCES, '["doc:own"]', false],
  [RESOURCES, '["doc:own", "doc:all", "doc:more"]', false],
  [OWN, '["user:ana"]', true],
  [OWN, "{ everyone: true }", false],
  [ALL, '["user:eve"]', false],
  [ALL, "{ everyone: true }", true],
  [ALL, '{ everyone: true, except: ["user:eve"], including: ["user:ana", "user:new"] }', true],
  [ALL, "{ everyone: true, except: [] }", false],
  [ALL, '{ everyone: true, including: ["user:eve"] }', false],
  [PERMISSIONS, "[view]", true],
  [PERMISSIONS, "[]", false],
  [
    PERMISSIONS.replace(" }", ', facts: [{ subject: "user:ana", relation: banned, resource: "doc:own" }] }'),
    "[]",
    true,
  ],
])("%s expecting %s passes: %s", async (question, expected, passed) => {
  expect((await runCases(read(question, expected), [referenceEngine(model)])).cases).toMatchObject([{ passed }]);
});

test.each([
  [RESOURCES.replace("view", "veiw"), "[]", /^6 .*no permission or role "veiw"/],
  [RESOURCES.replace("doc", "dco"), '["doc:1"]', /^6 .*Unknown type "dco"/],
  [RESOURCES.replace("resources", "resource"), "[]", /^6 .*Did you mean "list_resources"/],
  [RESOURCES.replace(" }", ", limit: 1 }"), "[]", /^6 .*Unknown key "limit"/],
  [RESOURCES, "true", /^7 .*Expected a list of names/],
  [RESOURCES, "{ everyone: true }", /^7 .*Expected a list of names/],
  [RESOURCES, '["user:ana"]', /^7 .*cannot be in a list of the type "doc"/],
  [RESOURCES, "[own]", /^7 .*such as "type:id"/],
  [ALL, "{ everyone: false }", /^7 .*can only be true/],
  [ALL, "{ everyone: true, exept: [] }", /^7 .*Did you mean "except"/],
  [ALL, '{ everyone: true, except: ["user:a"], including: ["user:a"] }', /^7 .*both included and excepted/],
  [PERMISSIONS, "[viewer]", /^7 .*It is a role/],
  [PERMISSIONS, "[veiw]", /^7 .*no permission "veiw"/],
])("%s expecting %s is refused at its line", (question, expected, pattern) => {
  let faults: string[] = [];
  try {
    read(question, expected);
  } catch (thrown) {
    faults = (thrown as DiagnosticError).diagnostics.map(({ at, message, hint }) => `${at?.line} ${message} ${hint}`);
  }
  expect(faults).toEqual([expect.stringMatching(pattern)]);
});
