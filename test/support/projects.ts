import { mkdirSync, symlinkSync } from "node:fs";
import { dirname, join, relative } from "node:path";
import { folderWith } from "./engines.js";

/** A folder with these files, of which an object is written as JSON, and with `links` to its own folders. */
export function projectWith(files: Record<string, string | Uint8Array | object>, links: Record<string, string> = {}) {
  const isText = (content: unknown) => typeof content === "string" || content instanceof Uint8Array;
  const root = folderWith(
    Object.fromEntries(Object.entries(files).map(([name, one]) => [name, isText(one) ? one : JSON.stringify(one)])),
  );
  for (const [from, to] of Object.entries(links)) {
    mkdirSync(dirname(join(root, from)), { recursive: true });
    symlinkSync(relative(dirname(from), to), join(root, from));
  }
  return root;
}

/** A policy whose one rule, `test`, is the function `code`. */
export function ruleSource(imports: string, code: string) {
  return `import { policy, rule } from "rolesmith";
${imports}
const test = rule(${code});
export default policy("app", { rules: { test } });
`;
}
