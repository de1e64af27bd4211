import { existsSync } from "node:fs";
import { expect, test } from "vitest";
import { DOCS, HEAD, project, tuple } from "./support.js";

test("the policy has inheritance, comments and types in order", () => {
  const { run, read } = project({
    "model.fga": `${HEAD}
type doc
  relations
    define parent: [folder]
    define blocked: [user]
    define can_share: can_read and owner from parent
    define can_read: viewer from parent but not blocked

# Holds docs. */ Really.
type folder
  relations
    define parent: [folder]
    # May do anything.
    define owner: [user]
    define viewer: [user:*] or owner or viewer from parent
`,
  });
  expect(run().files).toEqual(["policy.ts", "facts.yaml"]);
  expect(read("policy.ts")).toBe(`import { allOf, anyOf, except, policy, principal, resource } from "rolesmith";

const user = principal("user");

/** Holds docs. *\\/ Really. */
const folder = resource("folder")
  .links({ parent: "folder" })
  .roles({
    /** May do anything. */
    owner: { holders: [user], includes: ["viewer"] },
    viewer: ["user:*"],
  })
  .refine((folder, assigned) => ({ viewer: anyOf(assigned.viewer, folder.parent.viewer) }));

const doc = resource("doc")
  .links({ parent: folder })
  .roles({ blocked: [user] })
  .permissions((doc) => ({ can_read: except(doc.parent.viewer, doc.blocked) }))
  .permissions((doc) => ({ can_share: allOf(doc.can_read, doc.parent.owner) }));

export default policy("out", { types: [user, folder, doc] });
`);
});

test("awkward names, cycles and links that are roles keep their meaning", async () => {
  const model = `${HEAD}
type policy
  relations
    define caller: [class, my-team, my_team with when]
    define name: [user] or length
    define length: [user] or name
    define prototype: name or can-do from caller
    define arguments: caller
type class
  relations
    define home: [policy]
    define can-do: [user] or prototype from home
    define origin: caller from home
type my-team
type my_team
  relations
    define can-do: [user, policy#caller]
condition when(params: int) {
  params > 1
}`;
  const tuples = [
    tuple("user:ana", "length", "policy:p"),
    tuple("class:c", "caller", "policy:p"),
    tuple("policy:p", "home", "class:c"),
    tuple("user:bob", "can-do", "my_team:t"),
    tuple("my_team:t", "caller", "policy:p", { name: "when" }),
  ];
  const check = [
    { user: "user:ana", object: "policy:p", assertions: { name: true, prototype: true } },
    { user: "user:bob", object: "class:c", context: { params: 2 }, assertions: { "can-do": true } },
    { user: "user:bob", object: "class:c", context: { params: 1 }, assertions: { "can-do": false } },
    { user: "class:c", object: "policy:p", assertions: { arguments: true } },
    { user: "class:c", object: "class:c", assertions: { origin: true } },
    { user: "policy:p", object: "class:c", assertions: { home: true } },
  ];
  const { assertions } = await project({ "store.fga.yaml": { model, tuples, tests: [{ check }] } }).pass();
  expect(assertions.check).toBe(7);
});

test("a modular model is joined, and a fault is placed in its module", () => {
  const files = (holder: string) => ({
    "fga.mod": "schema: '1.2'\ncontents:\n  - core.fga\n  - more/wiki.fga\n",
    "core.fga": "module core\ntype user\ntype org\n  relations\n    define admin: [user]\n",
    "more/wiki.fga": `module wiki\nextend type org\n  relations\n    define writer: [${holder}] or admin\n`,
  });
  const { model } = project(files("user")).run();
  expect(model.types[1]!.relations.map(({ name }) => name)).toEqual(["admin", "writer"]);
  expect(project(files("usr")).run).toThrow(/wiki\.fga:4:\d+: .*usr/);
});

test("a JSON model may repeat its direct holders, and have parameters of any type", () => {
  const [direct, owner] = [{ this: {} }, { computedUserset: { relation: "owner" } }];
  const viewer = { union: { child: [direct, owner, { difference: { base: owner, subtract: direct } }] } };
  const holders = { directly_related_user_types: [{ type: "user", condition: "known" }] };
  const { run, read } = project({
    "model.json": {
      schema_version: "1.1",
      type_definitions: [
        { type: "user" },
        {
          type: "doc",
          relations: { owner: direct, viewer },
          metadata: { relations: { owner: holders, viewer: holders } },
        },
      ],
      conditions: {
        known: { name: "known", expression: "x == 'a' || x > 1", parameters: { x: { type_name: "TYPE_NAME_ANY" } } },
      },
    },
  });
  run();
  expect(read("policy.ts")).toContain("anyOf(assigned.viewer, doc.owner, except(doc.owner, assigned.viewer))");
  expect(read("policy.ts")).toContain('params.x === "a" || asNumber(params.x) > 1');
});

test("a permission that depends on its own absence is refused, and nothing is written", () => {
  const { run, out } = project({
    "model.fga": `${DOCS}    define banned: [user, doc#reader]\n    define reader: viewer but not banned\n`,
  });
  expect(run).toThrow("model.fga:8:12: doc#reader depends on its own absence");
  expect(existsSync(out)).toBe(false);
});

test.each([
  ["store.fga.yaml", `model: |\n${`${DOCS}    define can_read: veiwer`.replace(/^/gm, "  ")}\n`, /yaml:8:24: .*veiwer/],
  ["model.fga", `${HEAD}type doc\n  relations\n    define viewer [user]\n`, /model\.fga:6:\d+: In the OpenFGA model/],
  ["model.fga", "", /model\.fga:1:1: In the OpenFGA model/],
  ["model.fga", "module core\ntype user\n", /Import the fga\.mod/],
  ["model.json", '{ "schema_version": "1.1", "type_definitions": [{ "type": 3 }] }', /json:1:59: .*Expected text/],
  ["store.fga.yaml", "tests: []\n", /has no model/],
  ["store.fga.yaml", "model_file: gone.fga\n", /gone\.fga: there is no such file/],
])("a faulty %s is an error with its place (%#)", (name, text, message) => {
  expect(project({ [name]: text }).run).toThrow(message);
});
