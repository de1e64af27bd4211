import { beforeAll, expect, test } from "vitest";
import { errorsOf } from "../support/diagnostics.js";

/** One rule, on one line, with the text that its error underlines and words from its message and hint. */
type Refusal = [construct: string, rule: string, underlined: string, words: RegExp];

const REFUSALS: Refusal[] = [
  [
    "unknown in a list that is returned",
    "(value: unknown) => [value]",
    "(value: unknown) => [value]",
    /list of unknown.*Narrow/,
  ],
  [
    "undefined in a list that is returned",
    "({ maybe }: In) => [maybe]",
    "({ maybe }: In) => [maybe]",
    /may hold undefined.*Use null/,
  ],
  [
    "for…of",
    "({ xs }: In) => { for (const x of xs) if (x) return true; return false; }",
    "for (const x of xs) if (x) return true;",
    /A loop.*Use some, every/,
  ],
  [
    "while",
    "({ on }: In) => { while (on) return true; return false; }",
    "while (on) return true;",
    /A loop.*Use some, every/,
  ],
  ["let", "({ a }: In) => { let name = a; return name; }", "let name = a", /can be reassigned.*Use const/],
  ["an assignment", "(input: In) => { input.on = true; return input.on; }", "input.on = true;", /rules change nothing/],
  ["a captured let", "({ a }: In) => a === current", "current", /current is not a const.*Pass it in the input/],
  [
    "a constant that is pushed to",
    "({ a }: In) => PUSHED.includes(a)",
    "PUSHED",
    /can change.*PUSHED\.push\(name\).*policy\.ts:6/,
  ],
  [
    "a constant whose field is set",
    "({ a }: In) => a === ASSIGNED.name",
    "ASSIGNED",
    /can change.*ASSIGNED\.name = name/,
  ],
  ["a Set that is added to", "({ a }: In) => ADDED.has(a)", "ADDED", /can change.*ADDED\.add/],
  ["Date.now()", "({ n }: In) => n < Date.now()", "Date.now()", /cannot use Date.*as an Instant/],
  ["a captured Date.now()", "({ n }: In) => n < STARTED", "STARTED", /can change.*Date\.now/],
  ["new Date()", "({ a }: In) => new Date(a).getTime() > 0", "new Date(a).getTime()", /cannot use Date.*as an Instant/],
  ["Math.random()", "({ n }: In) => n < Math.random()", "Math.random()", /input alone.*Pass the random number/],
  ["await", "async ({ on }: In) => await on", "await on", /cannot await.*Fetch the value first/],
  [
    "try",
    "({ on }: In) => { try { return on; } catch { return false; } }",
    "try { return on; } catch { return false; }",
    /Exceptions.*Return false/,
  ],
  [
    "throw",
    '({ on }: In) => { if (on) throw new Error("no"); return true; }',
    'throw new Error("no");',
    /Exceptions.*Return false/,
  ],
  ["any as the input", "(input: any) => input.on === true", "input: any", /input has the type any.*use unknown/],
  [
    "any in the input",
    "({ value }: { value: any }) => value === 1",
    "{ value }: { value: any }",
    /input\.value has the type any/,
  ],
  ["as", "({ maybe }: In) => (maybe as string).length > 0", "maybe as string", /type assertion.*Narrow it/],
  ["!", "({ maybe }: In) => maybe!.length > 0", "maybe!", /! assertion.*Use \?\./],
  ["division", "({ i }: In) => i / 2 > 1", "i / 2", /Division.*Math\.floor\(a \/ b\)/],
  ["arithmetic on number", "({ n }: In) => n + 1 > 2", "n", /may be fractional.*type Integer/],
  ["number as text", "({ n }: In) => `${n}`", "n", /may be fractional.*type Integer/],
  ["=== on objects", "({ xs, ys }: In) => xs === ys", "xs === ys", /identity.*Compare their fields/],
  [
    "includes on objects",
    "({ rows, row }: { rows: In[]; row: In }) => rows.includes(row)",
    "includes",
    /identity.*Use some/,
  ],
  ["== across types", "({ v }: { v: string | number }) => v == 1", "v == 1", /converts between types.*Use ===/],
  ["toLowerCase", '({ a }: In) => a.toLowerCase() === "a"', "toLowerCase", /Use lowerAscii/],
  ["reduce", '({ xs }: In) => xs.reduce((all, x) => all + x, "")', "reduce", /reduce cannot be compiled.*some, every/],
  ["sort", "({ xs }: In) => xs.sort()", "sort", /changes the array.*toSorted/],
  [
    "the order of keys",
    "(table: Record<string, string>) => Object.keys(table)",
    "Object.keys(table)",
    /order.*Follow it with some/,
  ],
  ["a lookahead", "({ a }: In) => /a(?=b)/.test(a)", "/a(?=b)/", /uses a lookahead/],
  ["a back-reference", "({ a }: In) => /(a)\\1/.test(a)", "/(a)\\1/", /uses a backreference/],
  ["a regex with state", "({ a }: In) => /a/g.test(a)", "/a/g", /a flag other than i, s and u/],
  [
    "a Date in the input",
    "({ at }: { at: Date }) => at !== null",
    "{ at }: { at: Date }",
    /input\.at has the type Date.*use Instant/,
  ],
  [
    "a Set in the input",
    '({ names }: { names: Set<string> }) => names.has("a")',
    "{ names }: { names: Set<string> }",
    /input\.names .*not JSON/,
  ],
  [
    "a function in the input",
    "({ ask }: { ask: () => boolean }) => ask()",
    "{ ask }: { ask: () => boolean }",
    /input\.ask .*not JSON/,
  ],
  ["a bigint in the input", "({ big }: { big: bigint }) => !big", "{ big }: { big: bigint }", /input\.big .*not JSON/],
  [
    "a recursive input type",
    "(tree: Tree) => tree.children.length > 0",
    "tree: Tree",
    /input\.children\[\] has a recursive type/,
  ],
  [
    "recursion",
    "({ i }: In) => { const down = (k: Integer): boolean => k < 1 || down(k - 1); return down(i); }",
    "down(k - 1)",
    /recursive.*links and usersets/,
  ],
  ["in on a declared field", '(input: In) => "maybe" in input', "input", /keys of a Record.*tag field/],
  ["a separator from the input", "({ a }: In) => a.split(a)", "split", /one fixed separator/],
  ["a word boundary", "({ a }: In) => /a\\b/.test(a)", "/a\\b/", /uses a word boundary/],
  ["a dot with no u flag", "({ a }: In) => /^.$/.test(a)", "/^.$/", /without the u flag/],
];

