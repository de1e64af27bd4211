import { Unanswerable } from "../model/helpers/helpers.js";
import { textProblem } from "../model/json.js";
import { POSITION, PRIMITIVE, TEXT } from "./domains.js";
import { calling, defined, type Entry, ITSELF, type Rego } from "./entry.js";
import { whole } from "./numbers.js";
import { A_BOOLEAN, A_NUMBER, A_TEXT, listOf, type Possible } from "./possible.js";

const WHITE_SPACE = String.raw`\t\n\u000b\u000c\r \u00a0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u2028\u2029\u202f\u205f\u3000\ufeff`;

/** For a function that has an answer for all texts. */
function total(spelt: readonly string[], js: (...texts: string[]) => unknown, result: Possible, rego: Rego): Entry {
  const takes = Array.from({ length: Math.max(1, js.length) }, () => TEXT);
  return { spelt, js, takes, reads: [], fails: false, gives: () => result, rego, shortcuts: [] };
}

export const TEXTS = {
  concatText: total([], (...pieces) => pieces.join(""), A_TEXT, {
    write: ({ call, literal, array }, ...pieces) => call("concat", literal(""), array(pieces)),
  }),
  startsWith: total(["string.startsWith"], (text, part) => text.startsWith(part), A_BOOLEAN, calling("startswith")),
  endsWith: total(["string.endsWith"], (text, part) => text.endsWith(part), A_BOOLEAN, calling("endswith")),
  includesText: total(["string.includes"], (text, part) => text.includes(part), A_BOOLEAN, calling("contains")),
  split: total([], (text, separator) => text.split(separator), listOf(A_TEXT), calling("split")),
  replaceAll: total([], (text, old, replacement) => text.replaceAll(old, replacement), A_TEXT, calling("replace")),
  textLength: total([], (text) => text.length, A_NUMBER, defined("text_length(text) := count(code_units(text))")),
  indexOfText: total(
    ["string.indexOf"],
    (text, part) => text.indexOf(part),
    A_NUMBER,
    defined(`
index_of_text(text, part) := 0 if {
	part == ""
} else := -1 if {
	not contains(text, part)
} else := text_length(split(text, part)[0])`),
  ),
  textLess: total(
    [],
    (left, right) => left < right,
    A_BOOLEAN,
    defined(String.raw`
text_less(left, right) := text_order(left) < text_order(right)

# In UTF-16 order, U+E000 to U+FFFF come after the characters past U+FFFF.
text_order(text) := [[is_late(character), character] | some character in characters(text)]

is_late(character) if {
	character >= "\ue000"
	character <= "\uffff"
} else := false`),
  ),
  trim: total(["string.trim"], (text) => text.trim(), A_TEXT, defined("trim_both(text) := trim_start(trim_end(text))")),
  trimStart: total(
    ["string.trimStart"],
    (text) => text.trimStart(),
    A_TEXT,
    defined(`
trim_start(text) := concat("", array.slice(all_characters, start, count(all_characters))) if {
	all_characters := characters(text)
	start := min([position | some position, character in all_characters; not contains(white_space, character)])
} else := ""

white_space := "${WHITE_SPACE}"`),
  ),
  trimEnd: total(
    ["string.trimEnd"],
    (text) => text.trimEnd(),
    A_TEXT,
    defined(`
trim_end(text) := concat("", array.slice(all_characters, 0, last + 1)) if {
	all_characters := characters(text)
	last := max([position | some position, character in all_characters; not contains(white_space, character)])
} else := ""`),
  ),
  sliceText: {
    spelt: ["string.slice"],
    js: (text: string, start?: number, end?: number) => {
      const slice = text.slice(start, end);
      if (textProblem(slice)) throw new Unanswerable("The slice cuts a character in two.");
      return slice;
    },
    takes: [TEXT, POSITION, POSITION],
    reads: [],
    fails: true,
    gives: () => A_TEXT,
    rego: defined(`
# No answer where the slice would cut a character in two.
slice_text(text, start, end) := result if {
	all_units := code_units(text)
	size := count(all_units)
	result := join_units(all_units, clamp(start, size, 0), clamp(end, size, size))
}

join_units(all_units, start, end) := "" if {
	start >= end
} else := concat("", array.slice(all_units, start, end)) if {
	get(all_units, start) != ""
	get(all_units, end) != ""
}`),
    shortcuts: [],
  },
  toText: {
    spelt: [],
    js: (value: unknown) => String(typeof value === "number" ? whole(value) : value),
    takes: [PRIMITIVE],
    reads: [],
    fails: true,
    gives: () => A_TEXT,
    rego: defined(`
to_text(value) := value if {
	is_string(value)
} else := "undefined" if {
	is_set(value)
} else := decimal_text(whole(value)) if {
	is_number(value)
} else := json.marshal(value) if {
	not is_number(value)
}

# format_int traps in WASM past 32 bits, so a large number is written in two halves.
decimal_text(number) := format_int(number, 10) if {
	abs(number) < 100000000
} else := concat("", [format_int(divide_to_zero(number, 100000000), 10), substring(low, 1, -1)]) if {
	low := format_int(abs(number % 100000000) + 100000000, 10)
}`),
    shortcuts: [{ takes: [TEXT], rego: ITSELF }],
  },
  /** The front end gives the pattern twice: as JavaScript reads it, with its flags, and as RE2 does. */
  testPattern: {
    spelt: [],
    js: (text: string, source: string, flags: string) => new RegExp(source, flags).test(text),
    takes: [TEXT, TEXT, TEXT, TEXT],
    reads: [],
    // RE2 refuses a pattern that is too large.
    fails: true,
    gives: () => A_BOOLEAN,
    rego: { write: ({ call }, text, _source, _flags, re2) => call("regex.match", re2, text) },
    shortcuts: [],
  },
} satisfies Record<string, Entry>;
