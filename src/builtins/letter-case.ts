import { Unanswerable } from "../model/helpers/helpers.js";
import { TEXT } from "./domains.js";
import { defined, type Entry } from "./entry.js";
import { A_TEXT } from "./possible.js";

/**
 * Where Go, OPA's WASM and each Node have the same cases, and Unicode is unlikely to add one. That leaves out phonetic
 * letters, ancient scripts, polytonic Greek, Cherokee and Georgian. `test/rules/letter-case.test.ts` tries every one.
 */
export const SETTLED: readonly (readonly [first: number, last: number])[] = `
  0-18c 18e-19a 19c-1a9 1ac-1b9 1bb-1bd 1bf-220 222-233 23a-254 256-257 259-259 25b-25b 260-260 263-263 268-269 272-272
  275-275 283-283 288-28c 292-292 2b0-344 346-377 37a-37f 384-38a 38c-38c 38e-3a1 3a3-3fb 3fd-52f 531-556 559-55f 561-587
  589-109f 1100-139f 1400-1c7f 1e00-1e9b 1e9e-1e9e 1ea0-1eff 2000-2bff 2e00-a63f a800-ab2f abc0-d7ff e000-ffff
  1f000-3ffff e0000-e01ef`
  .trim()
  .split(/\s+/)
  .map((range) => range.split("-").map((code) => parseInt(code, 16)) as [number, number]);

/** Each becomes several capitals, which OPA's `upper` does not know. */
const EXPANDING = "ßŉǰΐΰևẖẗẘẙẚﬀﬁﬂﬃﬄﬅﬆﬓﬔﬕﬖﬗ";

/** A Σ that ends a word becomes ς. These are passed over in finding the word's end. */
const IGNORED = /[\u0300-\u036f'.:^`]/g;
/** Beside any other character, telling would take Unicode's whole table of letters. */
const ODD_BESIDE_SIGMA = /[^\0-\x7f\u0386\u0388-\u03ce]Σ|Σ[^\0-\x7f\u0386\u0388-\u03ce]/;

function settled(text: string): string {
  for (const character of text) {
    const code = character.codePointAt(0)!;
    if (!SETTLED.some(([first, last]) => code >= first && code <= last))
      throw new Unanswerable(`Engines may differ on the case of ${character}.`);
  }
  return text;
}

/** As a Rego string with no raw character that is hard to see. */
function quoted(text: string): string {
  return `"${text.replace(/[^\w]/g, (unit) => `\\u${unit.charCodeAt(0).toString(16).padStart(4, "0")}`)}"`;
}

function conversion(method: string, js: (text: string) => string, source: string): Entry {
  const rego = defined(source);
  return {
    spelt: [`string.${method}`],
    js,
    takes: [TEXT],
    reads: [],
    fails: true,
    gives: () => A_TEXT,
    rego,
    shortcuts: [],
  };
}

export const LETTER_CASE = {
  toLowerCase: conversion(
    "toLowerCase",
    (text) => {
      if (ODD_BESIDE_SIGMA.test(text.replace(IGNORED, "")))
        throw new Unanswerable("A Σ stands beside a character that is neither Greek nor ASCII.");
      return settled(text).toLowerCase();
    },
    String.raw`
to_lower_case(text) := lower(text) if {
	is_ascii(text)
} else := lower(replace(with_final_sigmas(text), "\u0130", "i\u0307")) if {
	has_settled_case(text)
}

is_ascii(text) if max(array.concat([""], split(text, ""))) < "\u0080"

has_settled_case(text) if {
	every character in {one | some one in characters(text)} {
		some span in settled_case
		character >= span[0]
		character <= span[1]
	}
}

settled_case := [${SETTLED.map((range) => `[${range.map((code) => quoted(String.fromCodePoint(code))).join(", ")}]`).join(", ")}]

with_final_sigmas(text) := text if {
	not contains(text, "\u03a3")
} else := concat("", [object.get(sigmas, position, letter) | some position, letter in letters]) if {
	letters := characters(text)
	heeded := [position | some position, letter in letters; not is_case_ignorable(letter)]
	padded := array.concat(array.concat([" "], [letters[position] | some position in heeded]), [" "])
	sigmas := {position: sigma_between(padded[rank], padded[rank + 2]) | some rank, position in heeded; letters[position] == "\u03a3"}
	count(sigmas) == count(split(text, "\u03a3")) - 1
}

is_case_ignorable(character) if {
	character >= "\u0300"
	character <= "\u036f"
} else := contains(${quoted("'.:^`")}, character)

sigma_between(before, after) := "\u03c2" if {
	[is_cased(before), is_cased(after)] == [true, false]
} else := "\u03c3" if {
	count([is_cased(before), is_cased(after)]) == 2
}

is_cased(character) := lower(character) != upper(character) if {
	character < "\u0080"
} else if {
	character >= "\u0386"
	character <= "\u03ce"
	character != "\u0387"
}`,
  ),
  toUpperCase: conversion(
    "toUpperCase",
    (text) => settled(text).toUpperCase(),
    `
to_upper_case(text) := upper(text) if {
	is_ascii(text)
} else := upper(concat("", [object.get(several_capitals, letter, letter) | some letter in characters(text)])) if {
	has_settled_case(text)
}

several_capitals := {${[...EXPANDING].map((letter) => `${quoted(letter)}: ${quoted(letter.toUpperCase())}`).join(", ")}}`,
  ),
} satisfies Record<string, Entry>;
