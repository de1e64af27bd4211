import { beforeAll, expect, test } from "vitest";
import { errorsOf } from "../support/diagnostics.js";
import { modelOf } from "../support/engines.js";
import { ruleEngines, type RuleEngines } from "./engines.js";

const NONE = undefined;

/** What each gives in JavaScript, or NONE where a value is not of the type that the code needs. */
type Row = [title: string, rule: string, ...cases: [input: unknown, answer: unknown][]];

const PRELUDE = `import { instant, type Integer, matches, policy, required, rule } from "rolesmith";
const SEATS = { basic: 2 } as Record<"basic" | "plus", number>;
const PLANS = { basic: {} } as Record<"basic" | "plus", { banned?: boolean }>;
const FLAGS = { a: "no", b: 0 } as unknown as Record<"a" | "b" | "c", boolean>;
const CLEARED: { publish?: boolean } = { publish: undefined };
const TENANT: { domain: string | null } = { domain: null };
const CELLS: { at: { file: string; line: number; column: number }; type: string }[] = [
  { type: "cell", at: { file: "/a/b", line: 1, column: 7 } },
];
type Member = { name: string; age?: number; team?: { locked?: boolean }; tags?: string[]; label?: string };
const adult = (member: Member) => (member.age ?? 0) >= 18;
const locked = (member: Member) => member.team?.locked === true;
const tagged = (member: Member) => (member.tags ?? []).includes("x");
const labelled = (member: Member) => (member.label ?? "") + (member.label ?? "");
const looksLikeOne = (member: Member) => member.age == 1;
const sameTeam = (one: Member, other: Member) => one.age === other.age;
const spreadTags = (member: Member) => [...(member.tags ?? [])];
const isEmpty = (sized: { length: number }) => sized.length === 0;
const isText = (value: unknown): value is string => value !== null;
const isRoot = function (this: void, name: string) { return name === "root"; };
const below = (amount: number) => amount < 100;
function isOpen(state: "open" | "shut"): boolean { switch (state) { case "open": return true; case "shut": return false; } }
const stateOf = (door: { name: string; state?: "open" | "shut" }) => isOpen(door.state ?? "shut");
const first: (one: string, other: string) => boolean = (one) => one === "a";
type Named = { name: string };
export default policy("claims", { rules: {`;

