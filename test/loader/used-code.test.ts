import { describe, expect, test } from "vitest";
import { loadPolicy } from "../../src/loader/index.js";
import { refusalOf } from "../files/support.js";
import { projectWith, ruleSource } from "../support/projects.js";

/** What an app's file may hold. None of it would check, or run, in a build. */
const APP = `import "./theme.css";
import "server-only";
import logo from "./logo.svg";
import { connect, type Pool } from "not-installed";
export const pool: Pool = await connect(process.env.DATABASE_URL);
export const count: number = "many";
document.title = import.meta.env.TITLE;
export function Logo(props) { return <img src={logo} alt={import.meta.url} />; }
const banner = <Logo />;
function unlisted() { return missing; }
export { banner, unlisted, connect };
export default banner;
`;

const load = (imports: string, code: string, files: object) =>
  loadPolicy(projectWith({ "policy.ts": ruleSource(imports, code), ...files })).model;
const namesIn = (app: string, files = {}, imports = 'import { NAMES } from "./app";') =>
  load(imports, "(name: string) => NAMES.includes(name)", { "app.tsx": app, ...files }).constants[0].value;
const withRow = (app: string, files = {}) =>
  load('import type { Row } from "./app";', '(row: Row) => row.role === "admin"', { "app.tsx": app, ...files });
const ROLE = { name: "role", schema: { kind: "string" } };
const messagesOf = (action: () => unknown) => refusalOf(action).map(({ message }) => message);

describe("from a file of the app, a policy takes", () => {
  test.each([
    "export interface Row { role: string }",
    "const row = { role: document.title + '' }; export type Row = typeof row;",
    "function find(): { role: string } { return missing; } export type Row = ReturnType<typeof find>;",
    "class User { @Column() role: string; save() { missing(); } } export type Row = Pick<User, 'role'>;",
    "namespace Db { export type User = { role: string }; export type Bad = Missing; } export type Row = Db.User;",
  ])("a type: %s", (code) => {
    const { rules, schemas } = withRow(APP + code);
    expect((schemas?.[0].schema ?? rules[0].input).fields).toEqual([ROLE]);
  });

  test.each([
    ["by name", 'import { NAMES } from "./app";'],
    ["through its module", 'import * as app from "./app"; const NAMES = app.NAMES;'],
    ["through an index", 'import { LISTED as NAMES } from "./index";'],
  ])("a constant %s", (_, imports) => {
    const app = `${APP} const first = "a"; export const NAMES = [first, "b"];
      class Picker extends Missing { options = sorted(NAMES); }
      const [head] = NAMES; document.title = head;
      window.names = [NAMES.join(), NAMES.length, [...NAMES], NAMES.map((name) => <Logo key={name} all={NAMES} />)];`;
    const files = {
      "index.ts": 'export * from "./other"; export * from "not-installed"; export * from "./inner";',
      "inner.ts": 'export * from "./index"; export { NAMES as LISTED, pool } from "./app";',
      "other.ts": "export const width = window.innerWidth +;",
    };
    expect(namesIn(app, files, imports)).toEqual(["a", "b"]);
  });

  test("a function, with what it calls", () => {
    const app = `${APP} const isLong = (name: string) => name.length > 3;
      export function isFit(name: string) { return isLong(name); }`;
    const { functions } = load('import { isFit } from "./app";', "(n: string) => isFit(n)", { "app.tsx": app });
    expect(functions.map(({ name }) => name)).toEqual(["isLong", "isFit", "testRule"]);
  });

  test("the whole policy, exported anew", () => {
    const files = { "policy.ts": 'export { default } from "./real";', "real.ts": ruleSource("", "() => true") };
    expect(loadPolicy(projectWith(files)).model.rules).toHaveLength(1);
  });

  test("a constant that is made with one of the browser's globals", () => {
    expect(namesIn(`${APP} export const NAMES = [new URL("https://a.example/b").host];`)).toEqual(["a.example"]);
  });

  test("a type that the project declares globally, or adds to", () => {
    const { rules } = withRow('export type { Session as Row } from "auth";', {
      "tsconfig.json": {},
      "node_modules/auth/index.d.ts": "export interface Session {}",
      "types/auth.d.ts": 'import "auth"; declare module "auth" { interface Session { role: RoleName } }',
      "types/global.d.ts": "type RoleName = string;",
    });
    expect(rules[0].input.fields).toEqual([ROLE]);
  });
});

