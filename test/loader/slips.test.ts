import { describe, expect, test } from "vitest";
import { loadPolicy } from "../../src/loader/index.js";
import { type Diagnostic, DiagnosticError } from "../../src/model/diagnostic.js";
import { Reference } from "../../src/reference/index.js";
import { fact, folderWith } from "../support/engines.js";

const HEAD = `import { allOf, anyOf, except, policy, principal, type Request, resource, rule, type Term, when } from "rolesmith";
type T = Term<"doc">;
type R = Request<{ open: boolean }>;
const [ON, OFF] = [true, false] as const;
export const isOpen = when(({ context }: R) => context.open);
const user = principal("user");
const base = resource("doc").links({ parent: "doc" }).roles({ a: user, b: user, c: user });`;
const FIRST_LINE = HEAD.split("\n").length + 2;
const lineOf = (body: string, position: number) => `p${position}: ((): T => { ${body}; })() as T,`;

/** One policy in which each row is a line, and the body of a function that gives one permission. */
function load(rows: readonly string[], files: Record<string, string> = {}, imports = "") {
  const lines = rows.map((body, position) => lineOf(body, position));
  const source = `${imports}${HEAD}
const doc = base.permissions((doc) => ({
${lines.join("\n")}
}));
export default policy("p", { types: [user, doc] });`;
  return loadPolicy(folderWith({ "policy.ts": source, ...files }));
}

function diagnosticsOf(...given: Parameters<typeof load>): readonly Diagnostic[] {
  try {
    return load(...given).warnings;
  } catch (thrown) {
    if (thrown instanceof DiagnosticError) return thrown.diagnostics;
    throw thrown;
  }
}

const onRow = (all: readonly Diagnostic[], position: number) =>
  all.filter(({ at }) => at?.file.endsWith("policy.ts") && at.line === FIRST_LINE + position);