const ROWS: Row[] = [
  [
    "a membership for each item",
    "(i: { xs: string[] }) => i.xs.map((x) => ['a'].includes(x))",
    [{ xs: ["a", "b"] }, [true, false]],
  ],
  [
    "a negated membership",
    "(i: { tags: string[] }) => !i.tags.includes('x')",
    [{ tags: [] }, true],
    [{ tags: ["x"] }, false],
  ],
  [
    "comparisons inside comparisons",
    "(i: { a: number; b: number; xs: number[] }) => [i.a < i.b === i.xs.includes(i.a), [true].includes(i.a === i.b)]",
    [{ a: 1, b: 2, xs: [1] }, [true, false]],
    [{ a: 2, b: 2, xs: [2] }, [false, true]],
  ],
  [
    "switch (true)",
    "(i: { n: number; s: string }) => { switch (true) { case i.n > 9: return 1; case i.s === 'a': return 2; default: return 3; } }",
    [{ n: 10, s: "a" }, 1],
    [{ n: 1, s: "a" }, 2],
    [{ n: 1, s: "b" }, 3],
  ],
  [
    "filter keeps an item once, however often it matches",
    "(i: { votes: number[][] }) => i.votes.filter((own) => own.length > 0 && own.some((vote) => vote > 0)).length",
    [{ votes: [[1, 2, 3], [0]] }, 1],
  ],
  [
    "a constant that looks like a source position",
    "(i: { n: number }) => CELLS[i.n]?.at",
    [{ n: 0 }, { file: "/a/b", line: 1, column: 7 }],
  ],
  [
    "a null constant behind its test",
    "(i: { s: string }) => TENANT.domain === null || i.s.startsWith(TENANT.domain)",
    [{ s: "a" }, true],
  ],
  [
    "an undeclared key of the right type",
    "(i: Named) => adult(i)",
    [{ name: "a", age: 20 }, true],
    [{ name: "a" }, false],
  ],
  [
    "an undeclared key of another type",
    "(i: Named) => !adult(i)",
    [{ name: "a", age: "2" }, NONE],
    [{ name: "a", age: [] }, NONE],
  ],
  [
    "a field of an undeclared key",
    "(i: Named) => !locked(i)",
    [{ name: "a", team: { locked: true } }, false],
    [{ name: "a", team: [] }, NONE],
  ],
  [
    "text where a list is searched",
    "(i: Named) => !tagged(i)",
    [{ name: "a", tags: "x" }, NONE],
    [{ name: "a", tags: ["y"] }, true],
  ],
  ["text where a list is spread", "(i: Named) => spreadTags(i)", [{ name: "a", tags: "xy" }, NONE]],
  [
    "numbers where text is joined",
    "(i: Named) => labelled(i)",
    [{ name: "a", label: 1 }, NONE],
    [{ name: "a", label: "b" }, "bb"],
  ],
  [
    "== on text that claims to be a number",
    "(i: Named) => !looksLikeOne(i)",
    [{ name: "a", age: "1" }, NONE],
    [{ name: "a", age: null }, true],
  ],
  [
    "=== on lists that claim to be numbers",
    "(i: { a: Named; b: Named }) => sameTeam(i.a, i.b)",
    [{ a: { name: "a", age: [] }, b: { name: "b", age: [] } }, NONE],
    [{ a: { name: "a", age: [] }, b: { name: "b", age: 1 } }, false],
  ],
  [
    "a cast constant's missing number",
    "(i: { plan: 'basic' | 'plus' }) => 1 < SEATS[i.plan]",
    [{ plan: "basic" }, true],
    [{ plan: "plus" }, NONE],
  ],
  [
    "a cast constant's missing object",
    "(i: { plan: 'basic' | 'plus' }) => !PLANS[i.plan].banned",
    [{ plan: "basic" }, true],
    [{ plan: "plus" }, NONE],
  ],
  [
    "a boolean that is none, as a result",
    "(i: { key: 'a' | 'c' }) => FLAGS[i.key]",
    [{ key: "a" }, NONE],
    [{ key: "c" }, NONE],
  ],
  [
    "a boolean that is none, as a test",
    "(i: { key: 'a' | 'b' | 'c' }) => [!FLAGS[i.key], !!FLAGS[i.key], FLAGS[i.key] ? 1 : 2, FLAGS[i.key] || false]",
    [{ key: "a" }, [false, true, 1, "no"]],
    [{ key: "b" }, [true, false, 2, false]],
    [{ key: "c" }, [true, false, 2, false]],
  ],
  [
    "undefined in a result's list",
    "(i: { plan: 'plus' }) => ({ seats: [SEATS[i.plan]], one: SEATS[i.plan] })",
    [{ plan: "plus" }, { seats: [null] }],
  ],
  [
    "a switch that was not exhaustive",
    "(i: Named) => stateOf(i) === false",
    [{ name: "a", state: "ajar" }, false],
    [{ name: "a" }, true],
  ],
  ["a predicate that lies", "(i: { v: unknown }) => isText(i.v) && i.v > 'm'", [{ v: "z" }, true], [{ v: [] }, NONE]],
  [
    "a Record spread over a field",
    "(i: { more: Record<string, string> }) => ({ rank: 1, ...i.more }).rank > 3",
    [{ more: { rank: "0" } }, NONE],
    [{ more: {} }, false],
  ],
  [
    "undefined overwrites in a spread",
    "(i: { publish?: boolean }) => { const own = { publish: i.publish }; return [{ ...{ publish: true }, ...own }, { ...{ publish: true }, ...CLEARED }]; }",
    [{}, [{}, {}]],
    [{ publish: false }, [{ publish: false }, {}]],
  ],
  ["a key that holds undefined is there", "() => ['publish' in CLEARED, Object.keys(CLEARED).length]", [{}, [true, 1]]],
  [
    "the length of what only has one",
    "(i: { xs: string[]; s: string }) => [isEmpty(i.xs), isEmpty(i.s)]",
    [{ xs: [], s: "a" }, [true, false]],
  ],
  [
    "rounding what is only called whole",
    "(i: { length: number }) => { const n: Integer = i.length; return [Math.floor(i.length), Math.trunc(n)]; }",
    [{ length: 2.5 }, [2, 2]],
    [{ length: -2.5 }, [-3, -2]],
  ],
  [
    "a parameter named Number",
    "({ Number }: { Number: { MIN_SAFE_INTEGER: number } }) => Number.MIN_SAFE_INTEGER",
    [{ Number: { MIN_SAFE_INTEGER: 4 } }, 4],
  ],
  [
    "a function named Boolean",
    "(i: { ns: number[] }) => { const Boolean = (n: number) => n === 0; return i.ns.filter(Boolean); }",
    [{ ns: [0, 1] }, [0]],
  ],
  [
    "a this parameter",
    "(i: { names: string[] }) => [isRoot('root'), i.names.some(isRoot)]",
    [{ names: ["root"] }, [true, true]],
  ],
  [
    "a type error that a comment above hides",
    "\n// @ts-expect-error\n(i: { amount: string }) => !below(i.amount)",
    [{ amount: "5" }, NONE],
  ],
  [
    "a local function in a case that is fallen into",
    "(i: { k: string; n: number }) => { switch (i.k) { case 'a': if (i.n < 0) return 0; case 'b': { const n = i.n; const twice = () => [n, n]; return twice(); } } return 1; }",
    [{ k: "a", n: 2 }, [2, 2]],
    [{ k: "b", n: 3 }, [3, 3]],
  ],
  [
    "a label after the one that matches is not worked out",
    "(i: { n: number; time: string }) => { switch (i.n) { case 1: case instant(i.time): return 'hit'; } return 'miss'; }",
    [{ n: 1, time: "soon" }, "hit"],
    [{ n: 2, time: "soon" }, NONE],
  ],
  [
    "a failure that the order of keys could hide",
    "(i: { times: Record<string, string> }) => Object.values(i.times).some((time) => instant(time) > 0)",
    [{ times: { z: "soon", a: "2030-01-01T00:00:00Z" } }, NONE],
    [{ times: { a: "2030-01-01T00:00:00Z" } }, true],
  ],
  [
    "half a character in a pattern",
    "(i: { s: string }) => [/\\ud83c/u.test(i.s), /^[^\\ud800-\\udfff]$/.test(i.s)]",
    [{ s: "\ufffd" }, [false, true]],
    [{ s: "🌀" }, [false, false]],
  ],
  [
    "one letter's two cases among the choices of a pattern",
    "(i: { s: string }) => [/^(?:a|[aA])$/.test(i.s), /^(?:a|(a|A))$/.test(i.s), /^(?:k|x)$/i.test(i.s), /^((k|K)|x)$/.test(i.s)]",
    [{ s: "A" }, [true, true, false, false]],
    [{ s: "K" }, [false, false, true, true]],
    [{ s: "\u212a" }, [false, false, false, false]],
    [{ s: "\ufffd" }, [false, false, false, false]],
  ],
  [
    "an optional call after an optional link",
    "(i: { xs?: string[] }) => i.xs?.includes?.('a') ?? 'none'",
    [{}, "none"],
    [{ xs: ["a"] }, true],
  ],
  [
    "a NUL in a wildcard pattern",
    "(i: { pattern: string; s: string }) => matches(i.pattern, i.s)",
    [{ pattern: "?\0b", s: "anything" }, false],
    [{ pattern: "?\0b", s: "a\0b" }, true],
  ],
  [
    "keys that Go and JSON spell differently",
    "(i: { '\\0': number; '\\u{10ffff}': number }) => [i['\\0'], i['\\u{10ffff}']]",
    [{ "\0": 1, "\u{10ffff}": 2 }, [1, 2]],
  ],
  [
    "undefined among what a comparator sorts",
    "(i: { n?: number }) => [i.n, 1].sort((a, b) => (a ?? 0) - (b ?? 0))[0] === 1",
    [{ n: 0 }, false],
    [{}, NONE],
  ],
  [
    "two values of type any in order",
    "(i: { a: any; b: any }) => i.a >= i.b",
    [{ a: "b", b: "a" }, true],
    [{ a: 1, b: 2 }, false],
    [{ a: "2", b: 1 }, NONE],
  ],
  [
    "+ on values of type any",
    "(i: { a: any; b: any }) => `${i.a + i.b}`",
    [{ a: 1, b: 2 }, "3"],
    [{ a: 1, b: "2" }, "12"],
    [{ a: [], b: 2 }, NONE],
  ],
  [
    "a number sought among a variable and text",
    "({ n }: { n: number }) => { const among = (one: number | string) => [one, ''].includes(0); return among(n); }",
    [{ n: 0 }, true],
    [{ n: 1 }, false],
  ],
  [
    "a field of what a loop made",
    "(i: { pairs: [number, number][] }) => ({ one: { value: 1, ...Object.fromEntries(i.pairs) }.value })",
    [{ pairs: [[2, 3]] }, { one: 1 }],
  ],
  ["a map over nothing", "(i: Named) => [].map(() => 'a').join() + i.name", [{ name: "b" }, "b"]],
  [
    "arguments that nothing reads",
    "(i: { s?: string; t?: string }) => first('a', required(i.s)) && ['a'].some(isRoot, required(i.t))",
    [{ s: "", t: "" }, false],
    [{ s: "" }, NONE],
    [{ t: "" }, NONE],
  ],
  [
    "a callee in brackets",
    "(i: Record<string, string>) => (Object.values)(i).some((time) => instant(time) > 0)",
    [{ z: "soon", a: "2030-01-01T00:00:00Z" }, NONE],
  ],
  [
    "a long chain",
    `(i: Named) => ${Array.from({ length: 450 }, (_, n) => `i.name === "c${n}"`).join(" || ")}`,
    [{ name: "c449" }, true],
    [{ name: "c450" }, false],
  ],
  [
    "undefined against itself",
    "(i: string[]) => { const none = undefined; return i.filter(() => none === undefined && undefined === undefined); }",
    [["a"], ["a"]],
  ],
  ["a branded true", "(i: { t: true & { brand?: 1 } }) => [i.t]", [{ t: true }, [true]], [{ t: false }, NONE]],
  ["a rule with a this", "function (this: void, i: Named) { return i.name; }", [{ name: "a" }, "a"]],
  [
    "rounding just below zero",
    "(i: { n: number }) => [Math.floor(i.n), Math.trunc(i.n), Number.isInteger(i.n)]",
    [{ n: -0.5 }, [-1, 0, false]],
    [{ n: -1e-7 }, [-1, 0, false]],
    [{ n: -1.5 }, [-2, -1, false]],
  ],
  [
    "a test that starts with a minus sign",
    "(i: { a: number; b: number; xs: number[] }) => { const { b } = i; return i.a < b && -1 === b && i.xs.includes(-2); }",
    [{ a: -2, b: -1, xs: [-2] }, true],
    [{ a: -2, b: 0, xs: [-2] }, false],
    [{ a: -2, b: -1, xs: [] }, false],
  ],
];

