import { createRequire } from "node:module";
import { readdirSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath, pathToFileURL } from "node:url";
import { execa } from "execa";

const MAIN = fileURLToPath(new URL("../../src/cli/main.ts", import.meta.url));
const TSX = pathToFileURL(createRequire(import.meta.url).resolve("tsx")).href;

/** The line behind `npm run rolesmith`, run in any folder. */
export function rolesmith(cwd: string, args: string, env: Record<string, string> = {}) {
  const line = ["--conditions=rolesmith-source", "--import", TSX, MAIN, ...args.split(" ").filter(Boolean)];
  return execa(process.execPath, line, { cwd, env, reject: false });
}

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
