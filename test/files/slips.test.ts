import { expect, it } from "vitest";
import { policy as vmx } from "../../generated/vmx/index.js";
import { parseData } from "../../src/files/data.js";
import { readFactsFile } from "../../src/files/facts-file.js";
import { readRoleFile } from "../../src/files/roles-file.js";
import { Catalog } from "../../src/model/catalog.js";
import { brief, fileWith, refusalOf } from "./support.js";

it.each([
  ["subject: group:eng #member", "unclear-name 1:10", 'reads "#member" as a comment, which leaves "group:eng"'],
  ["- doc:bug #42", "unclear-name 1:3", '"#42"'],
  ["id: bug #42", "unclear-name 1:5", '"#42"'],
  ["subject: user:ana\u00A0", "unclear-name 1:10", '"user:ana\\u00a0"'],
  ["id: ana\u200B", "unclear-name 1:5", '"ana\\u200b"'],
  ["a: 1\nb:\u00A02\nc: 3", "syntax 2:3", "no-break space"],
  ["```yaml\na: 1\n```", "syntax 1:1", "code fence"],
])("refuses %j and names the cause", (text, place, words) => {
  const [found] = refusalOf(() => parseData(text, "a.yaml"));
  expect([brief(found!), found!.message]).toEqual([place, expect.stringContaining(words)]);
});

it("keeps real comments, and what quotes settle", () => {
  const text = '- user:a # why\n- user:b  #why\n- "user:c" #why\n- word #why\n- "doc:bug #42"\n- user:d \n';
  expect(parseData(text, "a.yaml").value).toEqual(["user:a", "user:b", "user:c", "word", "doc:bug #42", "user:d"]);
});

it("keeps the white space around a fact's id, and warns of it", () => {
  const catalog = new Catalog({
    format: 1,
    name: "rooms",
    types: [
      { name: "user", relations: [] },
      { name: "room", relations: [{ kind: "role", name: "admin", holders: [{ type: "user" }], includes: [] }] },
    ],
  });
  const facts = ["user:ana ", "user:ana maria", { type: "user", id: " bo" }].map((subject) => ({
    subject,
    relation: "admin",
    resource: "room:r1",
  }));
  const read = readFactsFile(fileWith(facts.map((fact) => `- ${JSON.stringify(fact)}\n`).join("")), catalog);
  expect(read.facts).toEqual(facts);
  expect(read.warnings.map(brief)).toEqual(["stray-space 1:14", "stray-space 3:34"]);
});

it("warns of a deny that white space would make miss", () => {
  const role = { statements: [{ effect: "deny", actions: ["workspace:delete"], resources: ["workspace:prod "] }] };
  const { warnings } = readRoleFile(fileWith(JSON.stringify(role), "role.json"), vmx.model, "careful");
  expect(warnings.map(({ message }) => message)).toEqual(['The white space in "workspace:prod " is part of the id.']);
});