const NUMBERS = `numbers: rule((i: { n: Integer; marks: boolean[]; names: Record<string, string> }) =>
  [i.marks[i.n] ?? null, i.marks.at(i.n) ?? null, i.marks.slice(i.n), i.names[i.n] ?? null, \`\${i.n}\`, 7 % i.n, i.n === 1, [1].includes(i.n), "ab".slice(i.n), new Set([1, i.n]).size, new Map([[1, 0], [i.n, 0]]).size]),`;

let engines: RuleEngines;
beforeAll(async () => {
  const rules = ROWS.map(([, body], position) => `r${position}: rule(${body}),`);
  engines = await ruleEngines(modelOf([PRELUDE, ...rules, NUMBERS, "} });"].join("\n")));
});

test.each(ROWS.map(([title, , ...cases], position) => ({ title, cases, position })))(
  "$title",
  async ({ cases, position }) => {
    for (const [input, answer] of cases) expect(await engines.dissent(`r${position}`, input, answer)).toEqual([]);
  },
);

test.each(["1", "1e0", "1.0", "10e-1", "0.1E+1"])("over HTTP, %s is the number 1", async (spelling) => {
  const body = `{"input":{"n":${spelling},"marks":[false,true],"names":{"1":"one"}}}`;
  const response = await fetch(`${engines.url}/v1/data/claims/rules/numbers`, { method: "POST", body });
  expect(await response.json()).toEqual({ result: [true, true, [true], "one", "1", 0, true, true, "b", 1, 1] });
});