describe("a slip is an error at its place", () => {
  const SLIPS: [body: string, underlined: string, advice: string][] = [
    ["return doc.a && isOpen", "&&", "allOf"],
    ["return doc.a || doc.b", "||", "anyOf"],
    ["return doc.a ?? doc.b", "??", "anyOf"],
    ["return allOf(doc.a, !doc.b)", "!doc.b", "except"],
    ["return isOpen ? doc.a : doc.b", "isOpen", "allOf"],
    ["return doc.a ? allOf(doc.a, doc.b) : doc.c", "doc.a", "allOf"],
    ["return doc.parent ? doc.parent.a : doc.b", "doc.parent", "allOf"],
    ["if (doc.c) return anyOf(); return doc.a", "doc.c", "except"],
    ["if (ON && doc.c) return doc.b; return doc.a", "doc.c", "except"],
    ["return (ON && doc.a && isOpen) as T", "&&", "allOf"],
    ["while (doc.c) return doc.b; return doc.a", "doc.c", "allOf"],
    ["return Boolean(doc.c) ? doc.a : doc.b", "doc.c", "allOf"],
    ["let t: T = doc.a; t &&= doc.b; return t", "&&=", "allOf"],
    ["let t: T = doc.a; t ||= doc.b; return t", "||=", "anyOf"],
    ["let t: T = doc.a; t ??= doc.b; return t", "??=", "anyOf"],
    ["return anyOf(doc.a) & anyOf(doc.b)", "&", "allOf"],
    ["return anyOf(doc.a) | anyOf(doc.b)", "|", "anyOf"],
    ['return (["a", "b"] as const).every((r) => doc[r]) ? doc.c : anyOf()', "(r) => doc[r]", "allOf"],
    ['return doc[(["a", "b"] as const).find((r) => doc[r]) ?? "c"]', "(r) => doc[r]", "anyOf"],
    ["return [doc.a, doc.b].some(Boolean) ? doc.c : anyOf()", "Boolean", "anyOf"],
    ["const { a, b } = doc; return a && b", "&&", "allOf"],
    ["return (doc.a as any) && doc.b", "&&", "allOf"],
    ["const loose: any = doc; return loose.a || loose.b", "||", "anyOf"],
    ["const both = (x: T, y: T) => x && y; return both(doc.a, doc.b)", "&&", "allOf"],
    ["const both = <X,>(x: X, y: X) => x && y; return both(doc.a, doc.b)", "&&", "allOf"],
    ["const either = (x: any, y: any) => x ?? y; return either(doc.a, doc.b)", "??", "anyOf"],
    ["const pick = (x: unknown, y: T, z: T) => (x ? y : z); return pick(doc.a, doc.b, doc.c)", "x", "allOf"],
    ["const all = (...ts: any[]) => ts.reduce((x, y) => x && y); return all(doc.a, doc.b)", "&&", "allOf"],
    ["except(doc.a, doc.b); return doc.a", "except(doc.a, doc.b)", "except"],
    ["doc.b; return doc.a", "doc.b", "anyOf"],
    ["return (doc.b, doc.a)", "doc.b", "anyOf"],
    ["const safe = except(doc.a, doc.b); return doc.a", "safe", "except"],
    ["const more = { edit: allOf(doc.a, isOpen) }; return doc.a", "more", "allOf"],
    ["let t!: T; t = except(t ?? anyOf(), doc.b); return doc.a", "t", "except"],
    ["const ban = (t: T) => except(t, doc.c); ban(doc.a); return doc.a", "ban(doc.a)", "except"],
    ["const ts = [doc.a]; ts.concat(doc.b); return allOf(doc.c, ...ts)", "ts.concat(doc.b)", "allOf"],
    ["[doc.b].forEach((t) => except(doc.a, t)); return doc.a", "(t) => except(doc.a, t)", "except"],
    ["base.refine((it, was) => ({ a: except(was.a, it.c) })); return doc.a", "refine", "Chain"],
    ["return when((r: R) => isOpen && r.context.open)", "isOpen", "isOpen(request)"],
    ["return when((r: R) => !isOpen || r.context.open)", "isOpen", "isOpen(request)"],
    ["return when((r: R) => { if (isOpen) return true; return r.context.open; })", "isOpen", "isOpen(request)"],
    ["return when((r: R) => (doc.a ? r.context.open : false))", "doc.a", "allOf"],
  ];
  const HELPERS = `export const either = (x, y) => x || y;
export const editing = (it) => it.a && it.b;
export const reading = ({ a, b }) => a ?? b;`;
  const bodies = [
    ...SLIPS.map(([body]) => body),
    "return anyOf(js.either(doc.a, doc.b), js.editing(doc), js.reading(doc))",
  ];
  const found = diagnosticsOf(bodies, { "helpers.js": HELPERS }, 'import * as js from "./helpers.js"; ');

  test.each(SLIPS.map((row, position) => [...row, position] as const))("%s", (body, underlined, advice, position) => {
    const line = lineOf(body, position);
    expect(
      onRow(found, position).map(({ severity, at, hint }) => [severity, line.substr(at!.column - 1, at!.length), hint]),
    ).toEqual([["error", underlined, expect.stringContaining(advice)]]);
  });

  test("also in plain JavaScript", () => {
    expect(found.filter(({ at }) => at!.file.endsWith("helpers.js"))).toMatchObject([
      { severity: "error", at: { line: 1 }, hint: expect.stringContaining("anyOf") },
      { severity: "error", at: { line: 2 }, hint: expect.stringContaining("allOf") },
      { severity: "error", at: { line: 3 }, hint: expect.stringContaining("anyOf") },
    ]);
  });

  test("also where it makes the policy throw", () => {
    expect(diagnosticsOf(["return doc.a & doc.b"])).toMatchObject([{ code: "tested-term", severity: "error" }]);
  });
});

