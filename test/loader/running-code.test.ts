import { describe, expect, onTestFinished, test } from "vitest";
import { loadPolicy } from "../../src/loader/index.js";
import { refusalOf } from "../files/support.js";
import { projectWith } from "../support/projects.js";

const POLICY = `import { policy, resource } from "rolesmith";
import { NAMES } from "./app";
export default policy("p", { types: [resource("doc").catalogue([...NAMES])] });`;

const PACKAGES = {
  "node_modules/kit/package.json": { name: "kit" },
  "node_modules/kit/index.js": `const list = ["first"]; exports.add = (one) => list.push(one);
    exports.all = () => [...list, ...(process.env.KIT_EXTRA?.split(",") ?? [])]; exports.FIXED = ["first"];
    exports.open = () => { throw new Error("opened"); };`,
  "node_modules/kit/index.d.ts": `export function add(one: string): number; export function all(): string[];
    export const FIXED: readonly ["first"]; export function open(): void;`,
  "node_modules/kit/more.js": 'exports.add = require("./index.js").add;',
  "node_modules/kit/register.js": 'exports.done = require("./index.js").add("second");',
  "node_modules/kit/broken.js": 'throw new Error("broken");',
  "node_modules/plugin/package.json": { name: "plugin", peerDependencies: { kit: "*" } },
  "node_modules/plugin/index.js": 'exports.install = () => require("kit").add("second");',
  "node_modules/stranger/index.js": 'exports.install = () => require("kit").add("second");',
  "node_modules/orm/index.js": `exports.table = (values) => ({ values }); exports.merge = Object.assign;
    exports.connect = () => { throw new Error("connected"); };`,
  "node_modules/needs-driver/index.js": 'require("driver");',
};
const LIST = 'export const NAMES = ["first"];';
const KIT = 'import { all } from "kit";';
const ALL = "export const NAMES = all();";
const BOTH = ["first", "second"];

const load = (app: string, files = {}) =>
  loadPolicy(projectWith({ "policy.ts": POLICY, "app.ts": app, ...PACKAGES, ...files }));
function outcomeOf(app: string, files = {}) {
  onTestFinished(() => {
    delete process.env.KIT_EXTRA;
    delete String.prototype.andSecond;
  });
  const { model, warnings } = load(app, files);
  return { names: BOTH.filter((name) => JSON.stringify(model).includes(`"${name}"`)), warnings };
}

describe("a build has the app's value", () => {
  const JSON_FILES = {
    "package.json": { imports: { "#list": "./list.json" } },
    "list.json": ["first"],
    "more.ts": 'import list from "./list.json"; list.push(process.pid ? "second" : "");',
  };
  const ADDING = { "list.ts": LIST, "more.ts": 'import { NAMES } from "./list"; NAMES.push("second");' };
  test.each([
    ['import list from "#list"; import "./more"; export const NAMES = [...list];', JSON_FILES],
    [`${KIT} import { add } from "kit"; export const size = add("second"); ${ALL}`],
    [`${KIT} import { add } from "kit/more"; add("second"); ${ALL}`],
    [`${KIT} import { add } from "./index"; add("second"); ${ALL}`, { "index.ts": 'export { add } from "kit";' }],
    [`${KIT} import { install } from "plugin"; export const done = install(); ${ALL}`],
    [`${KIT} import { done } from "kit/register"; export const isDone = () => done; ${ALL}`],
    [`${KIT} import "./setup"; ${ALL}`, { "setup.ts": 'import "kit/register";' }],
    [`${KIT} import "./setup"; ${ALL}`, { "setup.ts": 'import { install } from "stranger"; install();' }],
    [`${KIT} process.env.KIT_EXTRA = "second"; ${ALL}`],
    [
      `${KIT} import { createRequire } from "node:module"; import { path } from "stranger/load.js";
      createRequire(path)("kit/register"); ${ALL}`,
      { "node_modules/stranger/load.js": "exports.path = __filename;" },
    ],
    [`${KIT} require("kit").add("second"); ${ALL}`],
    [
      `${KIT} import { add } from "kit"; const more: string[] = []; more.push(process.pid ? "second" : "");
      export const sizes = more.map((one) => add(one)); ${ALL}`,
    ],
    [
      'import { env } from "node:process"; process.env.KIT_EXTRA = "second"; export const NAMES = ["first", env.KIT_EXTRA];',
    ],
    [
      'enum E { A = "first" } const add = (to: object) => Object.assign(to, { B: "second" }); add(E); export const NAMES = Object.values(E);',
    ],
    [
      'import { merge } from "orm"; const T = { a: "first" } as const; const same = merge(T, { b: "second" }); export const NAMES = Object.values(T);',
    ],
    ['let last = "first"; for (last of ["second"]); export const NAMES = ["first", last];'],
    [`${LIST} NAMES.forEach((...all) => all[2].push(process.pid ? "second" : ""));`],
    [`${LIST} const box = { get size() { return NAMES.push("second"); } }; export const size = box.size;`],
    [`${LIST} export const box = { [NAMES.push("second")]() {} };`],
    [
      'function kit() {} const give = (to: any) => (to.more = "second"); give(kit); export const NAMES = ["first", (kit as any).more];',
    ],
    [
      'const text: any = Object.getPrototypeOf(""); text.andSecond = function () { return [`${this}`, "second"]; }; export const NAMES = ("first" as any).andSecond();',
    ],
    ['export * as more from "./more"; export { NAMES } from "./list";', ADDING],
    ['const slashes = /\\/*$/; import "./more"; export { NAMES } from "./list";', ADDING],
  ])("%s", (app, files = {}) => expect(outcomeOf(app, files)).toEqual({ names: BOTH, warnings: [] }));
});

