import { beforeAll, expect, test } from "vitest";
import { modelOf } from "../support/engines.js";
import { Random } from "../support/random.js";
import { ruleEngines, type RuleEngines } from "./engines.js";

const SEED = Number(process.env.PROPERTY_SEED ?? 1);
const INPUTS = Number(process.env.PROPERTY_INPUTS ?? 150);
const MAX = Number.MAX_SAFE_INTEGER;

/** The sizes for which the manual promises an answer. */
const isOrdinary = (value: number) => value === 0 || (Math.abs(value) >= 1e-100 && Math.abs(value) <= MAX);
const ifOrdinary = (a: number, b: number, result: number) => [a, b, result].every(isOrdinary);
const ifSafe = (a: number, b: number) => Math.abs(a) <= MAX && Math.abs(b) <= MAX;

/** Each is compiled, and run as JavaScript. The second part says where there is an answer. */
const OF_TWO: [string, (a: number, b: number, result: never) => boolean][] = [
  ["a + b", ifOrdinary],
  ["a - b", ifOrdinary],
  ["a * b", ifOrdinary],
  ["a / b", ifOrdinary],
  ["a % b", ifOrdinary],
  ["[a & b, a | b, a ^ b, ~a, a << b, a >> b, a >>> b]", ifSafe],
  ["[-a, +a, Math.abs(a), Math.sign(a), Math.round(a), Math.ceil(a), Math.floor(a), Math.trunc(a)]", () => true],
  ["[-a === b, Math.abs(a) < b, Math.max(0, ...[a, b]), Math.min(...[a, b]), Number.isSafeInteger(a)]", () => true],
  ["[`${a}`, String(-b)]", (a, b) => isOrdinary(a) && isOrdinary(b)],
  ["Math.floor(a / b)", (a, b) => ifOrdinary(a, b, a / b)],
  ["a * b * 1 === a * b && [0.3, 1e-7, 1000, 0.000001].includes(a * b)", (a, b) => ifOrdinary(a, b, a * b)],
];

/** Bodies in which a NaN is never seen, so that it needs no value. */
const GUARDED = [
  "return [Number.isNaN(Number(text)), isNaN(parseInt(text)), isFinite(+text), Number.isInteger(parseFloat(text))];",
  "return Number(text) || -1;",
  "const id = Number(text); if (!Number.isInteger(id) || id < 0) return null; return id + 1;",
  "const n = parseInt(text, 10); return Number.isNaN(n) ? 'none' : `${n}`;",
  "const n = parseFloat(text); return Number.isFinite(n) && [n].some((one) => one > n - 1);",
];
/** Here it would be seen. */
const UNGUARDED = [
  "const n = Number(text); return Number.isNaN(n) ? `${n}` : 'some';",
  "const n = Number(text); if (Number.isNaN(n) && text === '') return null; return typeof n;",
  "const n = Number(text); return Number.isFinite(n) || n === n;",
  "const n = Number(text); return [1].map((one) => { const n = one; return Number.isFinite(n); })[0] && typeof n;",
];

const POLICY = `
import { type Integer, policy, rule } from "rolesmith";
type Two = { a: number; b: number };
export default policy("arithmetic", { rules: {
  ${OF_TWO.map(([code], at) => `two_${at}: rule(({ a, b }: Two) => ${code}),`).join("\n")}
  ${[...GUARDED, ...UNGUARDED].map((body, at) => `read_${at}: rule(({ text }: { text: string }) => { ${body} }),`).join("\n")}
  reaches: rule(({ xs, a }: { xs: number[]; a: number }) => {
    const top = Math.max(...xs);
    return [top >= a, a > top, Math.min(...xs) <= a];
  }),
  dates: rule(({ a, b }: Two) => (+new Date(a) - Number(new Date(b))) / 1000 / 60),
  methods: rule(({ a }: { a: number }) => [a.toString(), a.toFixed(1), a.valueOf()]),
  cart: rule(({ items }: { items: { price: number; quantity: Integer }[] }) => {
    let total = 0;
    for (const { price, quantity } of items) total += price * quantity;
    return [total, items.reduce((sum, { price }) => sum - price, 100)];
  }),
  within: rule(({ a, b, limit }: Two & { limit: number }) => a + b <= limit),
  power: rule(({ a, b }: Two) => a ** b),
  mixed: rule(({ n, price }: { n: Integer; price: number }) =>
    [[n, price].map((one) => one + 1), (n > 5 ? n : price) + 1, (n || price) + 1]),
  parcel: rule(({ parcel }: { parcel: { length: number } }) => parcel.length + 1),
  highest: rule(({ xs }: { xs: number[] }) => Math.max(...xs)),
  number: rule(({ text }: { text: string }) => Number(text)),
  parse_int: rule(({ text }: { text: string }) => parseInt(text)),
  parse_decimal: rule(({ text }: { text: string }) => Number.parseInt(text, 10)),
  parse_float: rule(({ text }: { text: string }) => parseFloat(text)),
} });
`;

