import { expect, it } from "vitest";
import { readFactsFile } from "../../src/files/facts-file.js";
import { Catalog } from "../../src/model/catalog.js";
import type { Diagnostic } from "../../src/model/diagnostic.js";
import { brief, fileWith, refusalOf } from "./support.js";

const catalog = new Catalog({
  format: 1,
  name: "rooms",
  types: [
    { name: "user", relations: [] },
    { name: "room", relations: [{ kind: "role", name: "admin", holders: [{ type: "user" }], includes: [] }] },
  ],
});
const FACT = { subject: "user:ana", relation: "admin", resource: "room:r1" };
const LINE = "- { subject: user:ana, relation: admin, resource: room:r1 }\n";
const refused = (text: string): readonly Diagnostic[] => refusalOf(() => readFactsFile(fileWith(text), catalog));

it.each([
  ["a.yaml", LINE],
  ["a.yaml", `format: 1\nfacts:\n${LINE}cases: []`],
  ["a.json", JSON.stringify([FACT])],
  ["a.json", JSON.stringify({ facts: [FACT] })],
])("reads %s holding %j", (name, text) => expect(readFactsFile(fileWith(text, name), catalog).facts).toEqual([FACT]));

it.each([
  ["format: 2\nnewer: []", "1:9", "Expected format 1"],
  ["fact: []", "1:1", 'Did you mean "facts"?'],
  ["cases: []", "1:1", "facts: Expected a list of facts"],
  [LINE.slice(2), "1:1", "a single fact"],
  ["", "1:1", "write []"],
])("refuses the file %j", (text, place, words) => {
  const [diagnostic] = refused(text);
  expect(brief(diagnostic!)).toBe(`invalid-facts-file ${place}`);
  expect(`${diagnostic!.message} ${diagnostic!.hint}`).toContain(words);
});

it("reports every forbidden fact by name and line", () => {
  const numbered = LINE.replace("user:ana", "{ type: user, id: 007 }");
  const found = refused(`facts:\n${LINE.replace("admin", "admn")}${LINE}${numbered}- 5`);
  expect(found.map(brief)).toEqual(["invalid-fact 2:34", "invalid-fact 4:32", "invalid-fact 5:3"]);
  expect(found[0]!.message).toContain('The fact is "user:ana" "admn" "room:r1".');
  expect(found[1]!.hint).toBe('Put it in quotes: "007".');
});

it("counts the forbidden facts that it does not show", () => {
  const found = refused(LINE.replace("admin", "owner").repeat(50));
  expect(found).toHaveLength(21);
  expect(found.at(-1)!.message).toContain("30 more errors");
});