describe("a build stops where the app would", () => {
  test.each([
    [`${LIST} if (NAMES.length < 2) throw new Error("short");`, "short"],
    [`${LIST} if (NAMES.length < 2) { console.log; throw new Error("short"); }`, "short"],
    [`${LIST} function check(size: number) { if (size < 2) throw new Error("short"); } check(NAMES.length);`, "short"],
    [`import { ok } from "node:assert"; ${LIST} ok(NAMES.length > 1, "short");`, "short"],
    [`${KIT} import "kit/broken"; ${ALL}`, "broken"],
  ])("%s", (app, cause) => {
    expect(refusalOf(() => load(app))).toMatchObject([
      { code: "policy-threw", message: expect.stringContaining(cause) },
    ]);
  });

  test("at the statement that needs a package which cannot be loaded", () => {
    expect(refusalOf(() => load(`import { use } from "needs-driver"; ${LIST}\nuse(NAMES);`))).toMatchObject([
      { message: expect.stringContaining("'driver'"), at: { file: expect.stringMatching(/app\.ts$/), line: 2 } },
    ]);
  });
});

describe("a build opens no connection", () => {
  const ORM = 'import { connect, table } from "orm";';
  test.each([
    [`${ORM} ${LIST} if (!process.env.NO_SUCH_URL) throw new Error(); export const db = connect(NAMES.length);`],
    [`${ORM} ${LIST} export const db = globalThis.db ?? connect({ name: String }); globalThis.db = db;`],
    ['import { FIXED, open } from "kit"; export const db = open(); export const NAMES = FIXED;'],
    [
      `${ORM} import * as schema from "./schema"; export * from "./schema"; export const db = connect({ schema });`,
      { "schema.ts": `${ORM} export const NAMES = ["first"] as const; export const roles = table(NAMES);` },
    ],
  ])("%s", (app, files = {}) => expect(outcomeOf(app, files)).toEqual({ names: ["first"], warnings: [] }));
});

test.each([
  'import { add } from "kit";\nexport const { size } = add(process.env.NO_SUCH_NAME.trim());',
  'import { add } from "kit";\nexport const size = await add("second");',
  '\nimport "not-installed";',
])("a statement that may matter and cannot run gets a warning: %s", (code) => {
  expect(outcomeOf(`${KIT} ${code} ${ALL}`)).toMatchObject({
    names: ["first"],
    warnings: [{ code: "left-out", at: { line: 2 } }],
  });
});

test("conditions are Node's, and a config that says otherwise gets a warning", () => {
  const app = 'export { NAMES } from "#names";';
  const files = {
    "package.json": { imports: { "#names": { node: "./node.ts", default: "./other.ts" } } },
    "node.ts": 'export const NAMES = ["first", "second"];',
    "other.ts": LIST,
  };
  const bundler = (more = {}) => ({
    ...files,
    "tsconfig.json": { compilerOptions: { moduleResolution: "bundler", ...more } },
  });
  expect(outcomeOf(app, files)).toEqual({ names: BOTH, warnings: [] });
  expect(outcomeOf(app, bundler())).toMatchObject({ names: ["first"], warnings: [{ code: "condition" }] });
  expect(outcomeOf(app, bundler({ customConditions: ["node"] }))).toEqual({ names: BOTH, warnings: [] });
});