let engines: RuleEngines;
beforeAll(async () => {
  const model = modelOf(POLICY);
  const given = (name: string) => ({ kind: "field", of: { kind: "variable", name: "given" }, name }) as const;
  // These are called with no loop or method round them, so that any arguments reach them.
  const direct = ["sum", "orBits", "andBits", "xorBits", "toFixed"];
  engines = await ruleEngines({
    ...model,
    rules: [
      ...model.rules!,
      ...direct.map((name) => ({
        name: name.toLowerCase(),
        function: name,
        input: { kind: "object", fields: [] } as const,
        output: { kind: "json" } as const,
      })),
    ],
    functions: [
      ...model.functions!,
      ...direct.map((name) => ({
        name,
        params: ["given"],
        body: { kind: "builtin", name, args: [given("a"), given("b")] } as const,
      })),
    ],
  });
});

async function expectAll(name: string, cases: readonly (readonly [input: unknown, expected: unknown])[]) {
  expect((await engines.dissentOnAll(name, cases)).slice(0, 5), `seed ${SEED}`).toEqual([]);
}

function someNumber(random: Random): number {
  const bits = () => random.below(2 ** 26) * 2 ** 27 + random.below(2 ** 27);
  const size = random.pick([
    () => random.below(40),
    () => random.below(100_000) / 100,
    () => random.below(100) / 10,
    () => Number(`${1 + random.below(9)}e${random.below(30) - 12}`),
    () => Math.floor(bits() / 2 ** random.below(30)),
    () => bits() / 2 ** random.below(70),
    () => bits() / 2 ** random.below(4),
    () => bits() / 2 ** random.below(400),
    // Rounding changes its step at a power of two.
    () => 2 ** (random.below(130) - 76) * (1 + random.pick([0, 0, 2 ** -52, -(2 ** -53)])),
    () => random.pick([0, 1, 0.5, 1.5, 2.5, 0.49999999999999994, 2 ** 31, 2 ** 32, MAX, 1e-100, 5e-324, 1e300]),
  ])();
  return random.chance(0.3) ? 0 - size : size;
}

test.each(OF_TWO.map(([code, isAnswered], at) => ({ code, isAnswered, at })))(
  "$code is as in JavaScript",
  async ({ code, isAnswered, at }) => {
    const random = new Random(SEED + at);
    const run = new Function("a", "b", `return ${code}`);
    const drawn = random.several(INPUTS, INPUTS, () => [someNumber(random), someNumber(random)]);
    const pairs = [
      [0.1, 0.2],
      [0.1, 3],
      [0.001, 0.001],
      [1e-4, 1e-3],
      [1, 0],
      [MAX, 0.5],
      [MAX, 0.25],
      [2 ** -44, 1],
      ...drawn,
    ];
    await expectAll(
      `two_${at}`,
      (pairs as [number, number][]).map(([a, b]) => [
        { a, b },
        isAnswered(a, b, run(a, b) as never) ? run(a, b) : undefined,
      ]),
    );
  },
);

test("a sum of prices meets its limit only where JavaScript's does", async () => {
  await expectAll("within", [
    [{ a: 499.5, b: 0.5, limit: 500 }, true],
    [{ a: 10.25, b: 4.99, limit: 15 }, false],
    [{ a: 0.1, b: 0.2, limit: 0.3 }, false],
    [{ a: 0.1, b: 0.2, limit: 0.30000000000000004 }, true],
    [{ a: 0.1, b: 0.7, limit: 0.7999999999999999 }, true],
  ]);
});

test("Dates, loops and a number's methods compute in the same way", async () => {
  await expectAll("dates", [[{ a: 1_900_000_000_001, b: 1_800_000_000_000 }, 100_000_000_001 / 1000 / 60]]);
  await expectAll("methods", [[{ a: -1.25 }, ["-1.25", "-1.3", -1.25]]]);
  const items = [0.1, 0.2, 19.99].map((price) => ({ price, quantity: 3 }));
  await expectAll("cart", [[{ items }, [0.1 * 3 + 0.2 * 3 + 19.99 * 3, 100 - 0.1 - 0.2 - 19.99]]]);
});

test("a sidecar reads a number however it is spelt", async () => {
  const response = await fetch(`${engines.url}/v1/data/arithmetic/rules/two_0`, {
    method: "POST",
    body: '{"input": {"a": 1.000E-01, "b": 0.200000000000000011102230246251565}}',
  });
  expect(await response.json()).toEqual({ result: 0.1 + 0.2 });
});

test("a fraction is not taken for a whole number", async () => {
  await expectAll("mixed", [[{ n: 0, price: 0.5 }, [[1, 1.5], 1.5, 1.5]]]);
  await expectAll("parcel", [[{ parcel: { length: 0.5 } }, 1.5]]);
});

