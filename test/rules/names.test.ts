import { beforeAll, expect, test } from "vitest";
import { errorsOf } from "../support/diagnostics.js";
import { fact, modelOf } from "../support/engines.js";
import { ruleEngines, type RuleEngines } from "./engines.js";

const FILES = {
  "flags.json": '{ "open": false, "banned": { "eve": true }, "list": ["x"] }',
  "twice.js": `function twice() { return true; } function twice() { return false; }
    function assigned() { return true; } assigned = () => false;
    export { twice, assigned };`,
  "node_modules/kit/index.js": "exports.unless = (when, test) => when((request) => !test(request));",
  "node_modules/kit/index.d.ts":
    "export function unless<Made>(when: (test: () => boolean) => Made, test: () => boolean): Made;",
  "node_modules/orm/index.js": `exports.Role = { EVE: "eve", BOSS: "boss" }; exports.Rank = { Low: 0, 0: "Low" };
    exports.SETTINGS = { owner: "eve" }; exports.STALE = { EVE: "other" };`,
  "node_modules/orm/index.d.ts": `export const Role: { EVE: "eve"; BOSS: "boss" }; export enum Rank { Low = 0 }
    export const SETTINGS: { owner: string }; export const STALE: { EVE: "eve" };`,
  "lax.ts": `export function admits(name: string): boolean { return name !== ""; }
    export const NAMES = new Set(["eve"]), SHORT = /^..$/u;
    export const values = (list: string[]) => list;`,
  "strict.ts": `export function admits(name: string): boolean { return name === "root"; }
    export const NAMES = new Set(["root"]), SHORT = /^.$/u;
    export const values = (list: string[]) => list;`,
};

const IMPORTS = `import * as rolesmith from "rolesmith";
import { except, policy, principal, type Request, resource, rule, when } from "rolesmith";
import flags, { banned, open } from "./flags.json";
import { Rank, Role, SETTINGS, STALE } from "orm";
import * as lax from "./lax.js";
import * as strict from "./strict.js";
const MODE: string = "strict";`;

/** Each is true for user:eve alone, by a part of the request that its parameter's type does not simply list. */
const CONDITIONS = {
  withThis: 'function (this: void, request: Request) { return request.subject === "user:eve"; }',
  optional: '(request?: Request) => request?.subject === "user:eve"',
  record: '(request: Record<string, unknown>) => request.subject === "user:eve"',
  anyKey: '(request: Record<string, unknown>) => Object.values(request).includes("user:eve")',
  copied: '({ context, ...rest }: Record<string, unknown>) => Object.values(rest).includes("user:eve")',
  helper: "(request: { context: object }) => isEve(request)",
  passedOn: "(request: { context: object }) => [request].some(isEve)",
};

let engines: RuleEngines;
beforeAll(async () => {
  const permissions = Object.entries(CONDITIONS).map(
    ([name, body]) => `${name}: except(doc.viewer, when("${name}", ${body}))`,
  );
  const source = `${IMPORTS}
    flags.list.push("eve");
    const alias = strict;
    const typed: typeof strict = strict;
    enum Level { Top = "eve" }
    const holder = { Level, describe: () => "" };
    class Owner { static readonly Level = Level; }
    const ABSENT: Set<string> | undefined = MODE === "lax" ? new Set(["eve"]) : undefined;
    const copy = { ...strict };
    const chosen = MODE === "strict" ? strict : undefined as never;
    const \\u0042ARRED = ["eve"].slice();
    const FOUND: string[] = "eve".match(/eve/) ?? [];
    const isEve = (request: { context: object; subject?: string }) => request.subject === "user:eve";
    const marked = when(({ values, ...rest }: { values: Record<string, string> }) => Object.keys(values).includes("#on") && !!rest);
    const user = principal("user");
    const doc = resource("doc").roles({ viewer: user, guest: rolesmith.provided(user, marked) }).permissions((doc) => ({ ${permissions.join(", ")} }));
    export default policy("names", { types: [user, doc], rules: {
      named: rule((name: string) => [open, banned.eve && name === "eve"]),
      changed: rule((name: string) => flags.list.includes(name)),
      modules: rule((name: string) => [alias.admits(name), typed.admits(name), copy.admits(name), chosen.admits(name), lax.admits(name)]),
      enums: rule((name: string) => [holder.Level.Top === name, Owner.Level.Top === name]),
      exported: rule((name: string) => [lax.NAMES.has(name), lax.SHORT.test(name), ABSENT !== undefined && ABSENT.has(name)]),
      packaged: rule((name: string) => [name === Role.EVE, Object.values(Role), Object.values(Rank)]),
      escaped: rule((name: string) => BARRED.includes(name)),
      extras: rule((name: string) => [...FOUND, name]),
    } });`;
  engines = await ruleEngines(modelOf(source, FILES));
});

