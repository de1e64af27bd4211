import { beforeAll, describe, expect, test } from "vitest";
import { admits, type Domain } from "../../src/builtins/domains.js";
import { domainAt } from "../../src/builtins/entry.js";
import { BUILTINS } from "../../src/builtins/index.js";
import {
  A_DATE,
  BOX_KINDS,
  boxOf,
  exactly,
  kindOfValue,
  NOTHING,
  objectOf,
  type Possible,
  tupleOf,
  union,
} from "../../src/builtins/possible.js";
import { Unanswerable } from "../../src/model/helpers/helpers.js";
import type { Code } from "../../src/model/code.js";
import type { Model } from "../../src/model/model.js";
import type { Schema } from "../../src/model/schema.js";
import { covers } from "../../src/proof/measures.js";
import { Random } from "../support/random.js";
import { ruleEngines, type RuleEngines } from "./engines.js";

const SCALARS = [undefined, null, true, false, 0, 1, -1, 2, 0.5, -0.5, -1e-7, -1.5, 2 ** 53, 1e21];
const TEXTS = ["", "a", "b", " ab ", "A😀", "length", "a*", "1h", "10.0.0.1", "10.0.0.0/8", "2030-01-01T00:00:00Z"];
const LISTS = [[], ["b", "a", "a"], ["a"], [1, null, "a"], [["a"], 2], [{}], [3, -6], [0.1, 0.2]];
const OBJECTS = [{}, { a: 1 }, { a: null, b: ["a"] }, { length: "a" }, { action: "a", resource: "b", roles: ["a"] }];
const TIMES = [0, -1, 951_782_400_000, 1_709_251_199_999, -62_167_219_200_001, 253_402_300_800_000, 8.64e15, -8.64e15];
const PAIRS = [
  ["a", 1],
  [1, {}],
  ["a", null],
] as [unknown, unknown][];
const BOXES = [...TIMES.map((time) => new Date(time)), new Set(), new Set(["b", 1, null]), new Map(), new Map(PAIRS)];
const VALUES = [...SCALARS, ...TEXTS, "date", "2024-02-29", ...LISTS, PAIRS, ...OBJECTS, ...BOXES];
/** Code can make these, though no input can hold them. */
const WITH_UNDEFINED = [[undefined, "a"], { a: undefined }];

/** The front end fixes these arguments when it builds. */
const FIXED: Record<string, unknown[]> = {
  split: ["a"],
  isUnreadable: ["^[0-9]"],
  replaceAll: ["a", "-"],
  testPattern: ["^a", "", "^a"],
  splitByPattern: ["a", "", "(.*?)a"],
  replacePattern: ["a", "g", "(.*?)a", "-"],
};
const ROLES = [{ name: "a", statements: [{ effect: "allow" as const, actions: ["a"], resources: ["*"] }] }];
const WORLD = { now: 0, statements: (role: string) => ROLES.find(({ name }) => name === role)?.statements };

function argumentsFor(name: string, takes: readonly Domain[], pool: unknown[], random: Random, strayShare = 0) {
  const args = takes.map((domain) =>
    random.pick(pool.filter((one) => admits(domain, one) || random.chance(strayShare))),
  );
  return FIXED[name] ? [args[0], ...FIXED[name]] : args;
}

function meaning(name: string, args: unknown[]) {
  const entry = BUILTINS.get(name)!;
  if (!args.every((arg, position) => admits(domainAt(entry, position), arg))) return undefined;
  try {
    return { value: entry.js.apply(WORLD, args as never[]) };
  } catch (failure) {
    if (failure instanceof Unanswerable) return undefined;
    throw failure;
  }
}

function only(value: unknown): Possible {
  if (typeof value !== "object" || value === null) return exactly(value as null);
  if (Array.isArray(value)) return tupleOf(value.map(only));
  if (value instanceof Date) return A_DATE;
  if (value instanceof Set || value instanceof Map)
    return boxOf(value instanceof Set ? "set" : "map", only([...value]));
  return objectOf(
    Object.entries(value).map(([key, field]) => [key, { holds: only(field), optional: false }]),
    NOTHING,
  );
}

