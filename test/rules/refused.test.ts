import { beforeAll, expect, test } from "vitest";
import { buildOf } from "../support/builds.js";
import { errorsOf } from "../support/diagnostics.js";
import { modelOf } from "../support/engines.js";
import { PRELUDE, REFUSALS } from "./refusals.js";

const rows = Object.entries(REFUSALS).map(([construct, [rule, underlined, words, mended]], position) => ({
  ...{ construct, rule, underlined, words, mended },
  line: PRELUDE.split("\n").length + 2 + position,
}));

function policyOf(rules: string[]) {
  const lines = rules.map((body, position) => `r${position}: rule(${body}),`);
  return [PRELUDE, 'export default policy("refused", { rules: {', ...lines, "} });"].join("\n");
}

let errors: ReturnType<typeof errorsOf>;
beforeAll(() => {
  errors = errorsOf(policyOf(rows.map(({ rule }) => rule)));
});

test.each(rows)("$construct is refused where it stands, with what to write instead", ({ underlined, words, line }) => {
  const found = errors.find((error) => error.line === line);
  expect(found).toMatchObject({ underlined, hint: expect.any(String) });
  expect(`${found!.message} ${found!.hint}`).toMatch(words);
});

test("every hint is advice that compiles", async () => {
  const source = policyOf(rows.map(({ mended }) => mended));
  expect(errorsOf(source)).toEqual([]);
  expect((await buildOf(modelOf(source))).model.rules).toHaveLength(rows.length);
});

test("mutual recursion is refused at the call that closes the loop, and unused code is left alone", () => {
  const source = `import { policy, rule } from "rolesmith";
    function isEven(i: number): boolean { return i === 0 || isOdd(i - 1); }
    function isOdd(i: number): boolean { return i !== 0 && isEven(i - 1); }
    export function unused() { return Math.random(); }
    export default policy("refused", { rules: { even: rule((i: number) => isEven(i)) } });`;
  expect(errorsOf(source)).toMatchObject([
    { underlined: "isEven(i - 1)", message: expect.stringContaining("recursive") },
  ]);
});