test.each([
  ["one key of a JSON file", "named", [false, true]],
  ["a JSON file that the policy changed", "changed", true],
  ["a module under another name", "modules", [false, false, false, false, true]],
  ["an enum inside something that is not JSON", "enums", [true, true]],
  ["a Set or a pattern that a module exports, or that is absent", "exported", [true, false, false]],
  ["an enum of a package", "packaged", [true, ["eve", "boss"], ["Low", 0]]],
  ["a name with an escape", "escaped", true],
  ["a list with named keys besides", "extras", ["eve", "eve"]],
])("%s holds what it holds in JavaScript", async (_, rule, answer) => {
  expect(await engines.dissent(rule, "eve", answer)).toEqual([]);
});

test.each(Object.keys(CONDITIONS))("a condition is given the parts that it reads: %s", async (permission) => {
  await engines.replace(["ana", "eve"].map((name) => fact(`user:${name}`, "viewer", "doc:1")));
  expect(await engines.check("user:ana", permission, "doc:1")).toBe(true);
  expect(await engines.check("user:eve", permission, "doc:1")).toBe(false);
  expect(await engines.listSubjects("user", permission, "doc:1")).toMatchObject({ subjects: ["user:ana"] });
});

test("a fact's values may have any key", async () => {
  const condition = { name: "marked", values: { "#on": "x" } };
  await engines.replace([{ ...fact("user:ana", "guest", "doc:1"), condition }]);
  expect(await engines.check("user:ana", "guest", "doc:1")).toBe(true);
});

test("a condition that a package makes is not taken for the function that the policy gave it", () => {
  const source = `${IMPORTS}
    import { unless } from "kit";
    const doc = resource("doc").permissions(() => ({ read: unless((test) => when(test), () => true) }));
    const other = resource("other").permissions(() => ({ read: unless<rolesmith.Condition>(when, () => true) }));
    export default policy("names", { types: [doc, other] });`;
  expect(errorsOf(source, FILES).map(({ message }) => message)).toEqual(
    Array(2).fill(expect.stringContaining("code cannot be found")),
  );
});

test("a name that may hold something other than it seems to is refused", () => {
  const refused = {
    "picked.admits(name)": "admits cannot be compiled",
    "renamed.admits(name)": "admits cannot be compiled",
    "(strict as typeof lax).admits(name)": "admits cannot be compiled",
    "patched.admits(name)": "admits cannot be compiled",
    "library.matches(name, name)": "matches cannot be compiled",
    "Util.admits(name)": "admits cannot be compiled",
    "INVERTED.test(name)": "must be fixed",
    "twice()": "twice cannot be compiled",
    "assigned()": "assigned cannot be compiled",
    "LOOSE.includes(name)": "A subclass of Array",
    "name === SETTINGS.owner": "declared outside",
    "name === STALE.EVE": "declared outside",
    "!LOCKED": "only declared",
    "!OPEN_ENDED[name]": "A Proxy",
    "!HIDDEN.locked": "not enumerable",
    "lax.values([name]).sort().length > 0": "changes the array",
  };
  const source = `${IMPORTS}
    const picked = MODE === "lax" ? lax : strict;
    const renamed: typeof lax = strict;
    const patched: typeof lax = { ...lax, admits: () => false };
    const library: typeof rolesmith = { ...rolesmith, matches: () => false };
    namespace Util { export function admits(name: string) { return name !== ""; } }
    Object.assign(Util, strict);
    const INVERTED: RegExp = new (class extends RegExp { override test(text: string) { return !super.test(text); } })("a");
    import { assigned, twice } from "./twice.js";
    const LOOSE: string[] = new (class extends Array<string> { override includes() { return true; } })();
    declare const LOCKED: boolean;
    const OPEN_ENDED = new Proxy<Record<string, boolean>>({}, { get: () => true });
    const HIDDEN: { locked?: boolean } = Object.defineProperty({}, "locked", { value: true });
    export default policy("names", { rules: {
      ${Object.keys(refused)
        .map((body, position) => `r${position}: rule((name: string) => ${body}),`)
        .join("\n")}
    } });`;
  expect(errorsOf(source, FILES).map(({ message }) => message)).toEqual(
    Object.values(refused).map((words) => expect.stringContaining(words)),
  );
});