test("a power has an answer only where all is whole", async () => {
  const exact = [-7, -2, -1, 0, 1, 2, 3, 10, 94_906_265].flatMap((a) =>
    [0, 1, 2, 3, 15, 33, 52, 53].map((b) => [{ a, b }, Number.isSafeInteger(a ** b) ? a ** b : undefined] as const),
  );
  await expectAll("power", [
    ...exact,
    [{ a: 1.1, b: 3 }, undefined],
    [{ a: 2, b: -1 }, undefined],
    [{ a: 2, b: 0.5 }, undefined],
  ]);
});

test.each([...GUARDED, ...UNGUARDED].map((body, at) => ({ body, at })))("NaN in $body", async ({ body, at }) => {
  const run = new Function("text", body);
  await expectAll(`read_${at}`, [
    ...["7", " 1.5 ", "-2"].map((text) => [{ text }, run(text)] as const),
    ...["abc", "7px", "1 2", "."].map((text) => [{ text }, GUARDED.includes(body) ? run(text) : undefined] as const),
    [{ text: "0x1f" }, at === 3 || at === 4 ? run("0x1f") : undefined],
    [{ text: "Infinity" }, at === 3 ? "none" : undefined],
  ]);
});

test("the largest of no numbers can be ordered, and is otherwise no answer", async () => {
  await expectAll("reaches", [
    [{ xs: [], a: -Number.MAX_VALUE }, [false, true, false]],
    [{ xs: [], a: Number.MAX_VALUE }, [false, true, false]],
    [{ xs: [1, 2.5], a: 2.5 }, [true, false, true]],
  ]);
  await expectAll("highest", [
    [{ xs: [] }, undefined],
    [{ xs: [-2, -1.5] }, -1.5],
  ]);
});

test("a sum rounds at each step, up to its stated length", async () => {
  const random = new Random(SEED);
  const price = () => random.below(10_000) / 100;
  const lists = [
    ...random.several(INPUTS / 5, INPUTS / 5, () => random.several(0, 12, price)),
    [0.1, 0.2, 0.3],
    [0.3, 0.2, 0.1],
    [MAX, -MAX, MAX],
    random.several(1024, 1024, price),
    Array<number>(3000).fill(7),
  ];
  await expectAll("sum", [
    ...lists.map((list) => [{ a: 0, b: list }, list.reduce((total, item) => total + item, 0)] as const),
    [{ a: 1e300, b: [] }, 1e300],
    [{ a: MAX, b: [2, -2] }, undefined],
    [{ a: 0, b: Array(1025).fill(0.5) }, undefined],
  ]);
});

test("toFixed rounds the double, and not its spelling", async () => {
  const random = new Random(SEED);
  const drawn = random.several(INPUTS, INPUTS, () => ({ a: someNumber(random) % 1e9, b: random.below(8) }));
  const inputs = [...[1.005, 2.5, -0.001, 0.125].flatMap((a) => [0, 2, 16].map((b) => ({ a, b }))), ...drawn];
  await expectAll("tofixed", [
    ...inputs.map((input) => [input, isOrdinary(input.a) ? input.a.toFixed(input.b) : undefined] as const),
    [{ a: 0.1, b: 20 }, undefined],
    [{ a: 1, b: -1 }, undefined],
  ]);
});

test.each([
  ["orbits", (a: number, b: number) => a | b],
  ["andbits", (a: number, b: number) => a & b],
  ["xorbits", (a: number, b: number) => a ^ b],
])("%s is what a loop leaves", async (name, operate) => {
  const random = new Random(SEED);
  const next = () => someNumber(random) % MAX;
  const inputs = random.several(INPUTS / 5, INPUTS / 5, () => ({ a: next(), b: random.several(0, 3, next) }));
  await expectAll(
    name,
    inputs.map((input) => [input, input.b.reduce(operate, input.a)]),
  );
});

test.each([
  ["number", Number, /^\s*0x/],
  ["parse_int", (text: string) => parseInt(text), /^\s*[+-]?0x/],
  ["parse_decimal", (text: string) => parseInt(text, 10), /$./],
  ["parse_float", parseFloat, /$./],
])("%s reads decimal text as JavaScript does", async (name, read, hexadecimal) => {
  const random = new Random(SEED);
  const pieces = [
    "0",
    "0",
    "1",
    "7",
    "25",
    "9007199254740993",
    ".",
    ".",
    "-",
    "+",
    "e1 ",
    "E-07 ",
    " ",
    "\u00a0",
    "x",
    "px",
  ];
  const texts = [
    ...[
      "",
      " ",
      "007",
      "-0",
      "1.",
      ".5",
      "+1e3",
      "0x1f",
      "1_000",
      "Infinity",
      "１",
      "12px",
      "0.1000000000000000055511",
    ],
    ...random.several(INPUTS, INPUTS, () => random.several(1, 4, () => random.pick(pieces)).join("")),
  ];
  await expectAll(
    name,
    texts.map((text) => [{ text }, isOrdinary(read(text)) && !hexadecimal.test(text) ? read(text) : undefined]),
  );
});
