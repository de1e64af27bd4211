import { describe, expect, test } from "vitest";
import { rule, when } from "../../src/index.js";
import { loadPolicy } from "../../src/loader/index.js";
import { Reference } from "../../src/reference/index.js";
import { folderWith } from "../support/engines.js";

const MARKS = [
  { type: "pin", at: { column: 4 } },
  { name: "note", at: { file: "/etc/notes.txt", line: 1, column: 2, length: 3 } },
];

const folder = folderWith({
  "policy.ts": `import { allOf, except, policy, principal, provided, type Request, resource, rule, when } from "rolesmith";
const MARKS = ${JSON.stringify(MARKS)};
const named = when(({ context }: Request<{ n: number }>) => context.n > 1 && context.n < 9);
const [shared] = [when(({ context }: Request<{ n: number }>) => context.n > 2)] as const;
const user = principal("user");
const early = resource("early").roles({ a: user }).permissions((it) => ({ b: except(it.a, shared) }));
const doc = resource("doc")
  .roles({
    owner: { holders: [provided(user, named), provided(user, when("given", () => true))], includes: ["guest"] },
    guest: provided(user, when(({ values }: Request<object, { on: boolean }>) => values.on)),
    visitor: [provided(user, shared), provided("user:*", shared)],
  })
  .permissions((doc) => ({ read: allOf(doc.guest, when(() => true)) }))
  .iam({ collection: "docs", get: "read" });
export default policy("marks", { types: [user, early, doc], rules: { marks: rule(() => MARKS) } });`,
});
const { model, warnings } = loadPolicy(folder);

describe("source positions", () => {
  test("a constant that looks like one is kept as it is", () => {
    expect(new Reference(model, []).rule("marks", null)).toEqual(MARKS);
  });

  test("the real ones are relative, and holders have none", () => {
    expect(JSON.stringify(model)).not.toContain(folder);
    expect(model.rules![0]!.at).toMatchObject({ file: "policy.ts", line: 15 });
    expect(model.types[1]!.relations[0]).toHaveProperty("holders", [{ type: "user" }]);
  });
});

test("a condition with no name gets one warning if a fact can carry it, and keeps its number", () => {
  expect(model.conditions!.map(({ name }) => name)).toEqual([
    "condition_1",
    "named",
    "given",
    "condition_4",
    "condition_5",
  ]);
  expect(warnings.map(({ code, at, hint }) => [code, at!.line, hint])).toEqual([
    ["unnamed-condition", 4, expect.stringContaining('when("condition_1", …)')],
    ["unnamed-condition", 10, expect.stringContaining('when("condition_4", …)')],
  ]);
});

test("a rule or a condition that is called passes on every argument", () => {
  const isSecond = (_: string, position = 0) => position === 1;
  expect(["a", "b"].map(rule(isSecond))).toEqual([false, true]);
  expect(["a", "b"].map(when(isSecond))).toEqual([false, true]);
});
