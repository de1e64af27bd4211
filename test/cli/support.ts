import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";

export { rolesmith, spawnRolesmith } from "../support/command.js";

export function policySource(name: string, editors = "doc.editor"): string {
  return `import { anyOf, policy, principal, resource } from "rolesmith";

const user = principal("user");
const doc = resource("doc")
  .roles({ editor: [user], viewer: [user] })
  .permissions((doc) => ({
    edit: anyOf(${editors}),
  }));

export default policy("${name}", { types: [user, doc] });
`;
}

export const FACTS = `facts:
  - { subject: "user:ana", relation: editor, resource: "doc:1" }
  - { subject: "user:bob", relation: viewer, resource: "doc:1" }
`;

export const CASES = `${FACTS}cases:
  - { check: { subject: "user:ana", permission: edit, resource: "doc:1" }, expect: true }
  - name: a viewer cannot edit
    check: { subject: "user:bob", permission: edit, resource: "doc:1" }
    expect: false
`;

/** Every file below a folder, with its bytes. */
export function contentsOf(folder: string): Record<string, string> {
  const entries = readdirSync(folder, { recursive: true, withFileTypes: true }).filter((entry) => entry.isFile());
  const paths = entries.map(({ parentPath, name }) => join(parentPath, name));
  return Object.fromEntries(paths.map((path) => [path, readFileSync(path, "base64")]));
}

export const RULES_POLICY = `import { type Integer, policy, rule, type StatementRequest, statements } from "rolesmith";

const access = statements({ actions: ["doc:read", "doc:write"] });
const allows = rule((request: StatementRequest) => access.allows(request));
const pair = rule(({ count }: { count: Integer }) => ({ once: count, twice: count * 2 }));

export default policy("docs", { rules: { allows, pair }, statements: access });
`;