test("a field that JSON would drop is refused", () => {
  const input = Object.defineProperty({}, "xs", { value: ["x"], enumerable: false });
  expect(() => engines.wasm.rules.r0!(input)).toThrow(/xs is a getter, a method or hidden/);
});

test("what Rego cannot hold or match is refused where it stands", () => {
  const errors = errorsOf(`import { policy, rule } from "rolesmith";
enum Quota { Unlimited = 1 / 0 }
const byPosition = (_key: string, position: number) => position === 0;
export default policy("refused", { rules: {
  a: rule((i: { n: number }) => i.n < Quota.Unlimited),
  b: rule((i: { s: string }) => /^[^\\udf00]*$/.test(i.s)),
  c: rule((i: Record<string, string>) => i["\\ud800"] === "a"),
  d: rule((i: Record<string, string>) => Object.keys(i).filter(byPosition).includes("a")),
  e: rule((i: boolean) => { const first = () => second(); if (i) return first(); const second = () => 1; return 2; }),
  f: rule((s: string) => /${"\\S{0,1000}".repeat(16)}/u.test(s)),
} });`);
  expect(errors.map(({ line, message }) => [line, message])).toEqual([
    [5, expect.stringContaining("is not plain data")],
    [6, expect.stringContaining("half of a character")],
    [7, expect.stringContaining("half of a surrogate pair")],
    [8, expect.stringContaining("order of an object's keys")],
    [9, expect.stringContaining("before it is declared")],
    [10, expect.stringContaining("too many long repeats")],
  ]);
});
