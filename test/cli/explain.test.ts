import { expect, test } from "vitest";
import { DRIVE } from "../support/drive.js";
import { folderWith } from "../testing/support.js";
import { rolesmith } from "./support.js";

function driveOf(depth: number): string {
  const links = Array.from({ length: depth }, (_, level) => ({
    subject: `folder:${level}`,
    relation: "parent",
    resource: `folder:${level + 1}`,
  }));
  const facts = [{ subject: "user:ana", relation: "reader", resource: "folder:0" }, ...links];
  return folderWith({ "policies/drive/policy.ts": DRIVE, "facts.json": JSON.stringify(facts) });
}

test("an allow is a tree of facts and source lines", async () => {
  const { exitCode, stdout } = await rolesmith(
    driveOf(1),
    "check drive user:ana view folder:1 --facts facts.json --explain",
  );
  expect(exitCode).toBe(0);
  expect(stdout.split("\n")).toEqual([
    "allow",
    "user:ana has view on folder:1 (policies/drive/policy.ts:9)",
    "  folder:0 is parent of folder:1",
    "    has view on folder:0 (policies/drive/policy.ts:9)",
    "      has reader on folder:0 (policies/drive/policy.ts:7)",
    "        user:ana is reader of folder:0",
  ]);
});

test("a deny shows the grants that would be enough", async () => {
  const { exitCode, stdout } = await rolesmith(
    driveOf(1),
    "check drive user:bo view folder:1 --facts facts.json --explain",
  );
  expect(exitCode).toBe(1);
  expect(stdout).toMatch(
    /^deny\n.*would allow it:\n {2}user:bo is reader of folder:1\n {2}user:bo is reader of folder:0$/s,
  );
});

test("a chain thousands deep is printed whole, in short lines and as JSON", async () => {
  const project = driveOf(3000);
  const args = "check drive user:ana view folder:3000 --facts facts.json --explain";
  const lines = (await rolesmith(project, args)).stdout.split("\n");
  expect(lines.at(-1)).toMatch(/^ +\[6002\] user:ana is reader of folder:0$/);
  expect(lines.filter((line) => line.length > 120)).toEqual([]);
  const { explanation } = JSON.parse((await rolesmith(project, `${args} --json`)).stdout);
  expect(explanation.facts).toHaveLength(3001);
  expect(explanation.reasons.at(-1)).toMatchObject({ depth: 6002, kind: "fact" });
});

test("a deny names the context field that left a condition unknown", async () => {
  const project = folderWith({
    "policies/shop/policy.ts": `import { policy, principal, type Request, resource, when } from "rolesmith";
const isOpen = when(({ context }: Request<{ hour: number }>) => context.hour < 18);
const shop = resource("shop").permissions(() => ({ enter: isOpen }));
export default policy("shop", { types: [principal("user"), shop] });`,
  });
  expect(await rolesmith(project, 'check shop user:ana enter shop:1 --context {"hour":"9"}')).toMatchObject({
    exitCode: 1,
    stdout: "deny",
    stderr: expect.stringMatching(/warning: context\.hour: .*\n.*isOpen is unknown/),
  });
});
