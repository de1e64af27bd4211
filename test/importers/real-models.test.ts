/** What production models hold, and OpenFGA's server accepts. */
import { transformer } from "@openfga/syntax-transformer";
import { expect, test } from "vitest";
import { DOCS, HEAD, project, tuple } from "./support.js";

const modular = (modules: Record<string, string>) => ({
  "fga.mod": `schema: "1.2"\ncontents: [${Object.keys(modules).join(", ")}]`,
  ...modules,
});
const CORE = "module core\ntype user\ntype doc\n  relations\n    define viewer: [user]\n";
const extension = (line: string): string => `module more\nextend type doc\n  relations\n    define ${line}\n`;

test("a blank check is left out and counted, and a blank list expects nothing", async () => {
  const tests = [
    {
      check: [{ users: ["user:a", "user:b"], object: "doc:1", assertions: { viewer: null } }],
      list_objects: [{ user: "user:a", type: "doc", assertions: { viewer: null } }],
    },
  ];
  expect(await project({ "s.fga.yaml": { model: DOCS, tests } }).pass()).toMatchObject({
    assertions: { check: 0, list_objects: 1 },
    leftOut: [{ kind: "assertion", count: 2, reason: "Its answer is blank." }],
  });
});

test("a tight comment after a name is a comment, in a store and in its tuple files", async () => {
  const { warnings } = await project({
    "s.fga.yaml": `model: ${JSON.stringify(DOCS)}
tuple_file: t.yaml
tests:
  - check:
      - user: user:ana #ours
        object: doc:1
        assertions: { viewer: true }`,
    "t.yaml": "- user: user:ana\n  relation: viewer\n  object: doc:1 #first",
  }).pass();
  expect(warnings.map(({ code, at }) => `${code} ${at!.line}`)).toEqual(["unclear-name 5", "unclear-name 3"]);
});

test("a module may hold only conditions, or nothing, and may extend a later one's type", () => {
  const { model, warnings } = project(
    modular({
      "more.fga": extension("editor: [user with open] or viewer or viewer"),
      "core.fga": CORE,
      "none.fga": "module none\n",
      "when.fga": "module when\ncondition open(on: bool) {\n  on\n}\ncondition idle(on: bool) {\n  on\n}\n",
    }),
  ).run();
  expect(model.types.find(({ name }) => name === "doc")!.relations.map(({ name }) => name)).toEqual([
    "viewer",
    "editor",
  ]);
  expect(warnings.map(({ at }) => `${at!.file.slice(-8)}:${at!.line}`)).toEqual(["more.fga:4", "when.fga:5"]);
});

test.each([
  [extension("viewer: [user:*]"), /more\.fga:4:.*viewer already exists/],
  [extension("editor: [usr]"), /more\.fga:4:21.*`usr`/],
  [extension("editor: constructor"), /more\.fga:4:20.*`constructor` does not exist/],
  [extension("editor: [user#owner]"), /more\.fga:4:.*`owner`/],
  [extension("editor: [user with open]"), /more\.fga:4:.*`open`/],
  [extension("editor: owner from viewer"), /more\.fga:4:.*`owner`/],
  [extension("self: [user]"), /more\.fga:4:.*self/],
  [extension("editor [user]"), /more\.fga:4:/],
  [extension("editor: [user]").replace("doc", "dog"), /more\.fga:2:.*dog does not exist/],
  ["module more\ntype user\n", /more\.fga:2:.*duplicate/],
  [HEAD.replace("user", "team"), /more\.fga:1:.*not a module/],
])("the module %j is refused at its line", (text, message) => {
  expect(project(modular({ "core.fga": CORE, "more.fga": text })).run).toThrow(message);
});

const INHERITED = `type valueOf
  relations
    define constructor: [user with toString]
    define __proto__: [user]
type doc
  relations
    define hasOwnProperty: [valueOf]
    define isPrototypeOf: [valueOf#constructor]
    define toString: constructor from hasOwnProperty but not __proto__ from hasOwnProperty
condition toString(constructor: string) {
  constructor == "valueOf Z1ZZZZZZZZZ"
}
`;

test.each([
  ["a model", { "m.fga": HEAD + INHERITED }],
  ["modules", modular({ "m.fga": `module m\ntype user\n${INHERITED}` })],
  ["a JSON model", { "m.json": jsonOf(HEAD + INHERITED) }],
])("names that every JavaScript object has keep their meaning in %s", async (_, files) => {
  const condition = { name: "toString", context: { constructor: "valueOf Z1ZZZZZZZZZ" } };
  const tuples = [
    tuple("user:ana", "constructor", "valueOf:v", condition),
    tuple("user:bo", "constructor", "valueOf:v", condition),
    tuple("user:bo", "__proto__", "valueOf:v"),
    tuple("valueOf:v", "hasOwnProperty", "doc:1"),
  ];
  const check = ["ana", "bo", "cy"].map((id) => ({
    user: `user:${id}`,
    object: "doc:1",
    assertions: { toString: id === "ana", isPrototypeOf: false },
  }));
  const store = { model_file: Object.keys(files)[0], tuples, tests: [{ check }] };
  const result = await project({ "s.fga.yaml": store, ...files }).pass(["reference", "wasm"]);
  expect([result.assertions.check, result.leftOut]).toEqual([6, []]);
});

/** The transformer cannot read these names, so it is given them with a suffix. */
function jsonOf(dsl: string): string {
  const marked = dsl.replace(/constructor|__proto__|toString|valueOf|hasOwnProperty|isPrototypeOf/g, "$&_X");
  return transformer.transformDSLToJSON(marked).replaceAll("_X", "");
}
