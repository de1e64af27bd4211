import { join } from "node:path";
import { expect, test } from "vitest";
import { loadPolicy } from "../../src/loader/index.js";
import { refusalOf } from "../files/support.js";
import { projectWith, ruleSource } from "../support/projects.js";

const RIGHT = `export const NAMES = ["right"] as string[];
export function isNamed(name: string): boolean { return NAMES.includes(name); }`;
const WRONG = RIGHT.replace("right", "wrong");
const options = (compilerOptions: object) => ({ compilerOptions });
const ALIAS = options({ paths: { "@/*": ["./src/*"] } });
const LINK = { "node_modules/kit": "packages/kit" };

function load(specifier: string, files: object, links?: Record<string, string>) {
  const policy = ruleSource(`import { isNamed } from "${specifier}";`, "(name: string) => isNamed(name)");
  return loadPolicy(join(projectWith({ "policies/app/policy.ts": policy, ...files }, links), "policies/app"));
}

test.each([
  ["paths", "@/names.js", { "tsconfig.json": ALIAS, "src/names.ts": RIGHT }],
  ["a folder's index", "@/names", { "tsconfig.json": ALIAS, "src/names/index.tsx": RIGHT }],
  ["a relative path with no extension", "../../names", { "names.tsx": RIGHT }],
  [
    "baseUrl, before Node's own modules",
    "constants",
    { "tsconfig.json": options({ baseUrl: "src" }), "src/constants.ts": RIGHT },
  ],
  [
    "the nearest of two configs",
    "@/names",
    { "tsconfig.json": ALIAS, "src/names.ts": WRONG, "policies/tsconfig.json": ALIAS, "policies/src/names.ts": RIGHT },
  ],
  [
    "a config in UTF-16, with comments, that extends two",
    "@/names",
    {
      "tsconfig.json": Buffer.from('\uFEFF{ // ours\r\n"extends": ["bases/a.json", "./config/b"], }', "utf16le"),
      "node_modules/bases/a.json": options({ strict: false, optionOfTheFuture: true }),
      "config/b.json": ALIAS,
      "config/src/names.ts": RIGHT,
    },
  ],
  [
    "the referenced config that includes the policy",
    "@/names",
    {
      "tsconfig.json": { files: [], references: [{ path: "./tsconfig.app.json" }, { path: "./tsconfig.node.json" }] },
      "tsconfig.app.json": { ...ALIAS, include: ["src"] },
      "tsconfig.node.json": { ...options({ paths: { "@/*": ["./tools/*"] } }), include: ["policies"] },
      "src/names.ts": WRONG,
      "tools/names.ts": RIGHT,
    },
  ],
  [
    "any referenced config, where none includes it",
    "@/names",
    {
      "tsconfig.json": { files: [], references: [{ path: "./tsconfig.node.json" }, { path: "./tsconfig.app.json" }] },
      "tsconfig.node.json": { include: ["vite.config.ts"] },
      "tsconfig.app.json": { ...ALIAS, include: ["src"] },
      "src/names.ts": RIGHT,
    },
  ],
  ["imports in package.json", "#names", { "package.json": { imports: { "#*": "./src/*.js" } }, "src/names.ts": RIGHT }],
  [
    "imports that name a build's output",
    "#names",
    {
      "package.json": { imports: { "#*": "./dist/*.js" } },
      "tsconfig.json": options({ rootDir: "src", outDir: "dist" }),
      "src/names.ts": RIGHT,
    },
  ],
  [
    "an installed package that exports source",
    "kit",
    { "node_modules/kit/package.json": { exports: "./main.ts" }, "node_modules/kit/main.ts": RIGHT },
  ],
  [
    "a workspace package with an alias of its own",
    "kit",
    {
      "tsconfig.json": ALIAS,
      "src/names.ts": WRONG,
      "packages/kit/package.json": { main: "src/index.ts" },
      "packages/kit/tsconfig.json": ALIAS,
      "packages/kit/src/index.ts": 'export * from "@/names";',
      "packages/kit/src/names.ts": RIGHT,
    },
    LINK,
  ],
  [
    "customConditions",
    "kit/names",
    {
      "tsconfig.json": options({ customConditions: ["source"] }),
      "packages/kit/package.json": { exports: { "./*": { source: "./src/*.ts", default: "./old/*.ts" } } },
      "packages/kit/src/names.ts": RIGHT,
      "packages/kit/old/names.ts": WRONG,
    },
    LINK,
  ],
  [
    "a package whose types are its source, and that is not built yet",
    "kit",
    {
      "packages/kit/package.json": { exports: { types: "./src/index.ts", default: "./dist/index.js" } },
      "packages/kit/src/index.ts": RIGHT,
    },
    LINK,
  ],
  [
    "a path that exports hide, under the old resolution",
    "kit/src/names",
    {
      "tsconfig.json": options({ moduleResolution: "node" }),
      "packages/kit/package.json": { exports: "./index.js" },
      "packages/kit/src/names.ts": RIGHT,
    },
    LINK,
  ],
  [
    "pnpm's links",
    "kit",
    {
      "node_modules/.pnpm/kit@1/node_modules/kit/index.ts": 'export { isNamed } from "names";',
      "node_modules/.pnpm/names@2/node_modules/names/index.ts": RIGHT,
      "node_modules/names/index.ts": WRONG,
    },
    {
      "node_modules/kit": "node_modules/.pnpm/kit@1/node_modules/kit",
      "node_modules/.pnpm/kit@1/node_modules/names": "node_modules/.pnpm/names@2/node_modules/names",
    },
  ],
])("a function and its constant are found by %s", (_, specifier, files, links?) => {
  const { model, warnings } = load(specifier, files, links);
  expect(model.constants.map(({ value }) => value)).toEqual([["right"]]);
  expect(warnings).toEqual([]);
});

