import { expect, test } from "vitest";
import { loadPolicy } from "../../src/loader/index.js";
import type { DiagnosticError } from "../../src/model/diagnostic.js";
import { folderWith } from "../support/engines.js";

type Verdict = "error" | "warning" | "none";

/** Each is the body of a function that gives one permission. */
const ROWS: [body: string, verdict: Verdict][] = [
  // A term that is tested and then lost.
  ["const r: Record<string, T> = { a: doc.a, b: doc.b }; return r.a && r.b", "warning"],
  ["const ts = [doc.a, doc.b]; return ts[0] && ts[1]", "warning"],
  ["const f = (t: T, c: T | null) => (c && t) ?? t; return anyOf(f(doc.a, isOpen), f(doc.b, null))", "warning"],
  ["let t: T | undefined; for (const x of [doc.a, doc.b]) t = (t && x) || x; return t", "warning"],
  [
    "const f = ({ gate }: { gate?: T }) => { if (gate) return doc.a; return doc.b; }; return f({ gate: isOpen })",
    "warning",
  ],
  ["const f = (ban?: T) => (!ban ? doc.a : anyOf()); return f(doc.b)", "warning"],
  ["const only = (c: T | boolean, x: T) => (c ? [x] : []); return anyOf(...only(isOpen, doc.b))", "error"],
  [
    "const only = (c: unknown, x: T) => (c ? x : anyOf()); return anyOf(only(true, doc.a), only(isOpen, doc.b))",
    "error",
  ],
  ["let t: T; t = doc.a; return t && isOpen", "error"],
  // An exception that goes nowhere.
  ["let t: T = doc.a; const all = { t }; t = except(t, doc.b); return all.t", "error"],
  ["const ts: T[] = [doc.a]; ts.forEach((t) => { t = except(t, doc.c); }); return anyOf(...ts)", "error"],
  ['const role = (n: string) => doc[n.trim() as "b"]; except(doc.a, role("b")); return doc.a', "error"],
  ['const ban = (t: T, n: string) => except(t, doc[n.trim() as "b"]); ban(doc.a, "b"); return doc.a', "error"],
  // Tests of whether there is a term.
  ["const options = { extra: doc.b }; return options.extra ? anyOf(doc.a, options.extra) : doc.a", "warning"],
  ['const by = { x: doc.a, y: doc.b }; const f = (key: string) => by[key as "x"] ?? doc.c; return f("x")', "none"],
  ["const compact = <X,>(xs: X[]) => xs.filter((x) => !!x); return anyOf(...compact<T>([doc.a, doc.b]))", "none"],
  [
    "const f = (x?: T, y?: T) => (x && y ? allOf(x, y) : (x ?? y)); return f(f(doc.a, doc.b), f(undefined, doc.c))",
    "none",
  ],
  [
    "const f = (o?: { ban?: T }) => (o?.ban ? except(doc.a, o.ban) : doc.a); return anyOf(f({ ban: doc.b }), f())",
    "none",
  ],
  [
    "const f = (o: { ban?: T }) => { if (!o.ban) return doc.a; const { ban } = o; return except(doc.a, ban); }; return f({ ban: doc.b })",
    "none",
  ],
  [
    'const c: Record<string, T> = { x: doc.a }; const has = (k: string) => !!c[k]; return has("x") ? c.x : doc.b',
    "none",
  ],
  // Read later, though written earlier.
  [
    "let t: T = doc.a; const ts: T[] = []; for (const x of [doc.b, doc.c]) { ts.push(t); t = anyOf(t, x); } return anyOf(...ts)",
    "none",
  ],
  ["let t: T = doc.a; const get = () => t; t = anyOf(t, doc.b); return get()", "none"],
  ["const f = (t: T, ban?: T) => { if (ban) t = except(t, ban); return t; }; return f(doc.a, doc.b)", "none"],
];

const HEAD = `import { allOf, anyOf, except, policy, principal, type Request, resource, type Term, when } from "rolesmith";
type T = Term<"doc">;
const isOpen = when(({ context }: Request<{ open: boolean }>) => context.open);
const user = principal("user");
const doc = resource("doc").roles({ a: user, b: user, c: user }).permissions((doc) => ({`;

test("a term that a helper loses is reported, and a test for its presence builds", () => {
  const lines = ROWS.map(([body], position) => `p${position}: ((): T | undefined => { ${body}; })()!,`);
  const source = [HEAD, ...lines, '}));\nexport default policy("p", { types: [user, doc] });'].join("\n");
  let found: DiagnosticError["diagnostics"];
  try {
    found = loadPolicy(folderWith({ "policy.ts": source })).warnings;
  } catch (thrown) {
    found = (thrown as DiagnosticError).diagnostics;
  }
  const verdictOn = (line: number) =>
    found.flatMap(({ at, severity }) => (at?.line === line ? severity : [])).join() || "none";
  const first = HEAD.split("\n").length + 1;
  expect(ROWS.map(([body], position) => [body, verdictOn(first + position)])).toEqual(ROWS);
  expect(found.filter(({ code }) => !code.endsWith("-term"))).toEqual([]);
});
