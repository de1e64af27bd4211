import { expect, test } from "vitest";
import { DRIVE } from "../support/drive.js";
import { folderWith } from "../testing/support.js";
import { rolesmith } from "./support.js";

const FACTS = `
- { subject: "user:*", relation: reader, resource: "folder:a" }
- { subject: "folder:a", relation: parent, resource: "folder:b\\e" }
- { subject: "folder:a", relation: parent, resource: "folder:c" }
- { subject: "user:eve", relation: blocked, resource: "folder:c" }
`;
const list = (args: string) =>
  rolesmith(folderWith({ "policies/drive/policy.ts": DRIVE, "facts.yaml": FACTS }), `list ${args} --facts facts.yaml`);

test("prints a page of resources with controls escaped, and says apart from it how to go on", async () => {
  expect(await list("resources drive user:ana view folder --after folder:a --limit 1")).toMatchObject({
    exitCode: 0,
    stdout: "folder:b\\u001b",
    stderr: "There are more. Continue with --after folder:b\\u001b",
  });
});

test("prints everyone with the exceptions", async () => {
  expect(await list("subjects drive user open folder:c")).toMatchObject({
    exitCode: 0,
    stdout: "everyone except\n  user:eve",
  });
});

test("gives permissions and roles as JSON", async () => {
  const { stdout, stderr } = await list("permissions drive user:eve folder:c --json");
  expect(stderr).toBe("");
  expect(JSON.parse(stdout)).toMatchObject({ ok: true, permissions: ["view"], roles: ["blocked"], next: null });
});

test("an unknown type is an error, not an empty list", async () => {
  expect(await list("resources drive user:ana view fodler")).toMatchObject({
    exitCode: 2,
    stdout: "",
    stderr: expect.stringContaining('Did you mean "folder"?'),
  });
});
