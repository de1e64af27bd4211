import { readdirSync, readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { matricesOf, tablesOf } from "../../src/analysis/matrix.js";
import { meaningWarnings } from "../../src/analysis/warnings.js";
import { MATRIX_FORMATS } from "../../src/cli/print/matrix.js";
import { descriptions } from "../../src/report/sections/descriptions.js";
import { coverageOf } from "../../src/testing/coverage.js";
import { DRIVE } from "../support/drive.js";
import { fact, modelOf } from "../support/engines.js";

const built = (name: string) => JSON.parse(readFileSync(`generated/${name}/model.json`, "utf8"));
const IMPORTS =
  'import { allOf, allow, anyOf, deny, except, policy, principal, resource, statements } from "rolesmith";\nconst user = principal("user");';

function cell(model, title: string, role: string, permission: string) {
  const { columns, rows } = matricesOf(model).find((matrix) => matrix.title === title)!;
  return rows.find(({ name }) => name === role)!.cells[columns.findIndex(({ name }) => name === permission)];
}

test("the matrix tells direct, inherited and conditional apart", () => {
  const mesh = built("meshagent");
  expect([
    cell(mesh, "room", "admin", "can_manage"),
    cell(mesh, "room", "viewer", "accessible"),
    cell(mesh, "room", "viewer", "can_manage"),
  ]).toEqual(["direct", "inherited", null]);
  expect([cell(mesh, "room", "project.owner", "can_manage"), cell(mesh, "room", "project.admin", "can_use")]).toEqual([
    "inherited",
    null,
  ]);
  const drive = modelOf(DRIVE);
  expect([
    cell(drive, "folder", "reader", "read"),
    cell(drive, "folder", "reader", "open"),
    cell(drive, "folder", "blocked", "open"),
  ]).toEqual(["conditional", "conditional", null]);
  expect([
    cell(built("vmx"), "statements", "power-user", "user:get"),
    cell(built("vmx"), "statements", "power-user", "user:delete"),
  ]).toEqual(["direct", null]);
});

test("the report says who may set roles", () => {
  const words = descriptions(built("task-machine")).markup.replace(/<[^>]+>/g, "");
  expect(words).toContain("whoever has member:read may see who holds its roles. Whoever has role:assign may set them.");
});

test("names and descriptions stay text in Markdown and CSV", () => {
  const matrices = tablesOf(
    modelOf(`${IMPORTS}
const doc = resource("doc").catalogue(["</script>"]).roles({ "=cmd()": { holders: user, grants: ["</script>"], description: '@x, "y"' }, "a|b": user });
export default policy("p", { types: [user, doc] });`),
  );
  expect(MATRIX_FORMATS.markdown(matrices).slice(0, 4)).toEqual([
    "| doc | &#60;/script&#62; |",
    "| --- | :-: |",
    "| =cmd() | ● |",
    "| a\\|b |  |",
  ]);
  expect(MATRIX_FORMATS.csv(matrices).slice(1)).toEqual([
    `doc,'=cmd(),</script>,direct,"'@x, ""y"""`,
    "doc,a|b,</script>,none,",
  ]);
});

test("a build warns of what has no effect", () => {
  const model = modelOf(`${IMPORTS}
const doc = resource("doc").links({ parent: "doc" }).catalogue(["unlisted"]).roles({ owner: { holders: user, includes: ["viewer"] }, viewer: user })
  .permissions((doc) => ({
    never: except(doc.owner, doc.viewer),
    endless: doc.parent("endless"),
    twice: anyOf(doc.viewer, doc.owner),
    nobody: anyOf(),
  }));
const access = statements({ roles: { idle: [allow("doc:get", "doc:1*"), deny("doc:*", "doc:*")], fine: [allow("doc:*", "*"), deny("doc:get", "*")] } });
export default policy("p", { types: [user, doc], statements: access });`);
  expect(meaningWarnings(model).map(({ code, at }) => [code, at!.line])).toEqual([
    ["never-held", 3],
    ["never-held", 5],
    ["never-held", 6],
    ["redundant-term", 7],
    ["covered-allow", 10],
  ]);
});

test.each(readdirSync("generated"))("%s has no warnings", (name) => {
  expect(meaningWarnings(built(name))).toEqual([]);
});

test("coverage lists the grants that no case depends on", async () => {
  const model = modelOf(`${IMPORTS}
const doc = resource("doc").roles({ owner: { holders: user, includes: ["editor", "guest"] }, editor: user, guest: user })
  .permissions((doc) => ({ read: anyOf(doc.editor, doc.guest) }));
export default policy("p", { types: [user, doc] });`);
  const asks = (subject: string, permission: string) => ({
    name: "",
    question: { kind: "check", request: { subject, permission, resource: "doc:1" } },
    expected: true,
  });
  const file = {
    path: "",
    facts: [fact("user:o", "owner", "doc:1"), fact("user:e", "editor", "doc:1")],
    cases: [asks("user:o", "editor"), asks("user:e", "read")],
  };
  const { grants, uncovered } = await coverageOf(model, [file]);
  expect([grants, uncovered.map(({ text }) => text)]).toEqual([
    4,
    ["doc.owner includes guest", "guest gives doc.read"],
  ]);
});
