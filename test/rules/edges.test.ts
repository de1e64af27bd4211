import { BlockList } from "node:net";
import { beforeAll, expect, test } from "vitest";
import { modelOf } from "../support/engines.js";
import { Random } from "../support/random.js";
import { ruleEngines, type RuleEngines } from "./engines.js";

const POLICY = `
import { duration, inRange, instant, type Integer, matches, policy, rule, type StatementRequest, statements } from "rolesmith";
const access = statements({});
export default policy("edges", { statements: access, rules: {
  instant: rule(({ text }: { text: string }) => instant(text)),
  duration: rule(({ text }: { text: string }) => duration(text)),
  in_range: rule(({ address, range }: { address: string; range: string }) => [inRange(address, range)]),
  matches: rule(({ pattern, text }: { pattern: string; text: string }) => matches(pattern, text)),
  allows: rule((request: StatementRequest) => access.allows(request)),
  anchored: rule(({ text }: { text: string }) => /^[a-z]+$/.test(text)),
  lookup: rule(({ table, key }: { table: Record<string, string>; key: Integer }) => table[key]),
  own: rule(({ table, key }: { table: Record<string, string>; key: string }) => [key in table, table[key] ?? null]),
  quantifiers: rule(({ xs }: { xs: boolean[] }) => ({ every: xs.every((x) => x), some: xs.some((x) => x) })),
  operators: rule(({ a, b }: { a: Integer; b: Integer }) =>
    [a + b, a - b, a * b, a % b, Math.floor(a / b), Math.trunc(a / b), -a, a < b, a <= b, a > b, a >= b, a === b, a !== b]),
} });
`;

let engines: RuleEngines;
beforeAll(async () => {
  engines = await ruleEngines(modelOf(POLICY));
});

async function expectAll(name: string, cases: readonly (readonly [input: unknown, expected: unknown])[]) {
  const faults: string[] = [];
  for (const [input, expected] of cases) faults.push(...(await engines.dissent(name, input, expected)));
  expect(faults.slice(0, 5)).toEqual([]);
}

test("instant agrees with Date.parse", async () => {
  const random = new Random(1);
  const digits = (limit: number, width = 2) => String(random.below(limit)).padStart(width, "0");
  const texts = random.several(300, 300, () => {
    const year = random.pick([digits(10_000, 4), "0000", "1900", "1969", "2000", "2024", "2100"]);
    const day = new Date(`${year}-01-01T00:00:00Z`);
    day.setUTCDate(random.pick([1, 59, 60, 61, 365, 1 + random.below(365)]));
    const fraction = random.pick(["", `.${digits(10, 1)}`, `.${digits(1000, 3)}`, `.${digits(1e9, 9)}`]);
    const zone = random.pick(["Z", `${random.pick(["+", "-"])}${digits(24)}:${digits(60)}`]);
    return `${day.toISOString().slice(0, 11)}${digits(24)}:${digits(60)}:${digits(60)}${fraction}${zone}`;
  });
  await expectAll(
    "instant",
    texts.map((text) => [{ text }, Date.parse(text)]),
  );
});

test("text that is nearly an instant has no answer", async () => {
  const days = ["2023-02-29", "2100-02-29", "2030-04-31", "2030-13-01", "2030-00-10", "2030-01-00", "２０３０-01-01"];
  const times = [
    "",
    "T09:00:00",
    " 09:00:00Z",
    "T24:00:00Z",
    "T23:59:60Z",
    "T09:00:00.Z",
    "T09:00:00+24:00",
    "T09:00:00Z\n",
  ];
  const texts = [...days.map((day) => `${day}T00:00:00Z`), ...times.map((time) => `2030-01-01${time}`)];
  await expectAll(
    "instant",
    texts.map((text) => [{ text }, undefined]),
  );
});

test("a duration is whole milliseconds, or has no answer", async () => {
  const good = Object.entries({ "1h30m": 5_400_000, "-1.5s": -1500, "007ms": 7, "1m1ms": 60_001, "0.001d": 86_400 });
  const bad = ["", "1", "s", "1.5ms", "1h 30m", "1s\n", "1w", "999999999999999d"].map(
    (text) => [text, undefined] as const,
  );
  await expectAll(
    "duration",
    [...good, ...bad].map(([text, expected]) => [{ text }, expected]),
  );
});

