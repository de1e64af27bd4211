import { expect, test } from "vitest";
import { compile } from "../../src/build/compile.js";
import { loadPolicy } from "../../src/loader/index.js";
import { errorsOf } from "../support/diagnostics.js";
import { DRIVE } from "../support/drive.js";
import { allEngines, fact, folderWith, modelOf } from "../support/engines.js";

const IMPORTS = 'import { allOf, anyOf, except, holders, policy, principal, resource } from "rolesmith";';

test("every error comes at once, with its line, its text and a suggestion", () => {
  const errors = errorsOf(`${IMPORTS}
const user = principal("user");
const people = holders(user, "team#membr");
const team = resource("team").roles({ member: people, lead: people });
const doc = resource("doc")
  .links({ team })
  .roles({
    owner: { holders: user, includes: ["editor"] },
    editor: { holders: user, includes: ["owner", "veiwer"] },
    viewer: user,
    guest: { holders: user, include: ["viewer"] },
    viewer: user,
  })
  .permissions((doc) => ({
    owner: doc.editor,
    read: anyOf(doc.viewr, doc.team.leed),
    odd: except(doc.viewer, doc("odd")),
  }));
export default policy("faulty", { types: [user, team, doc] });`);
  expect(errors.map(({ code, line, underlined }) => [line, code, underlined])).toEqual([
    [3, "unknown-name", '"team#membr"'],
    [9, "inheritance-cycle", '"owner"'],
    [9, "unknown-name", '"veiwer"'],
    [11, "unknown-key", "include"],
    [12, "duplicate", "viewer"],
    [15, "duplicate", "owner"],
    [16, "unknown-name", "viewr"],
    [16, "unknown-name", "leed"],
    [17, "own-absence", '"odd"'],
  ]);
  expect(errors.map(({ hint }) => hint)).toEqual([
    'Did you mean "member"?',
    expect.stringContaining("Take owner out"),
    'Did you mean "viewer"?',
    'Did you mean "includes"?',
    "Rename or remove one.",
    expect.stringContaining("policy.ts:8"),
    'Did you mean "viewer"?',
    'Did you mean "lead"?',
    expect.stringContaining("does not lead back"),
  ]);
  expect(errors[1]!.message).toContain("editor → owner → editor");
});

test("an error in an imported file names that file", () => {
  const errors = errorsOf(
    `${IMPORTS}\nimport { doc } from "./doc.js";\nexport default policy("p", { types: [doc] });`,
    {
      "doc.ts": `${IMPORTS}\n\nexport const doc = resource("doc").catalogue(["read"]).roles({ a: { holders: "usr", grants: ["raed"] } });`,
    },
  );
  expect(errors).toMatchObject([
    { file: "doc.ts", line: 3, underlined: '"usr"' },
    { file: "doc.ts", line: 3, underlined: '"raed"', hint: 'Did you mean "read"?' },
  ]);
});

test.each([
  ["no default export", "export const nothing = 1;", "no-policy", 1],
  ["a syntax error", "\nconst = ;", "syntax", 2],
  ["a throw", '\n\nthrow new Error("boom");', "policy-threw", 3],
  ["a missing import", '\nimport { x } from "./absent.js";\nexport default x;', "type", 2],
  ["a reserved name", `${IMPORTS}\nexport default policy("data", {});`, "bad-name", 2],
  [
    "an empty allOf",
    `${IMPORTS}\nexport default policy("p", { types: [resource("a").permissions(() => ({ b: allOf() }))] });`,
    "empty",
    2,
  ],
])("%s is reported at its line", (_, source, code, line) => {
  expect(errorsOf(source)[0]).toMatchObject({ code, line });
});

test("a BOM, CRLF or UTF-16 in another folder builds the same bytes", async () => {
  const clean = await compile(modelOf(DRIVE));
  const windows = Buffer.from(`\ufeff${DRIVE.replaceAll("\n", "\r\n")}`, "utf16le");
  expect((await compile(loadPolicy(folderWith({ "policy.ts": windows })).model)).files).toEqual(clean.files);
});

test("names and descriptions stay text in the Rego and the client", async () => {
  const odd = '"} if true `${x}` */ </script> \\ é';
  const text = JSON.stringify(odd);
  const engines = await allEngines(
    modelOf(`${IMPORTS}
const is = resource("is", ${JSON.stringify(`${odd}\nallow := true\u2028\u0085\0`)}).roles({
  [${text}]: { holders: "is", description: ${JSON.stringify(`${odd}\r\n# METADATA\n: [`)} },
  string: "is", "a-b": "is", a_b: "is",
});
export default policy("odd", { description: "one\\npackage two", types: [is] });`),
  );
  await engines.replace([fact("is:a", odd, "is:b"), fact("is:a", "a-b", "is:b")]);
  const answers = [odd, "string", "a-b", "a_b"].map((role) => engines.check("is:a", role, "is:b"));
  expect(await Promise.all(answers)).toEqual([true, false, true, false]);
  const { ts } = await import("ts-morph");
  expect(
    ts.transpileModule(engines.build.files.get("index.ts") as string, { reportDiagnostics: true }).diagnostics,
  ).toEqual([]);
});
