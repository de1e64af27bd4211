import type { Random } from "../../support/random.js";
import { code } from "../generate/tree.js";
import { BOOLEAN, STRING } from "../generate/types.js";
import { constant } from "./constants.js";
import { gives, type Table } from "./production.js";

const CHARACTERS = [
  "a",
  "a",
  "b",
  "A",
  "1",
  ",",
  "k",
  "s",
  "é",
  " ",
  "\\.",
  "\\*",
  "\\n",
  "\\\\",
  "\\/",
  '"',
  "`",
  "\\x61",
];
const CLASSES = ["[ab]", "[a-z]", "[A-Z0-9]", "[,.-]", "\\d", "\\w", "\\s"];
/** Without the u flag these can match half of a character, and are accepted only under `*`. */
const BROAD = [".", "[^a]", "\\S", "\\W", "\\D"];
const REPEATS = ["*", "+", "?", "{2}", "{0,2}", "{1,}", "*?", "+?"];

function pattern(random: Random, isUnicode: boolean, depth: number): string {
  const repeated = (atom: string) => atom + (random.chance(0.3) ? random.pick(REPEATS) : "");
  const elements = [
    () => repeated(random.pick(CHARACTERS)),
    () => repeated(random.pick(CHARACTERS)),
    () => repeated(random.pick(CLASSES)),
    () => (isUnicode ? repeated(random.pick([...BROAD, "😀"])) : `${random.pick(BROAD)}*`),
    ...(depth > 0 ? [() => repeated(`(${random.pick(["", "?:"])}${pattern(random, isUnicode, depth - 1)})`)] : []),
  ];
  const alternative = () =>
    [
      ...random.subset(["^"], 0.3),
      ...random.several(1, 2, () => random.pick(elements)()),
      ...random.subset(["$"], 0.3),
    ].join("");
  return random.several(1, 2, alternative).join("|");
}

function regex(random: Random): string {
  // The compiler tries every code point on each class under the u flag, so that flag is kept rare.
  const flags = [...random.subset(["i", "s"], 0.3), ...random.subset(["u"], 0.12)].join("");
  return `/${pattern(random, flags.includes("u"), 1)}/${flags}`;
}

export const REGEXES: Table = {
  regexLiteral: gives(BOOLEAN, (s) => code`${regex(s.random)}.test(${s.any(STRING)})`),
  regexConstant: gives(BOOLEAN, (s) => code`${constant(s, code` = ${regex(s.random)}`)}.test(${s.any(STRING)})`, 0.3),
};
