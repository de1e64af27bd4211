import { beforeAll, expect, test } from "vitest";
import { SETTLED } from "../../src/builtins/letter-case.js";
import { modelOf } from "../support/engines.js";
import { Random } from "../support/random.js";
import { ruleEngines, type RuleEngines } from "./engines.js";

const POLICY = `
import { policy, rule } from "rolesmith";
export default policy("cases", { rules: {
  both: rule(({ text }: { text: string }) => [text.toLowerCase(), text.toUpperCase()]),
} });
`;

let engines: RuleEngines;
beforeAll(async () => {
  engines = await ruleEngines(modelOf(POLICY));
});

const inJavaScript = (text: string) => [text.toLowerCase(), text.toUpperCase()];

async function expectAll(texts: readonly string[], expected: (text: string) => unknown = inJavaScript) {
  const cases = texts.map((text) => [{ text }, expected(text)] as const);
  expect((await engines.dissentOnAll("both", cases)).slice(0, 5)).toEqual([]);
}

test("everyday names have an answer", async () => {
  const latin = [
    "",
    "José",
    "Müller",
    "Straße",
    "İSTANBUL ıi",
    "Nguyễn",
    "Łódź",
    "Əli",
    "\u212a\u017f",
    "ǅ",
    "ﬁ",
    "a\0B",
  ];
  await expectAll([...latin, "Ольга", "Արամ", "ΟΔΥΣΣΕΥΣ", "ΝΙΚΟΣ.Π@Σ.GR", "山田さん", "김", "محمد", "👩🏽‍💻 Ana"]);
});

test("each character that is answered for has JavaScript's cases", async () => {
  // A character that no Unicode has given a case is tried only now and then.
  const isWorthTrying = (code: number) => code % 97 === 0 || /\p{Cased}/u.test(String.fromCodePoint(code));
  const codes = SETTLED.flatMap(([first, last]) =>
    Array.from({ length: last - first + 1 }, (_, offset) => first + offset).filter(
      (code) => code === first || code === last || isWorthTrying(code),
    ),
  );
  const texts = [];
  while (codes.length > 0)
    texts.push(
      codes
        .splice(0, 16)
        .map((code) => String.fromCodePoint(code))
        .join(" "),
    );
  await expectAll(texts);
});

test("a Σ becomes ς just where it ends a word", async () => {
  const random = new Random(1);
  const pieces = [..."ΣΣΣΣΑάςaZ 1-.':^`\u0301"];
  await expectAll(random.several(300, 300, () => random.several(1, 5, () => random.pick(pieces)).join("")));
});

test("where engines may differ, there is no answer", async () => {
  await expectAll(["ƛ", "ɤ", "\ua7cb", "ᾳ", "\u0345", "ა", "\u{10d50}", "ªΣ", "ΑΣ\u00adΑ", "ΑΣ山"], () => undefined);
});
