import type { Random } from "../../support/random.js";
import { shuffled } from "../generate/pools.js";
import type { Scope } from "../generate/scope.js";
import { code, type Node } from "../generate/tree.js";
import { arrayOf, BOOLEAN, STRING } from "../generate/types.js";
import { constant } from "./constants.js";
import { gives, type Table } from "./production.js";
import { replacement } from "./text.js";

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
/** Without the u flag these can match half of a character, so text with an emoji may have no answer. */
const BROAD = [".", "[^a]", "\\S", "\\W", "\\D"];
const FILLED_REPEATS = ["+", "{2}", "{1,}", "+?"];
const REPEATS = [...FILLED_REPEATS, "*", "*", "?", "{0,2}", "*?"];

interface Manner {
  readonly isUnicode: boolean;
  /** Neither it nor a group in it matches empty text, and no group captures, as `split` and `replace` may need. */
  readonly isFilled: boolean;
}

export function pattern(random: Random, manner: Manner, depth: number): string {
  const { isUnicode, isFilled } = manner;
  const atoms = [
    () => random.pick(CHARACTERS),
    () => random.pick(CHARACTERS),
    () => random.pick(CLASSES),
    () => random.pick(isUnicode ? [...BROAD, "😀"] : BROAD),
    ...(depth > 0 ? [() => `(${isFilled ? "?:" : random.pick(["", "?:"])}${pattern(random, manner, depth - 1)})`] : []),
  ];
  const element = (repeats: string[]) => random.pick(atoms)() + (random.chance(0.4) ? random.pick(repeats) : "");
  const alternative = () =>
    [
      ...random.subset(["^"], 0.3),
      ...shuffled(random, [
        element(isFilled ? FILLED_REPEATS : REPEATS),
        ...random.several(0, 1, () => element(REPEATS)),
      ]),
      ...random.subset(["$"], 0.3),
    ].join("");
  return random.several(1, 2, alternative).join("|");
}

function regex(random: Random, isFilled = false, more = ""): string {
  // The compiler tries every code point on each class under the u flag, so that flag is kept rare.
  const flags = [more, ...random.subset(["i", "s"], 0.3), ...random.subset(["u"], 0.12)].join("");
  return `/${pattern(random, { isUnicode: flags.includes("u"), isFilled }, 1)}/${flags}`;
}

function cutter(s: Scope, flags: string): Node {
  const written = code`${regex(s.random, true, flags)}`;
  return s.random.chance(0.2) ? code`${constant(s, code` = ${written}`)}` : written;
}

export const REGEXES: Table = {
  regexLiteral: gives(BOOLEAN, (s) => code`${regex(s.random)}.test(${s.any(STRING)})`),
  regexConstant: gives(BOOLEAN, (s) => code`${constant(s, code` = ${regex(s.random)}`)}.test(${s.any(STRING)})`, 0.3),
  regexSplit: gives(arrayOf(STRING), (s) => code`${s.operand(STRING)}.split(${cutter(s, "")})`),
  regexReplace: gives(STRING, (s) => {
    const [method, flags] = s.random.pick([
      ["replace", ""],
      ["replace", "g"],
      ["replaceAll", "g"],
    ] as const);
    return code`${s.operand(STRING)}.${method}(${cutter(s, flags)}, ${replacement(s)})`;
  }),
};
