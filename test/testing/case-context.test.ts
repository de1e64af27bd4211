import { join } from "node:path";
import { expect, test } from "vitest";
import { Catalog } from "../../src/model/catalog.js";
import { readCaseFile } from "../../src/testing/case-file.js";
import { modelOf } from "../support/engines.js";
import { folderWith } from "./support.js";

const catalog = new Catalog(
  modelOf(`import { allOf, except, policy, principal, resource, when, type Request } from "rolesmith";
const isSigned = when(({ context }: Request<{ signed: boolean }>) => context.signed);
const isSinged = when(({ context }: Request<{ singed: boolean }>) => context.singed);
const isAway = when(({ context }: Request<{ device?: { roaming?: boolean } }>) => context.device?.roaming === true);
const user = principal("user");
const form = resource("form").roles({ clerk: user }).permissions((form) => ({
  file: allOf(form.clerk, isSigned),
  burn: allOf(form.clerk, isSinged),
  open: except(form.clerk, isAway),
}));
export default policy("office", { types: [user, form] });`),
);

function said(item: string) {
  const text = `facts: [{ subject: "user:al", relation: clerk, resource: "form:1" }]\ncases:\n  - { ${item} }\n`;
  const read = () => {
    try {
      return readCaseFile(join(folderWith({ "a.yaml": text }), "a.yaml"), catalog).warnings!;
    } catch (thrown) {
      return thrown.diagnostics;
    }
  };
  return read().map(({ severity, at, message, hint }) => `${severity} ${at.line}: ${message} ${hint}`);
}

const check = (context: string, permission = "file", subject = "al") =>
  `check: { subject: "user:${subject}", permission: ${permission}, resource: "form:1", context: ${context} }, expect: false`;
const list = (context: string) =>
  `list_subjects: { type: user, permission: file, resource: "form:1", context: ${context} }, expect: []`;

test.each([
  ["a misspelt key", check("{ signd: true }"), /^error 3: .*context\.signd.*Did you mean "signed"\?.*isSigned/],
  ["the same in a list", list("{ signd: true }"), /^error 3: .*list_subjects\.context\.signd.*"signed"/],
  ["a missing key", check("{}"), /^warning 3: .*context\.signed: .*got nothing.*isSigned is unknown/],
  ["an ill-typed key", list("{ signed: 1 }"), /^warning 3: .*context\.signed: .*the number 1/],
  ["a like key that another condition reads", check("{ singed: true }"), /^warning 3: .*context\.signed: /],
  ["a slip that changes nothing", check("{ signd: true }", "file", "bo"), /^warning 3: .*Did you mean "signed"/],
  ["a misspelt optional key", check("{ device: { romaing: true } }", "open"), /^warning 3: .*"romaing".*"roaming"/],
  ["an unread key", check("{ signed: false, colour: red }"), /^warning 3: .*"colour": no condition reads it/],
  ["bad_context for nothing", `${check("{ signed: false }")}, bad_context: true`, /^warning 3: .*Take bad_context out/],
  ["bad_context that is not true", `${check("{}")}, bad_context: maybe`, /^error 3: .*can only be true/],
])("%s is flagged once, at its line", (_, item, pattern) => {
  expect(said(item)).toEqual([expect.stringMatching(pattern)]);
});

test.each([
  ["a whole context", check('{ signed: false, request: { time: "2030-01-01T00:00:00Z" } }')],
  ["a stranger, whom no context would help", check("{}", "file", "bo")],
  ["a key left out on purpose", `${list("{}")}, bad_context: true`],
  ["a key misspelt on purpose", `${check("{ signd: true }")}, bad_context: true`],
])("nothing is said of %s", (_, item) => {
  expect(said(item)).toEqual([]);
});