test.each([
  { family: "ipv4", parts: 4, bits: 8, pool: [0, 1, 10, 127, 128, 255] },
  { family: "ipv6", parts: 8, bits: 16, pool: [0, 0, 0, 1, 0xdb8, 0x8000, 0xfffe] },
] as const)("inRange agrees with BlockList on $family", async ({ family, parts, bits, pool }) => {
  const random = new Random(1);
  const spell = (numbers: number[]) => {
    if (family === "ipv4") return numbers.join(".");
    const full = numbers.map((part) => part.toString(16)).join(":");
    return random.pick([full, full.toUpperCase(), full.replace(/(^|:)0(:0)*(:|$)/, "::")]);
  };
  const cases = random.several(200, 200, () => {
    const network = random.several(parts, parts, (): number => random.pick(pool));
    const flipped = random.below(parts);
    const address = spell(network.with(flipped, network[flipped]! ^ (1 << random.below(bits))));
    const [base, size] = [spell(network), random.below(parts * bits + 1)];
    const list = new BlockList();
    list.addSubnet(base, size, family);
    const given = family === "ipv4" && random.chance(0.2) ? `::ffff:${address}` : address;
    return [
      { address: given, range: `${base}/${size}` },
      [list.check(given, given === address ? family : "ipv6")],
    ] as const;
  });
  expect(new Set(cases.map(([, [inside]]) => inside)).size).toBe(2);
  await expectAll("in_range", cases);
});

test("a malformed address or range has no answer", async () => {
  const addresses = [
    "",
    "10.0.0",
    "10.0.0.256",
    "010.0.0.1",
    "10.0.0.1\n",
    "10.0.0.1/32",
    "1::2::3",
    ":::",
    "12345::",
    "fe80::1%a",
  ];
  const ranges = ["10.0.0.0/33", "10.0.0.0/", "10.0.0.0/08", "10.0.0.0/8/8", "::/129"];
  await expectAll("in_range", [
    ...addresses.map((address) => [{ address, range: "0.0.0.0/0" }, undefined] as const),
    ...ranges.map((range) => [{ address: "10.0.0.1", range }, undefined] as const),
  ]);
});

test("a Record has only its own keys", async () => {
  await expectAll("own", [
    ...["__proto__", "constructor", "toString"].map((key) => [{ table: {}, key }, [false, null]] as const),
    [{ table: { ["__proto__"]: "mine" }, key: "__proto__" }, [true, "mine"]],
  ]);
});

test("a pattern of hundreds of stars is answered against a long name", async () => {
  const name = "a".repeat(4000);
  const cases = [
    [`${"*a".repeat(300)}*b`, false],
    [`${"*a".repeat(300)}*`, true],
    [`${"*".repeat(500)}b*`, false],
    ["*?".repeat(300), true],
  ] as const;
  await expectAll(
    "matches",
    cases.map(([pattern, expected]) => [{ pattern, text: name }, expected]),
  );
  await expectAll(
    "allows",
    cases.map(([pattern, expected]) => [
      { statements: [{ effect: "allow", actions: ["*"], resources: [pattern] }], action: "read", resource: name },
      expected,
    ]),
  );
});

test("npm-opa-wasm 22: every operator is the same in WASM and the sidecar", async () => {
  await expectAll("operators", [
    [{ a: 7, b: 2 }, [9, 5, 14, 1, 3, 3, -7, false, false, true, true, false, true]],
    [{ a: -7, b: 2 }, [-5, -9, -14, -1, -4, -3, 7, true, true, false, false, false, true]],
    [{ a: -3, b: -3 }, [-6, 0, 9, 0, 1, 1, 3, false, true, false, true, true, false]],
    [{ a: 1, b: 0 }, undefined],
  ]);
});

test("opa 2962: a long string and then its own suffix are each judged alone", async () => {
  const suffix = "abc".repeat(20);
  const turns = [
    [`123-${suffix}`, false],
    [suffix, true],
    [`${suffix}-123`, false],
    [suffix, true],
  ] as const;
  await expectAll(
    "anchored",
    turns.map(([text, expected]) => [{ text }, expected]),
  );
  await expectAll(
    "matches",
    turns.map(([text, expected]) => [{ pattern: "a?c*c", text }, expected]),
  );
});

test('opa 5264: the key "1" is found with the number 1', async () => {
  await expectAll("lookup", [
    [{ table: { 1: "one" }, key: 1 }, "one"],
    [{ table: { "01": "one" }, key: 1 }, null],
  ]);
});

test("casl 1073: over an empty list, every is true and some is false", async () => {
  await expectAll("quantifiers", [[{ xs: [] }, { every: true, some: false }]]);
});