const forms = [...BUILTINS].flatMap(([name, entry]) => [
  { name, rule: name.toLowerCase(), takes: entry.takes, fails: entry.fails, isShortcut: false },
  ...entry.shortcuts.map(({ takes }, at) => ({
    name,
    rule: `${name.toLowerCase()}_${at}`,
    takes,
    fails: false,
    isShortcut: true,
  })),
]);

test.each(forms)("$rule fails only if it says so, and gives only what it says", ({ name, takes, fails }) => {
  const random = new Random(1);
  const pool = [...VALUES, ...WITH_UNDEFINED];
  let answers = 0;
  for (let count = 0; count < 400; count++) {
    const [args, others] = [0, 1].map(() => argumentsFor(name, takes, pool, random)) as [unknown[], unknown[]];
    const result = meaning(name, args);
    if (!result) expect(fails, JSON.stringify(args)).toBe(true);
    if (!result) continue;
    answers++;
    const described = args.map((arg, at) =>
      random.chance(0.4) ? only(arg) : union([only(arg), only(others[at])], random.chance(0.5)),
    );
    expect(covers(BUILTINS.get(name)!.gives(...described), only(result.value)), JSON.stringify(args)).toBe(true);
  }
  expect(answers).toBeGreaterThan(0);
});

describe("on every engine", () => {
  const ANY: Schema = { kind: "json" };
  const schemaOf = ({ kinds, items }: Pick<Domain, "kinds" | "items">): Schema => ({
    kind: "union",
    members: kinds.flatMap((kind): Schema | [] => {
      if (kind === "array") return { kind, items: items ? schemaOf({ kinds: items }) : ANY };
      return kind === "undefined" || BOX_KINDS.includes(kind)
        ? []
        : kind === "object"
          ? { kind: "record", values: ANY }
          : { kind };
    }),
  });

  const given = (name: string): Code => ({ kind: "field", of: { kind: "variable", name: "given" }, name });
  const givenOrBoxed = (at: number) =>
    BOX_KINDS.reduce(
      (otherwise: Code, kind): Code => {
        const content = given(`${kind}${at}`);
        const test: Code = { kind: "builtin", name: "nullish", args: [content] };
        return {
          kind: "if",
          test,
          then: otherwise,
          otherwise: { kind: "builtin", name: `${kind}Of`, args: [content] },
        };
      },
      given(`a${at}`),
    );
  const asField = (arg: unknown, at: number) =>
    BOXES.includes(arg as never)
      ? [`${kindOfValue(arg)}${at}`, arg instanceof Date ? +arg : [...(arg as [])]]
      : [`a${at}`, arg];

  // A shortcut's input proves what it needs. The general form is given anything, so it has to check.
  const model: Model = {
    format: 1,
    name: "table",
    types: [],
    statements: { actions: [], resources: [], roles: ROLES },
    rules: forms.map(({ rule, takes, isShortcut }) => {
      const fields = (isShortcut ? takes : []).map((domain, at) => ({
        name: `a${at}`,
        schema: schemaOf(domain),
        ...(domain.kinds.includes("undefined") && { optional: true as const }),
      }));
      return { name: rule, function: rule, input: { kind: "object", fields }, output: ANY };
    }),
    functions: forms.map(({ name, rule, takes, isShortcut }) => {
      const arity = FIXED[name] ? FIXED[name].length + 1 : takes.length;
      const args = Array.from({ length: arity }, (_, at) => (isShortcut ? given(`a${at}`) : givenOrBoxed(at)));
      return { name: rule, params: ["given"], body: { kind: "builtin", name, args } };
    }),
  };
  let engines: RuleEngines;
  beforeAll(async () => {
    engines = await ruleEngines(model);
  });

  test.each(forms.filter(({ name }) => name !== "now"))(
    "$rule means what its JavaScript means",
    async ({ name, rule, takes, isShortcut }) => {
      const random = new Random(2);
      const pool = isShortcut ? VALUES.filter((one) => !BOXES.includes(one as never)) : VALUES;
      const samples = random.several(20, 20, () => argumentsFor(name, takes, pool, random, isShortcut ? 0 : 0.1));
      const faults = samples.map((args) => {
        const result = meaning(name, args);
        const input = JSON.parse(JSON.stringify(Object.fromEntries(args.map(asField))));
        return engines.dissent(rule, input, result && JSON.parse(JSON.stringify(result.value ?? null)));
      });
      expect((await Promise.all(faults)).flat()).toEqual([]);
    },
  );
});