describe("what is no slip builds, and means what it says", () => {
  /** With the roles, of a, b and c, that allow by themselves. */
  const SOUND: [body: string, allowed: string][] = [
    ["return ON ? doc.a : doc.b", "a"],
    ["const f = (extra?: T) => extra ?? doc.b; return f(doc.a)", "a"],
    ["const f = (extra?: T) => extra || doc.b; return f(doc.a)", "a"],
    ["const f = (extra?: T) => (extra ? anyOf(doc.a, extra) : doc.a); return f(doc.b)", "ab"],
    ["const f = (extra?: T) => { if (!extra) return doc.a; return anyOf(doc.a, extra); }; return f(doc.c)", "ac"],
    ["const f = (extra: any): any => (extra ? anyOf(doc.a, extra) : doc.a); return f(doc.b)", "ab"],
    ["const f = (x: any, y: any) => x ?? y; return anyOf<T[]>(f(doc.a, doc.b), f(undefined, doc.c))", "ac"],
    ["const f = <X,>(x: X, y: X) => x ?? y; const m = new Map([[1, doc.a]]); return f(m.get(1), doc.b)!", "a"],
    ["const f = (options: any) => options.extra ?? doc.b; return f({ extra: doc.a })", "a"],
    ["const extra: T | undefined = doc.b; return extra ? anyOf(doc.a, extra) : doc.a", "ab"],
    ["const extra = ON && doc.b; return extra ? anyOf(doc.a, extra) : doc.a", "ab"],
    ["return (ON && doc.a) || doc.b", "a"],
    ['const table: Record<string, T> = { x: doc.a }; return table["x"] ?? doc.b', "a"],
    ["const table = { x: doc.a }; return table.x ?? anyOf()", "a"],
    ["return anyOf(...([doc.a, ON && doc.b, OFF && doc.c].filter(Boolean) as T[]))", "ab"],
    ["return anyOf(...[doc.a, ON && doc.b].filter((t) => t))", "ab"],
    ["return [ON && doc.b, doc.a].find(Boolean)!", "b"],
    ["let all!: T; for (const t of [doc.a, doc.b]) all = all ? anyOf(all, t) : t; return all", "ab"],
    ["const cache: Record<string, T> = {}; cache.x ??= anyOf(doc.a); cache.x ??= doc.b; return cache.x", "a"],
    ['const f = (t: T) => { if (!t) throw new Error("none"); return t; }; return f(doc.a)', "a"],
    ["const { a, b, c } = doc; return a", "a"],
    ["const strict = allOf(doc.a, doc.b); return OFF ? strict : doc.c", "c"],
    [
      "const ts: T[] = []; const add = (t: T) => { ts.push(t); return t; }; add(anyOf(doc.b)); return anyOf(...ts)",
      "b",
    ],
    ["const all: Record<string, T> = {}; const x = (all.x = anyOf(doc.c)); return all.x", "c"],
    ["const ts = [doc.a, anyOf(doc.b)]; ts.pop(); ts.reverse(); Object.freeze(ts); return anyOf(...ts)", "a"],
    ["const ts: T[] = []; [doc.a].map((t) => ts.push(anyOf(t))); return anyOf(...ts)", "a"],
    ["const inner = when((r: R) => r.context.open); return allOf(doc.a, when((r: R) => inner(r) && isOpen(r)))", "a"],
    ["return allOf(doc.b, when((r: R) => [r].some(isOpen)))", "b"],
    ['resource("spare").roles({ x: user }).roles({ y: user }); return shared.orElse(doc.a, doc.b)', "a"],
  ];
  const SHARED = `import { allOf, principal, resource, when } from "rolesmith";
export const unused = when(() => true);
const listed = allOf(unused);
export { listed };
const spare = resource("spare").roles({ x: principal("p") }).permissions((it) => ({ y: allOf(it.x, unused) }));
/** @param {import("rolesmith").Term<"doc"> | undefined} x */
export const orElse = (x, y) => x || y;`;
  const { model, warnings } = load(
    SOUND.map(([body]) => body),
    { "shared.js": SHARED },
    'import * as shared from "./shared.js"; ',
  );
  const roles = ["a", "b", "c"];
  const reference = new Reference(
    model,
    roles.map((role) => fact(`user:${role}`, role, "doc:1")),
  );

  test.each(SOUND.map((row, position) => [...row, position] as const))("%s", (_, allowed, position) => {
    const request = { permission: `p${position}`, resource: "doc:1", context: { open: true } };
    expect(roles.filter((role) => reference.check({ ...request, subject: `user:${role}` })).join("")).toBe(allowed);
  });

  test("with no warning", () => expect(warnings).toEqual([]));
});

describe("what may be meant is only a warning", () => {
  const DOUBTFUL = [
    "return OFF ? doc.a && doc.b : doc.c",
    "const f = (extra: T) => (extra ? anyOf(doc.a, extra) : doc.a); return f(doc.b)",
    "const f = (gate?: T) => (gate && doc.a) ?? doc.b; return f(doc.c)",
    "const f = (options: any) => options.first || doc.b; return f({ first: doc.a })",
    "const isShut = when((r: R) => !r.context.open); return doc.a",
    "const guarded = (t: T, ban: T) => t; return guarded(doc.a, anyOf(doc.b))",
    "const writer = doc.b; return doc.a",
  ];
  const { warnings } = load(DOUBTFUL);

  test.each(DOUBTFUL.map((body, position) => [body, position] as const))("%s", (_, position) => {
    expect(onRow(warnings, position)).toMatchObject([{ code: expect.stringMatching(/^(tested|unused)-term$/) }]);
  });
});
