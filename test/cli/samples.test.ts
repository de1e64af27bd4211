import { expect, test } from "vitest";
import { folderWith } from "../support/engines.js";
import { rolesmith } from "./support.js";

// The build sees one value of the getter, and each call of the function another.
const project = folderWith({
  "policies/queue/policy.ts": `import { policy, rule } from "rolesmith";
function dispenser() {
  let last = 0;
  return { get next() { return ++last; } };
}
const TICKETS = dispenser();
export default policy("queue", {
  rules: {
    ticket: rule(() => TICKETS.next),
    empty: rule((name: string) => name === ""),
  },
});`,
  "policies/queue/a.cases.yaml": 'cases: [{ rule: empty, input: "", expect: true }]',
});

test("a function that is not pure fails the run, though every case passes", async () => {
  const { exitCode, stdout } = await rolesmith(project, "test --engine reference --samples 7 --seed 42 --json");
  expect(exitCode).toBe(1);
  const [{ files, oracle }] = JSON.parse(stdout).policies;
  expect(files[0].cases).toMatchObject([{ passed: true }]);
  expect(oracle).toMatchObject({
    passed: false,
    samples: 7,
    seed: 42,
    functions: [
      { name: "ticket", at: { line: 9 }, difference: { actual: { reference: { value: expect.any(Number) } } } },
      { name: "empty", cases: 1, samples: 7 },
    ],
  });
  expect(oracle.functions[1]).not.toHaveProperty("difference");
});

test("with no samples, only the cases' inputs are compared", async () => {
  const { exitCode, stdout } = await rolesmith(project, "test --engine reference --samples 0");
  expect(exitCode).toBe(0);
  expect(stdout).toContain("functions: 2/2 agree with their JavaScript; 1 case input and 0 samples");
});

test.each(["--samples many", "--samples 1.5", "--samples 100001", "--seed=-1"])("%s is refused", async (flag) => {
  expect(await rolesmith(project, `test ${flag}`)).toMatchObject({
    exitCode: 2,
    stderr: expect.stringContaining("Give a whole number from 0 to"),
  });
});
