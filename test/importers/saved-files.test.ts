import { join } from "node:path";
import { expect, test } from "vitest";
import { policy } from "../../generated/google-iam/index.js";
import type { Diagnostic } from "../../src/model/diagnostic.js";
import { importIam } from "../../src/importers/iam.js";
import { readStore } from "../../src/importers/openfga/store.js";
import { readTupleFile } from "../../src/importers/openfga/tuples.js";
import { Catalog } from "../../src/model/catalog.js";
import { DOCS, project, tuple } from "./support.js";

const HEADER = "user_type,user_id,relation,object_type,object_id";
const ROW = "user,ana,viewer,doc,007";
const CSV = `${HEADER}\n${ROW}\n`;
const saved = (name: string, content: string | object): string => join(project({ [name]: content }).root, name);

test.each([
  ["semicolons", CSV.replaceAll(",", ";")],
  ["tabs", CSV.replaceAll(",", "\t")],
  ["a sep= line", `sep=;\n${CSV.replaceAll(",", ";")}`],
  ["headings as words", `User Type,User Id,RELATION,Object Type,Object Id\n${ROW}`],
  ["empty columns", `,${HEADER},\n,${ROW},\n`],
  ["empty rows", `${CSV},,,,\n`],
])("a CSV file with %s gives the same tuple", (_, text) => {
  expect(readTupleFile(saved("t.csv", text), [])).toMatchObject([tuple("user:ana", "viewer", "doc:007")]);
});

test.each([
  ["", "is empty"],
  [`${HEADER},\n${ROW},below\n`, 'Row 2, column F: "below" is in a column with no name'],
  [CSV.replace("007", "1.23457E+15"), "a spreadsheet has rounded"],
])("the CSV file %j is refused", (text, message) => {
  expect(() => readTupleFile(saved("t.csv", text), [])).toThrow(message);
});

test("a name that YAML takes for a number is kept as written", () => {
  const store = readStore(saved("s.yaml", `name: 1.10\nmodel: ${JSON.stringify(DOCS)}\ntests:\n- name: 007`), []);
  expect([store.name, store.tests[0]!.name]).toEqual(["1.10", "007"]);
});

test("white space after a tuple's or a member's id is warned of", () => {
  const warnings: Diagnostic[] = [];
  readStore(saved("s.json", { model: DOCS, tuples: [tuple("user:ana", "viewer", "doc:1 ")] }), warnings);
  const iam = saved("p.json", { bindings: [{ role: "roles/viewer", members: ["user:a@x.com "] }] });
  warnings.push(...importIam(iam, "projects/p1", new Catalog(policy.model)).warnings);
  expect(warnings.map(({ message }) => message)).toEqual([
    'The white space in "doc:1 " is part of the id.',
    'The white space in "user:a@x.com " is part of the id.',
  ]);
});