const PRELUDE = `import { type Integer, policy, rule } from "rolesmith";
type In = { a: string; maybe?: string; on: boolean; n: number; i: Integer; xs: string[]; ys: string[] };
type Tree = { children: Tree[] };
let current = "a";
const PUSHED = ["a"], ASSIGNED = { name: "a" }, ADDED = new Set(["a"]), STARTED = Date.now();
export function change(name: string) { current = name; PUSHED.push(name); ASSIGNED.name = name; ADDED.add(name); }
function isEven(i: Integer): boolean { return i === 0 || isOdd(i - 1); }
function isOdd(i: Integer): boolean { return i !== 0 && isEven(i - 1); }
export default policy("refused", { rules: {`;

const FIRST_LINE = PRELUDE.split("\n").length + 1;

let errors: ReturnType<typeof errorsOf>;
beforeAll(() => {
  errors = errorsOf(
    [
      PRELUDE,
      ...REFUSALS.map(([, body], index) => `r${index}: rule(${body}),`),
      "even: rule(({ i }: In) => isEven(i)) } });",
    ].join("\n"),
  );
});

test.each(REFUSALS.map(([construct, , underlined, words], index) => ({ construct, underlined, words, index })))(
  "$construct is refused where it stands, with what to write instead",
  ({ underlined, words, index }) => {
    const found = errors.find(({ line }) => line === FIRST_LINE + index);
    expect(found).toMatchObject({ underlined, hint: expect.any(String) });
    expect(`${found!.message} ${found!.hint}`).toMatch(words);
  },
);

test("mutual recursion is refused at the call that closes the loop, and unused code is left alone", () => {
  expect(errors.filter(({ line }) => line! < FIRST_LINE)).toMatchObject([
    { underlined: "isEven(i - 1)", message: expect.stringContaining("recursive") },
  ]);
});
