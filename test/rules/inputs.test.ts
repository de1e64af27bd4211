import { mkdirSync, mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { join, resolve } from "node:path";
import { beforeAll, describe, expect, onTestFinished, test } from "vitest";
import { loadPolicy } from "../../src/loader/index.js";
import { InputError } from "../../src/runtime/index.js";
import { errorsOf } from "../support/diagnostics.js";
import { allEngines, type Engines, folderWith } from "../support/engines.js";
import { typeErrorsIn } from "../support/types.js";

const TYPES = `class Decimal { constructor(readonly digits: string) {} plus(other: Decimal) { return other; } }
class Account { private secret = 1n; id = ""; role = ""; get label(): string { return this.id + this.secret; } save() {} }
type JsonValue = string | number | boolean | null | JsonObject | JsonArray;
type JsonObject = { [Key in string]?: JsonValue };
interface JsonArray extends Array<JsonValue> {}
interface Org { id: string; owner: Row; members: Row[] }
interface Row {
  id: string; role: "admin" | "guest"; serial: bigint; balance: Decimal; joined: Date; photo: Uint8Array; org: Org;
  tags: Map<string, string>; notify: () => void; settings: JsonValue; code: \`u-\${string}\`; loose: any;
}`;

const PRELUDE = `import { policy, rule } from "rolesmith";
${TYPES}
type Wide = { id: string; extra?: unknown };
const RANKS: Record<string, number> = { admin: 2, guest: 1 };
const extraOf = (wide: Wide) => wide.extra;
const hasExtra = (record: Record<string, unknown>) => "extra" in record;
const sizeOf = (record: Record<string, unknown>) => Object.keys(record).length;
const sortOf = (event: { kind: string; at?: unknown }) => typeof event.at;
const roleOf = (holder: { role: string }) => holder.role;
export default policy("inputs", { rules: {`;

const RULES = {
  rank: "({ row }: { row: Row }) => (RANKS[row.role] ?? 0) > 1",
  owns: "({ row }: { row: Row }) => row.org.owner.org.owner.id === row.id",
  member: "({ row }: { row: Row }) => row.org.members.some((other) => other.id === row.id)",
  crowd: "({ row }: { row: Row }) => row.org.members.length",
  spread: "({ row }: { row: Row }) => ({ ...row, seen: true }).role",
  byId: "({ row }: { row: Row }) => [Object.fromEntries([[row.id, row]]).a?.role ?? '', new Map([[row.id, row]]).get('a')?.id ?? '']",
  looped:
    "({ row }: { row: Row }) => { let n = 0; const kept: Row[] = []; row.org.members.forEach((one, at) => { n += at; kept.push(one); }); return [n, kept[0]!.role]; }",
  account: "({ account }: { account: Account }) => roleOf(account) === 'admin'",
  helper: "(thing: { id: string }) => extraOf(thing) === undefined",
  within: "(thing: { id: string }) => hasExtra(thing)",
  keys: "(thing: { id: string }) => sizeOf(thing)",
  echo: "(thing: { id: string }) => ({ ...thing })",
  computed: "({ table, key }: { table: Record<string, unknown>; key: string }) => table[key] === undefined",
  claims: "(claims: { grants: string[]; [other: string]: any }) => claims.grants.includes('a')",
  limits: "(limits: { base: number; [plan: string]: number }) => (limits.pro ?? limits.base) > 1",
  dates: `(given: { at: Date; maybe?: Date | null; list: Date[]; pair: [string, Date]; byName: Record<string, Date> }) => given`,
  either: "({ at }: { at: string | Date }) => [typeof at, at]",
  count: "({ at }: { at: number | Date }) => [typeof at, at]",
  event:
    "(event: { kind: 'due'; at: Date } | { kind: 'note'; at: string } | { kind: 'none' }) => ({ ...event, sort: sortOf(event) })",
  text: "({ at }: { at: string }) => typeof at",
  anything: "({ at }: { at: unknown }) => typeof at",
  mixed: "({ at }: { at: Date | Record<string, string> }) => at",
};

const source = (rules: Record<string, string>) =>
  [PRELUDE, ...Object.entries(rules).map(([name, body]) => `${name}: rule(${body}),`), "} });"].join("\n");

let engines: Engines;
let written: (name: string, input: unknown) => unknown;
beforeAll(async () => {
  const { model, functions } = loadPolicy(folderWith({ "policy.ts": source(RULES) }));
  written = (name, input) => JSON.parse(JSON.stringify(functions.call("rule", name, input, new Map())));
  engines = await allEngines(model);
});

async function expectAsWritten(name: string, input: unknown) {
  const expected = written(name, input);
  expect(engines.wasm.rules[name]!(input)).toEqual(expected);
  expect(await engines.sidecar.rules[name]!(input)).toEqual(expected);
  expect(engines.reference.rule(name, input)).toEqual(expected);
}

async function expectRefused(name: string, input: unknown, words: RegExp) {
  expect(() => engines.wasm.rules[name]!(input)).toThrow(InputError);
  await expect(engines.sidecar.rules[name]!(input)).rejects.toThrow(words);
}

class Account {
  secret = 1n;
  constructor(
    readonly id: string,
    readonly role: string,
  ) {}
  get label() {
    return this.id;
  }
  save() {}
}

function rowOf(id: string, role: string) {
  const foreign = { serial: 1n, balance: new Account("", ""), joined: new Date(NaN), photo: Buffer.from("a") };
  const row = { id, role, ...foreign, tags: new Map(), notify() {}, settings: [1], loose: NaN, org: {}, self: {} };
  return Object.assign(row, { org: { id: "o", owner: row, members: [row, row] }, self: row });
}

const DAY = new Date("2030-01-31T09:00:00.250Z");

describe("what is never read", () => {
  test.each(["rank", "owns", "member", "crowd", "spread", "byId", "looped"])(
    "%s takes a row with cycles and any types",
    async (name) => {
      await expectAsWritten(name, { row: rowOf("a", "admin") });
      await expectAsWritten(name, { row: { ...rowOf("a", "guest"), id: "b" } });
    },
  );

  test("what is read of a row is still checked", () =>
    expectRefused("rank", { row: rowOf("a", "root") }, /row\.role: Expected "admin" or "guest"/));

  test("an instance stands for its own fields, and a getter that is read is refused", async () => {
    await expectAsWritten("account", { account: new Account("a", "admin") });
    await expectAsWritten("account", { account: new Account("a", "guest") });
    class Lazy {
      id = "a";
      get extra() {
        return 1;
      }
    }
    await expectRefused("helper", new Lazy(), /extra is a getter/);
    await expectRefused("keys", new Lazy(), /got a Lazy/);
  });

  test.each(["helper", "within", "keys", "echo"])("%s can see an undeclared key, so none is left out", async (name) => {
    await expectAsWritten(name, { id: "a", extra: 1 });
    for (const extra of [1n, DAY, () => 1, new Map()]) await expectRefused(name, { id: "a", extra }, /extra: Expected/);
  });

  test("a key that is read by name leaves the others free, and a computed one leaves none", async () => {
    await expectAsWritten("helper", { id: "a", other: 1n });
    await expectAsWritten("within", { id: "a", extra: { inner: 1n } });
    await expectRefused("computed", { table: { a: 1n }, key: "a" }, /table\.a/);
  });

  test("to read such a field is a build error at the parameter", () => {
    const reads = {
      serial: "(row: Row) => row.serial !== undefined",
      balance: "(row: Row) => extraOf({ id: '', extra: row.balance })",
      tags: "(row: Row) => row.tags === undefined",
      code: "(row: Row) => row.code === 'u-1'",
      ids: "(row: { ids: Set<string> }) => Boolean(row.ids)",
    };
    expect(
      errorsOf(source(reads)).map(({ message, underlined }) => [message.split(" ")[0], underlined?.slice(0, 4)]),
    ).toEqual(Object.keys(reads).map((name) => [`input.${name}`, "row:"]));
  });
});

test("the generated client takes the app's own types, and wants real Dates", () => {
  mkdirSync(".tmp", { recursive: true });
  const folder = resolve(mkdtempSync(".tmp/inputs-"));
  onTestFinished(() => rmSync(folder, { recursive: true, force: true }));
  writeFileSync(join(folder, "index.ts"), engines.build.files.get("index.ts")!);
  const app = `import type { Authorizer } from "./index.js";
${TYPES}
declare const [authz, row, claims]: [Authorizer, Row, { grants: string[]; [other: string]: any }];
authz.rules.owns({ row });
authz.rules.rank({ row: { ...row, serial: 1n } });
authz.rules.account({ account: new Account() });
authz.rules.claims(claims);
authz.rules.limits({ base: 1, pro: 2 });
authz.rules.either({ at: new Date() });
// @ts-expect-error
authz.rules.limits({ base: 1, pro: "2" });
// @ts-expect-error
authz.rules.count({ at: "2030-01-01T00:00:00Z" });`;
  writeFileSync(join(folder, "app.ts"), app);
  expect(typeErrorsIn([join(folder, "index.ts"), join(folder, "app.ts")])).toBe("");
});

describe("an index signature beside named fields", () => {
  test("any admits all other keys", () => expectAsWritten("claims", { grants: ["a"], issuer: "x", issued: DAY }));

  test("a type checks them, in the client and in the Rego", async () => {
    await expectAsWritten("limits", { base: 1, pro: 2 });
    await expectRefused("limits", { base: 2, other: "2" }, /other: Expected a number/);
    expect(await engines.wire("rules/limits", { base: 2, other: 2 })).toBe(true);
    expect(await engines.wire("rules/limits", { base: 2, other: "2" })).toBe(false);
  });
});

describe("a Date", () => {
  const all = (at: unknown) => ({
    at,
    maybe: at,
    list: [at, at],
    pair: ["2030-01-01T00:00:00Z", at],
    byName: { a: at },
  });

  test("is one wherever it is declared", async () => {
    for (const at of [DAY, new Date(-1), new Date(8.64e15)]) await expectAsWritten("dates", all(at));
    await expectAsWritten("dates", { ...all(DAY), maybe: null, list: [] });
    await expectAsWritten("dates", { ...all(DAY), maybe: undefined });
  });

  test("is text or tagged over plain HTTP", async () => {
    for (const at of ["2030-01-31T10:00:00.25+01:00", { $date: DAY.toJSON() }, { $date: DAY.getTime() }]) {
      expect(await engines.wire("rules/dates", all(at))).toEqual(written("dates", all(DAY)));
      expect(engines.reference.rule("dates", all(at))).toEqual(written("dates", all(DAY)));
    }
    const tags = ["soon", 0.5, 9e15, null, true, []].map(($date) => ({ $date }));
    for (const at of ["2030-01-31", 5, true, {}, [1], { $date: 1, more: 1 }, ...tags]) {
      expect(await engines.wire("rules/dates", all(at))).toBeUndefined();
      expect(engines.reference.rule("dates", all(at))).toBeUndefined();
    }
  });

  test("stays apart from text and numbers", async () => {
    for (const at of [DAY, "2030-01-31T09:00:00Z", "soon"]) await expectAsWritten("either", { at });
    for (const at of [DAY, 5]) await expectAsWritten("count", { at });
    await expectAsWritten("event", { kind: "due", at: DAY });
    await expectAsWritten("event", { kind: "note", at: "2030-01-31T09:00:00Z" });
    await expectAsWritten("event", { kind: "none", at: DAY });
    expect(await engines.wire("rules/either", { at: "2030-01-31T09:00:00Z" })).toEqual([
      "string",
      "2030-01-31T09:00:00Z",
    ]);
  });

  test("is refused if it is invalid or undeclared, and so is what only looks like one", async () => {
    await expectRefused("dates", all(new Date(NaN)), /at: Expected a Date.*got an invalid Date/);
    await expectRefused("dates", all(DAY.toJSON()), /at: Expected a Date/);
    for (const name of ["text", "anything"]) await expectRefused(name, { at: DAY }, /at: .*got a Date/);
    for (const name of ["either", "mixed"])
      await expectRefused(name, { at: { $date: DAY.toJSON() } }, /at: Expected a Date/);
    await expectAsWritten("anything", { at: { $date: DAY.toJSON() } });
    await expectAsWritten("mixed", { at: { $date: "soon" } });
  });
});
