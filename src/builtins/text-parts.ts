import { Unanswerable } from "../model/helpers/helpers.js";
import { textProblem } from "../model/json.js";
import { type Domain, NUMBER, POSITION, TEXT } from "./domains.js";
import { defined, type Entry } from "./entry.js";
import { A_NUMBER, A_TEXT, listOf, type Possible, UNDEFINED, union } from "./possible.js";

const TEXT_OR_UNDEFINED = union([A_TEXT, UNDEFINED]);

function partial(
  spelt: readonly string[],
  takes: readonly Domain[],
  js: Entry["js"],
  result: Possible,
  source: string,
): Entry {
  return { spelt, js, takes, reads: [], fails: true, gives: () => result, rego: defined(source), shortcuts: [] };
}

function uncut<Part extends string | undefined>(part: Part): Part {
  if (part !== undefined && textProblem(part)) throw new Unanswerable("This cuts a character in two.");
  return part;
}

function narrow(text: string): string {
  if (/[^\0-\uffff]/u.test(text)) throw new Unanswerable("The text has a character that this could cut in two.");
  return text;
}

function plain(replacement: string): string {
  if (replacement.includes("$")) throw new Unanswerable("JavaScript may read the $ in a replacement as a pattern.");
  return replacement;
}

/** Finding, taking and replacing parts of text. There is no answer that would hold half of a character. */
export const TEXT_PARTS = {
  substring: partial(
    ["string.substring"],
    [TEXT, POSITION, POSITION],
    (text: string, start: number, end?: number) => uncut(text.substring(start, end)),
    A_TEXT,
    `
text_between(text, start, end) := join_units(all_units, min(ends), max(ends)) if {
	all_units := code_units(text)
	ends := [within_text(start, count(all_units), 0), within_text(end, count(all_units), count(all_units))]
}

# Unlike slice, most methods read a negative position as 0.
within_text(position, size, fallback) := 0 if {
	is_number(position)
	position < 0
} else := clamp(position, size, fallback)`,
  ),
  /** What `text[position]` gives. */
  charOf: partial(
    [],
    [TEXT, NUMBER],
    (text: string, position: number) => uncut(text[position]),
    TEXT_OR_UNDEFINED,
    `
char_of(text, position) := undefined if {
	not is_unit_of(text, position)
} else := slice_text(text, position, position + 1)

is_unit_of(text, position) if {
	whole(position) >= 0
	position < text_length(text)
}`,
  ),
  charAt: partial(
    ["string.charAt"],
    [TEXT, POSITION],
    (text: string, position: number) => uncut(text.charAt(position)),
    A_TEXT,
    'char_at(text, position) := or_default(char_of(text, round_to_zero(or_default(position, 0))), "")',
  ),
  textAt: partial(
    ["string.at"],
    [TEXT, POSITION],
    (text: string, position: number) => uncut(text.at(position)),
    TEXT_OR_UNDEFINED,
    `
text_at(text, position) := char_of(text, offset + (text_length(text) * count([1 | offset < 0]))) if {
	offset := round_to_zero(or_default(position, 0))
}`,
  ),
  indexOfTextFrom: partial(
    [],
    [TEXT, TEXT, POSITION],
    (text: string, part: string, start: number) => {
      uncut(text.substring(start));
      return text.indexOf(part, start);
    },
    A_NUMBER,
    `
index_of_text_from(text, part, start) := found + (skipped * count([1 | found >= 0])) if {
	skipped := within_text(start, text_length(text), 0)
	found := index_of_text(slice_text(text, skipped, undefined), part)
}`,
  ),
  lastIndexOfText: {
    ...partial(
      ["string.lastIndexOf"],
      [TEXT, TEXT],
      (text: string, part: string) => text.lastIndexOf(part),
      A_NUMBER,
      `
last_index_of_text(text, part) := -1 if {
	not contains(text, part)
} else := (text_length(text) - text_length(part)) - index_of_text(strings.reverse(text), strings.reverse(part))`,
    ),
    fails: false,
  },
  /** As `split`, for a separator that may be empty. */
  splitBy: partial(
    [],
    [TEXT, TEXT],
    (text: string, separator: string) => (separator === "" ? narrow(text) : text).split(separator),
    listOf(A_TEXT),
    `
split_by(text, separator) := split(text, separator) if {
	separator != ""
} else := characters(narrow_text(text))`,
  ),
  replaceFirst: partial(
    [],
    [TEXT, TEXT, TEXT],
    (text: string, old: string, replacement: string) => text.replace(old, plain(replacement)),
    A_TEXT,
    `
replace_first(text, old, replacement) := concat("", [plain_replacement(replacement), text]) if {
	old == ""
} else := concat(plain_replacement(replacement), [text]) if {
	not contains(text, old)
} else := concat(plain_replacement(replacement), [pieces[0], concat(old, array.slice(pieces, 1, count(pieces)))]) if {
	pieces := split(text, old)
}

plain_replacement(text) := text if not contains(text, "$")`,
  ),
  /** As `replaceAll`, for texts that are not fixed. */
  replaceEvery: partial(
    [],
    [TEXT, TEXT, TEXT],
    (text: string, old: string, replacement: string) => {
      if (old === "") throw new Unanswerable("The text to replace is empty.");
      return text.replaceAll(old, plain(replacement));
    },
    A_TEXT,
    'replace_every(text, old, replacement) := replace(text, old, plain_replacement(replacement)) if old != ""',
  ),
  /** The text, if it has no character past U+FFFF. */
  narrowText: partial(
    [],
    [TEXT],
    narrow,
    A_TEXT,
    String.raw`narrow_text(text) := text if max(array.concat([""], split(text, ""))) <= "\uffff"`,
  ),
  /**
   * These two get the pattern as `testPattern` does, but RE2's first captures all that comes before a match, since OPA
   * does not say where one is. A pattern that is sought more than once never matches empty text.
   */
  splitByPattern: partial(
    [],
    [TEXT, TEXT, TEXT, TEXT],
    (text: string, source: string, flags: string) => text.split(new RegExp(source, flags)),
    listOf(A_TEXT),
    `
split_by_pattern(text, _, _, pattern) := between_matches(text, pattern, -1)

between_matches(text, pattern, most) := array.concat([one[1] | some one in found], [substring(text, used, -1)]) if {
	found := regex.find_all_string_submatch_n(pattern, text, most)
	used := count(concat("", [one[0] | some one in found]))
}`,
  ),
  replacePattern: partial(
    [],
    [TEXT, TEXT, TEXT, TEXT, TEXT],
    (text: string, source: string, flags: string, _re2: string, replacement: string) =>
      text.replace(new RegExp(source, flags), plain(replacement)),
    A_TEXT,
    `
replace_pattern(text, _, flags, pattern, replacement) := concat(plain_replacement(replacement), between_matches(text, pattern, -1)) if {
	contains(flags, "g")
} else := concat(plain_replacement(replacement), between_matches(text, pattern, 1)) if {
	not contains(flags, "g")
}`,
  ),
} satisfies Record<string, Entry>;
