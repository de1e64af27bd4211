import { expect, test } from "vitest";
import { unpack } from "../../src/build/archive.js";
import { type Build, compile } from "../../src/build/compile.js";
import { staleFiles } from "../../src/build/output.js";
import { loadPolicy } from "../../src/loader/index.js";
import { folderWith } from "../support/engines.js";

const SOURCES = {
  "policy.ts": `import { allOf, policy, principal, resource } from "rolesmith";
import { signed } from "./parts/deep/conditions.js";
const user = principal("user");
/**
 * A file,
 * described on two lines.
 */
const file = resource("file")
  .roles({ reader: user })
  .permissions((file) => ({
    open: allOf(
      file.reader,
      signed,
    ),
  }));
export default policy("portable", { types: [user, file] });
`,
  "parts/deep/conditions.ts": `import { when, type Request } from "rolesmith";
const FOOTER = \`one
two\`;
export const signed = when(
  ({ context }: Request<{ note: string }>) =>
    context.note.endsWith(FOOTER) ||
    context.note === \`three
four\`,
);
`,
};

/** In a folder of its own each time. */
function build(save: (text: string) => string): Promise<Build> {
  const files = Object.fromEntries(Object.entries(SOURCES).map(([name, text]) => [name, save(text)]));
  return compile(loadPolicy(folderWith(files)).model);
}

const plain = await build((text) => text);

test("sources with CRLF and a byte order mark, in another folder, give the same bytes", async () => {
  const { files } = await build((text) => `\ufeff${text.replaceAll("\n", "\r\n")}`);
  const differs = (name: string): boolean => !Buffer.from(files.get(name)!).equals(Buffer.from(plain.files.get(name)!));
  expect([...plain.files.keys()].filter(differs)).toEqual([]);
});

test("the file names that OPA puts in the WASM have no folder, whose separator would be the system's", () => {
  const names = Buffer.from(plain.wasm)
    .toString("latin1")
    .match(/[ -~]+\.rego/g)!;
  expect(names).toContain("conditions.rego");
  expect(names.filter((name) => /[/\\]/.test(name))).toEqual([]);
});

test("the bundle's names are ours, and those of sources are relative", () => {
  expect([...unpack(plain.bundle).keys()]).toContain("portable/conditions.rego");
  expect(plain.files.get("model.json")).toContain('"file": "parts/deep/conditions.ts"');
});

test("a build that Git has checked out with CRLF is not stale", async () => {
  const checkedOut = [...plain.files].map(([name, content]) => [
    name,
    typeof content === "string" ? content.replaceAll("\n", "\r\n") : content,
  ]);
  expect(await staleFiles(plain, folderWith(Object.fromEntries(checkedOut)))).toEqual([]);
});