describe("what may change a value still runs", () => {
  const LIST = 'const list = ["a"]; const get = () => list;';
  const fromList = 'import { all } from "./app"; const NAMES = all();';
  const namesAfter = (code: string, files = {}) =>
    load(fromList, "(name: string) => NAMES.includes(name)", {
      "app.ts": `${LIST} export const all = () => [...list]; ${code}`,
      ...files,
    }).constants[0].value;

  test.each([
    'get().push("b");',
    'function add(to: string[]) { to.push("b"); } add(list);',
    'const add = () => get().push("b"); export const size = add();',
    'const box = { list }; box.list.push("b");',
    'const more: string[] = []; more.push("b"); get().push(...more);',
    'list.forEach((_, __, same) => same.push("b"));',
    'class Plugin { static { get().push("b"); } }',
  ])("%s", (code) => expect(namesAfter(code)).toEqual(["a", "b"]));

  test("in a file that is imported for nothing else, unless only for its types", () => {
    const plugin = (name: string) => `import { get } from "./app"; get().push("${name}"); export type T = 1;`;
    const code = 'export { get }; export type { T } from "./c";';
    const files = { "app.ts": `${LIST} ${code}`, "b.ts": plugin("b"), "c.ts": plugin("c") };
    files["index.ts"] = 'export * from "./app"; export * from "./b";';
    const imports = 'import { get } from "./index"; const NAMES = [...get()];';
    expect(load(imports, "(n: string) => NAMES.includes(n)", files).constants[0].value).toEqual(["a", "b"]);
  });

  test("where it sets up a package that the value comes from", () => {
    const files = {
      "node_modules/kit/index.js": "const list = []; exports.add = (one) => list.push(one); exports.all = () => list;",
      "node_modules/kit/index.d.ts": "export function add(one: string): void; export function all(): string[];",
    };
    expect(namesIn('import { add, all } from "kit"; add("b"); export const NAMES = all();', files)).toEqual(["b"]);
  });

  test("where it gives a function a field", () => {
    const app = `const kit = (() => 0) as (() => 0) & { names?: string[] }; Reflect.set(kit, "names", ["b"]);
      export const NAMES = kit.names ?? [];`;
    expect(namesIn(app)).toEqual(["b"]);
  });

  test("though import.meta is in it, until that is read", () => {
    const code = 'function add(isDev: boolean) {\n  get().push(isDev ? import.meta.url : "b");\n}';
    expect(namesAfter(`${code} add(false);`)).toEqual(["a", "b"]);
    expect(refusalOf(() => namesAfter(`${code} add(true);`))).toMatchObject([
      { message: expect.stringContaining("import.meta depends on the machine"), at: { line: 2, column: 22 } },
    ]);
  });

  test("and if it fails, so does the build", () => {
    expect(refusalOf(() => namesAfter("window.add(list);"))).toMatchObject([
      { code: "policy-threw", hint: expect.stringContaining("a file of its own") },
    ]);
  });
});

describe("an error in what the policy uses is reported", () => {
  test.each([
    ["export interface Row { role: string; team: Team }", "Cannot find name 'Team'."],
    ["interface Base { id: Id } export interface Row extends Base { role: string }", "Cannot find name 'Id'."],
    ["export interface Row extends Pool { role: string }", "Cannot find module 'not-installed'"],
    ['export interface Row { role: import("./gone").Role }', "Cannot find module './gone'"],
    ['import type { No } from "./policy"; export interface Row extends No { role: string }', "no exported member 'No'"],
  ])("%s", (code, message) => {
    expect(messagesOf(() => withRow(APP + code))).toContainEqual(expect.stringContaining(message));
  });

  test("in a package, by a warning, where a missing type only widens another", () => {
    const root = projectWith({
      "policy.ts": ruleSource('import type { Row } from "rows";', '(row: Row) => row.role !== "banned"'),
      "node_modules/rows/index.d.ts": `import type { Gone } from "gone"; import type { Other } from "other";
        export interface Row { role: Gone extends 1 ? "banned" : string } export type Unused = Other;`,
    });
    expect(loadPolicy(root).warnings).toMatchObject([{ message: expect.stringContaining("the type Gone") }]);
  });

  test("in a function that a function calls", () => {
    const app = `${APP} const size = (name: string): number => name;\nexport const isFit = (name: string) => size(name) > 3;`;
    expect(
      messagesOf(() => load('import { isFit } from "./app";', "(n: string) => isFit(n)", { "app.tsx": app })),
    ).toEqual(["Type 'string' is not assignable to type 'number'."]);
  });

  test.each([
    ["rows.d.ts", ""],
    ["rows.ts", "// @ts-nocheck\n"],
  ])("in %s, which TypeScript does not check", (name, head) => {
    const rows = `${head}import type { Base } from "gone"; export interface Row extends Base { role: string }
      export type Other = Missing;`;
    expect(messagesOf(() => withRow('export type { Row } from "./rows";', { [name]: rows }))).toEqual([
      "Cannot find the type Base.",
    ]);
  });
});

test("a field whose type a package cannot find is refused if it is read, and never taken for any", () => {
  const files = { "node_modules/orm/index.d.ts": "export type Row = { role: Missing; id: string };" };
  const reading = (field: string) => () =>
    load('import type { Row } from "orm";', `(row: Row) => row.${field} !== "guest"`, files);
  expect(messagesOf(reading("role"))).toEqual(["input.role has a type that cannot be found."]);
  expect(reading("id")().rules).toHaveLength(1);
});