test("a workspace gives the same Model wherever it lies, and through a link to it", () => {
  const files = {
    "real/policies/app/policy.ts": ruleSource('import { isNamed } from "kit";', "(name: string) => isNamed(name)"),
    "real/packages/kit/index.ts": RIGHT,
  };
  const links = { "real/node_modules/kit": "real/packages/kit", "deep/er/link": "real" };
  const { model } = loadPolicy(join(projectWith(files, links), "real/policies/app"));
  expect(model.constants[0].at.file).toBe("../../packages/kit/index.ts");
  expect(loadPolicy(join(projectWith(files, links), "deep/er/link/policies/app")).model).toEqual(model);
});

test("a built package runs as Node would import it", () => {
  const root = projectWith({
    "policy.ts": ruleSource('import { list } from "kit"; const NAMES = list();', "(n: string) => NAMES.includes(n)"),
    "node_modules/kit/package.json": { type: "module", exports: { import: "./main.js" } },
    "node_modules/kit/main.js": 'export const list = () => ["right"];',
    "node_modules/kit/main.d.ts": "export const list: () => string[];",
  });
  expect(loadPolicy(root).model.constants[0].value).toEqual(["right"]);
});

test("a built package's main is run, and not a stray index.ts", () => {
  const root = projectWith({
    "policy.ts": ruleSource('import { list } from "kit"; const NAMES = list();', "(n: string) => NAMES.includes(n)"),
    "node_modules/kit/package.json": { main: "lib/main.js" },
    "node_modules/kit/lib/main.js": 'exports.list = () => ["right"];',
    "node_modules/kit/lib/main.d.ts": "export const list: () => string[];",
    "node_modules/kit/index.ts": 'export const list = () => ["wrong"];',
  });
  expect(loadPolicy(root).model.constants[0].value).toEqual(["right"]);
});

test("a lax project does not make the check lax", () => {
  const files = {
    "tsconfig.json": options({ ...ALIAS.compilerOptions, strict: false, noCheck: true }),
    "src/names.ts": "export const isNamed = (name: string) => name.split('/')[0].length > 0;",
  };
  expect(refusalOf(() => load("@/names", files))).toMatchObject([{ message: "Object is possibly 'undefined'." }]);
});

test("a faulty config is named beside the import that it breaks, and stops no other policy", () => {
  const files = { "tsconfig.json": { extends: "./gone.json" }, "src/names.ts": RIGHT };
  expect(refusalOf(() => load("@/names", files))).toMatchObject([
    { severity: "error", message: expect.stringContaining("Cannot find module '@/names'") },
    { severity: "warning", message: expect.stringContaining("gone.json") },
  ]);
  expect(load("../../src/names", files).warnings).toEqual([]);
});
