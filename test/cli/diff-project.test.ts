import { mkdirSync, readFileSync, renameSync, rmSync, symlinkSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { execa } from "execa";
import { expect, test } from "vitest";
import { projectWith } from "../support/projects.js";
import { rolesmith } from "./support.js";

const POLICY = `import { anyOf, policy, principal, resource } from "rolesmith";
import { EDITORS } from "@acme/roles";
import { NAME } from "@/name";
import { same } from "installed";

const user = principal("user");
const doc = resource("doc")
  .roles({ editor: [user], viewer: [user] })
  .permissions((doc) => ({ edit: anyOf(doc.editor, ...same(EDITORS).map((role) => doc[role])) }));
export default policy(NAME, { types: [user, doc] });
`;
const SOURCE = 'export const EDITORS: ("editor" | "viewer")[] = ["editor"];';
const WIDER = SOURCE.replace('["editor"]', '["viewer"]');
const BUILT = {
  "packages/roles/package.json": { name: "@acme/roles", main: "dist/index.js" },
  "packages/roles/dist/index.js": 'exports.EDITORS = ["editor"];',
  "packages/roles/dist/index.d.ts": 'export const EDITORS: ("editor" | "viewer")[];',
};

async function committed(files = {}, links: object = { "node_modules/@acme/roles": "packages/roles" }) {
  const root = projectWith(
    {
      ".gitignore": "node_modules\ndist\n",
      "web/package.json": { name: "web", dependencies: { "@acme/roles": "*" } },
      "web/tsconfig.json": { compilerOptions: { paths: { "@/*": ["./src/*"] } } },
      "web/src/name.ts": 'export const NAME = "app";',
      "web/policies/app/policy.ts": POLICY,
      "packages/roles/package.json": { name: "@acme/roles", exports: "./src/index.ts" },
      "packages/roles/src/index.ts": SOURCE,
      "node_modules/installed/index.js": "exports.same = (value) => value;",
      "node_modules/installed/index.d.ts": "export function same<T>(value: T): T;",
      ...files,
    },
    links,
  );
  for (const args of ["init -q", "add -A", "-c user.name=test -c user.email=test@example.com commit -qm first"])
    await execa("git", args.split(" "), { cwd: root });
  return {
    at: (path: string) => join(root, path),
    diff: () => rolesmith(join(root, "web"), "diff app@HEAD app"),
  };
}

const IS_WIDER = { exitCode: 1, stderr: "", stdout: expect.stringContaining("doc.edit: wider") };

test.each([
  ["npm", "node_modules/@acme/roles"],
  ["pnpm", "web/node_modules/@acme/roles"],
])("a change in a workspace package shows, as %s links it", async (_, link) => {
  const { at, diff } = await committed({}, { [link]: "packages/roles" });
  expect(await diff()).toMatchObject({ exitCode: 0, stderr: "" });
  writeFileSync(at("packages/roles/src/index.ts"), WIDER);
  expect(await diff()).toMatchObject(IS_WIDER);
  expect(readFileSync(at(`${link}/src/index.ts`), "utf8")).toBe(WIDER);
});

test("it shows though the package has moved since, or is gone", async () => {
  const { at, diff } = await committed();
  renameSync(at("packages/roles"), at("roles"));
  rmSync(at("node_modules/@acme/roles"));
  symlinkSync(at("roles"), at("node_modules/@acme/roles"));
  writeFileSync(at("roles/src/index.ts"), WIDER);
  expect(await diff()).toMatchObject(IS_WIDER);

  rmSync(at("node_modules/@acme"), { recursive: true });
  writeFileSync(at("web/policies/app/policy.ts"), POLICY.replace("@acme/roles", "../../../roles/src"));
  expect(await diff()).toMatchObject(IS_WIDER);
});

test("it shows where the package is installed as a copy", async () => {
  const { at, diff } = await committed({ "web/package.json": { dependencies: { "@acme/roles": "workspace:*" } } }, {});
  mkdirSync(at("web/node_modules/@acme/roles"), { recursive: true });
  writeFileSync(at("web/node_modules/@acme/roles/index.ts"), WIDER);
  expect(await diff()).toMatchObject(IS_WIDER);
});

test("a package's build is borrowed with a warning, but never once its source has changed", async () => {
  const { at, diff } = await committed(BUILT);
  expect(await diff()).toMatchObject({
    exitCode: 0,
    stderr: expect.stringContaining('packages/roles/dist/index.js is not in "HEAD"'),
  });
  writeFileSync(at("packages/roles/src/index.ts"), WIDER);
  writeFileSync(at("packages/roles/dist/index.js"), 'exports.EDITORS = ["viewer"];');
  expect(await diff()).toMatchObject({ exitCode: 2, stderr: expect.stringContaining("Export that package's source") });
});

test.each(["file:../packages/roles", "workspace:other@*"])(
  "it shows in a copy under another name: %s",
  async (range) => {
    const { at, diff } = await committed(
      {
        "web/package.json": { dependencies: { "@acme/roles": range } },
        "packages/roles/package.json": { name: "other", exports: "./src/index.ts" },
        "web/node_modules/@acme/roles/index.ts": SOURCE,
      },
      {},
    );
    writeFileSync(at("web/node_modules/@acme/roles/index.ts"), WIDER);
    expect(await diff()).toMatchObject(IS_WIDER);
  },
);

test("it shows through a committed link with an absolute path", async () => {
  const policy = POLICY.replace("@acme/roles", "../../lib");
  const { at, diff } = await committed({ "web/policies/app/policy.ts": policy }, { "web/lib": "packages/roles/src" });
  writeFileSync(at("packages/roles/src/index.ts"), WIDER);
  expect(await diff()).toMatchObject(IS_WIDER);
});

test("a package's build is not borrowed once a package that it depends on has changed", async () => {
  const { at, diff } = await committed({
    ...BUILT,
    "packages/roles/package.json": { name: "@acme/roles", main: "dist/index.js", dependencies: { middle: "*" } },
    "packages/middle/package.json": { name: "middle", devDependencies: { base: "*" } },
    "packages/base/package.json": { name: "base" },
    "packages/base/index.ts": SOURCE,
  });
  writeFileSync(at("packages/base/index.ts"), WIDER);
  expect(await diff()).toMatchObject({ exitCode: 2, stderr: expect.stringContaining("Export that package's source") });
});

test("the app's own generated code is borrowed", async () => {
  const { diff } = await committed({
    "web/src/name.ts": 'export { NAME } from "./dist/name";',
    "web/src/dist/name.ts": 'export const NAME = "app";',
  });
  expect(await diff()).toMatchObject({
    exitCode: 0,
    stderr: expect.stringContaining("web/src/dist/name.ts is not in"),
  });
});
