import { existsSync, mkdirSync, readdirSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { parse } from "yaml";
import { rolesmith } from "../cli/support.js";
import { DOCS, HEAD, project, tuple } from "./support.js";

const MODEL = `${HEAD}type group
  relations
    define member: [user]
type doc
  relations
    define viewer: [user, user:*, group#member, user with below]
condition below(n: int, most: int) {
  n < most
}`;
const CSV_HEADER = "user_type,user_id,user_relation,relation,object_type,object_id,condition_name,condition_context\n";
const views = (user: string, object: string, viewer: boolean) => ({ user, object, assertions: { viewer } });

test("tuples come from YAML, JSON, JSONL and CSV, and their text stays text", () => {
  const odd = 'user:"}, \n- {x';
  const { run, read } = project({
    "store.fga.yaml": { model_file: "model.fga", tuple_file: "a.yaml", tuple_files: ["b.json", "c.jsonl", "d.csv"] },
    "model.fga": MODEL,
    "a.yaml": "- { user: 'user:a', relation: viewer, object: 'doc:1' }\n",
    "b.json": [tuple(odd, "viewer", "doc:1"), tuple("user:a", "viewer", "doc:1")],
    "c.jsonl": ["user:c", "user:*"].map((user) => `${JSON.stringify(tuple(user, "viewer", "doc:1"))}\n\n`).join(""),
    "d.csv": `${CSV_HEADER}group,g,member,viewer,doc,1,,\r\nuser,d,,viewer,doc,1,below,"{""most"": ""3""}"`,
  });
  run();
  const fact = (subject: string) => ({ subject, relation: "viewer", resource: "doc:1" });
  expect(parse(read("facts.yaml")).facts).toEqual([
    ...["user:a", odd, "user:c", "user:*", "group:g#member"].map(fact),
    { ...fact("user:d"), condition: { name: "below", values: { most: 3 } } },
  ]);
});

test.each([
  ["t.csv", `${CSV_HEADER}user,a,,viewer,doc\n`, "t.csv:2:1: Row 2: Expected 8 cells, but got 5."],
  ["t.csv", `${CSV_HEADER}user,"a,,viewer\n`, "t.csv:2:6: Row 2, column B: A stray quote."],
  [
    "t.jsonl",
    '{"user":"user:a","relation":"viewer","object":"doc:1"}\n{"user":"user:a"}\n',
    /t\.jsonl:2:.*Expected text/,
  ],
  ["t.yaml", "- { user: 'user:a', relation: viewer, object: 'doc:1', conditon: {} }", 'Did you mean "condition"?'],
])("a faulty %s is an error at its line (%#)", (name, text, message) => {
  expect(project({ "store.fga.yaml": { model: DOCS, tuple_file: name }, [name]: text }).run).toThrow(message);
});

test("each set of tuples has one case file, and what is left out is counted", async () => {
  const everyone = [tuple("user:*", "viewer", "doc:2"), tuple("user:bob", "viewer", "doc:2")];
  const listUsers = (object: string, filter: object, users: string[]) => ({
    object,
    user_filter: [filter],
    assertions: { viewer: { users } },
  });
  const tests = [
    {
      check: [
        { users: ["user:ana"], objects: ["doc:2", "doc:3"], assertions: { viewer: false } },
        { ...views("user:eve", "doc:3", true), contextual_tuples: [tuple("user:eve", "viewer", "doc:3")] },
        views("group:g#member", "doc:1", false),
        views("user:*", "doc:1", false),
      ],
      list_objects: [{ user: "user:ana", type: "doc", assertions: { viewer: ["doc:1"] } }],
      list_users: [
        listUsers("doc:1", { type: "user" }, ["user:ana"]),
        listUsers("doc:1", { type: "group", relation: "member" }, []),
      ],
    },
    { name: "../Public docs", tuples: everyone, check: [views("user:*", "doc:2", true)], chek: [] },
    { tuples: everyone.toReversed(), list_users: [listUsers("doc:2", { type: "user" }, ["user:*", "user:bob"])] },
  ];
  const tuples = [
    tuple("user:ana", "viewer", "doc:1"),
    tuple("group:g", "viewer", "doc:1"),
    tuple("group:h", "viewer", "doc:1"),
  ];
  const { pass, read } = project({ "store.fga.yaml": { model: MODEL, tuples, tests } });
  const { files, assertions, leftOut, warnings } = await pass();
  expect(files).toEqual(["policy.ts", "facts.yaml", "store.cases.yaml", "public-docs.cases.yaml"]);
  expect(assertions).toEqual({ check: 5, list_objects: 1, list_users: 2 });
  expect(parse(read("public-docs.cases.yaml")).cases[1].expect).toEqual({ everyone: true, including: ["user:bob"] });
  expect(leftOut.map(({ count, kind, reason }) => `${count} ${kind}: ${reason}`)).toEqual([
    '2 tuple: The model forbids it: "group" cannot hold "viewer" on doc.',
    "1 assertion: A userset cannot be the subject of a question.",
    "1 assertion: A list of subjects cannot name usersets.",
  ]);
  expect(warnings.map(({ hint }) => hint)).toEqual(['Did you mean "check"?']);
});

test("only --force replaces an earlier import, and it keeps other files", () => {
  const first = project({ "store.fga.yaml": { model: DOCS, tests: [{ check: [views("user:a", "doc:1", false)] }] } });
  const { out } = first;
  mkdirSync(out);
  first.run();
  writeFileSync(join(out, "mine.cases.yaml"), "cases: []\n");
  const second = project({ "model.fga": MODEL });
  expect(() => second.run({ out })).toThrow("is not empty");
  expect(first.read("policy.ts")).not.toContain("group");
  expect(second.run({ out, force: true }).removed).toEqual(["store.cases.yaml"]);
  expect(first.read("policy.ts")).toContain("group");
  expect(readdirSync(out).sort()).toEqual(["facts.yaml", "mine.cases.yaml", "policy.ts"]);
});

test("the command says when there are no tests, and exits 2 on a refusal", async () => {
  const { root, read } = project({ "model.fga": DOCS });
  const done = await rolesmith(root, "import openfga model.fga --out out --name docs");
  expect([done.exitCode, done.stdout]).toEqual([0, expect.stringContaining("no case file was written")]);
  expect(read("policy.ts")).toContain('policy("docs"');
  const refused = await rolesmith(root, "import openfga model.fga --out other --name 9 --json");
  expect([refused.exitCode, JSON.parse(refused.stdout).diagnostics[0].code]).toEqual([2, "bad-name"]);
  expect(existsSync(join(root, "other"))).toBe(false);
});
