import { beforeAll, expect, test } from "vitest";
import { pattern } from "../programs/productions/regexes.js";
import { modelOf } from "../support/engines.js";
import { Random } from "../support/random.js";
import { ruleEngines, type RuleEngines } from "./engines.js";

const SEED = Number(process.env.PROPERTY_SEED ?? 1);
const INPUTS = Number(process.env.PROPERTY_INPUTS ?? 60);

const isWide = (text: string) => /[^\0-\uffff]/u.test(text);
const isCut = (text: string, at: number) => /\p{Surrogate}/u.test(text.substring(at));

/** Each is compiled, and run as JavaScript. The second part says where there is no answer, besides half a character. */
const CALLS: [string, ((a: string, b: string, n: number) => boolean)?][] = [
  ["[a.substring(n), a.toString()]"],
  ["a.substring(3, n)"],
  ["a.charAt(n)"],
  ["a[n] ?? null"],
  ["a.at(n) ?? null"],
  ["a.lastIndexOf(b)"],
  ["[a.indexOf(b, n), a.includes(b, n), a.startsWith(b, n), a.endsWith(b, n)]", (a, _, n) => isCut(a, n)],
  ["a.split(b)"],
  ['[a.split("a", 2), a.split("/", n)]'],
  ['a.replace(b, "-")'],
  ['a.replace("a", b)', (_, b) => b.includes("$")],
  ['a.replaceAll(b, "-")', (_, b) => b === ""],
  [String.raw`[a.replace(/\/+$/, ""), a.replace(/^A\s+/i, ""), a.replaceAll(/b/g, "//"), a.replace(/^\/+|\/+$/g, "")]`],
  [String.raw`[a.replace(/\/*$/, "/"), a.replace(/a.*?b/, "-"), a.replace(/a|A/g, "-"), a.replace(/^a/g, "")]`],
  [String.raw`[a.split(/\s+/), a.split(/[ ,]/, 2), a.split(/\s*,\s*/), a.split(/[^a]/u)]`],
  [String.raw`[a.replace(/\W/g, ""), /^[^/]+$/.test(a)]`, isWide],
  ...randomReplacements().map((code): [string] => [code]),
];

function randomReplacements() {
  const random = new Random(SEED);
  return random.several(INPUTS / 10, INPUTS / 10, () => {
    const source = pattern(random, { isUnicode: true, isFilled: true }, 1);
    return `a.replace(/${source}/${random.pick(["u", "gu", "giu"])}, "-")`;
  });
}

const POLICY = `
import { policy, rule } from "rolesmith";
export default policy("parts", { rules: {
  ${CALLS.map(([code], at) => `call_${at}: rule(({ a, b, n }: { a: string; b: string; n: number }) => ${code}),`).join("\n")}
} });
`;

let engines: RuleEngines;
beforeAll(async () => {
  engines = await ruleEngines(modelOf(POLICY));
});

test.each(CALLS.map(([code, isUnanswered], at) => ({ code, isUnanswered, at })))(
  "$code is as in JavaScript",
  async ({ code, isUnanswered, at }) => {
    const random = new Random(SEED + at);
    const text = (most: number) =>
      random.several(0, most, () => random.pick([..."aaabbA// ,1\né😀$\0\ufffd"])).join("");
    const run = new Function("a", "b", "n", `return ${code}`);
    const cases = random.several(INPUTS, INPUTS, () => {
      const [a, b, n] = [text(8), text(2), random.pick([0, 1, 2, 3, 5, -1, -2, 1.5, -0.5, -1.5, 2 ** 32 + 1, -20])];
      const result = run(a, b, n);
      const isHalved = /\\ud[89a-f]/.test(JSON.stringify(result));
      return [{ a, b, n }, isHalved || isUnanswered?.(a, b, n) ? undefined : result] as const;
    });
    expect((await engines.dissentOnAll(`call_${at}`, cases)).slice(0, 5), `seed ${SEED}`).toEqual([]);
  },
);
