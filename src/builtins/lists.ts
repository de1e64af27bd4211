import { ANYTHING, LIST, POSITION, PRIMITIVE, PRIMITIVE_LIST, TEXT, TEXT_LIST } from "./domains.js";
import { calling, defined, type Entry, ITSELF, type Rego } from "./entry.js";
import { A_NUMBER, A_TEXT, itemsOf, listOf, listsIn, type Possible, UNDEFINED, union, verdicts } from "./possible.js";
import { identical, mayEqual, mustEqual } from "./values.js";

const sameItems = (list: Possible): Possible => listOf(itemsOf(list));

const AMONG: Rego = { write: ({ infix }, list, item) => infix(item, "in", list) };

export const LISTS = {
  /** What a spread or `Array.from` gives. */
  copy: {
    spelt: [],
    js: (list: unknown[]) => [...list],
    takes: [LIST],
    reads: [],
    fails: false,
    gives: (list) => list,
    rego: ITSELF,
    shortcuts: [],
  },
  length: {
    spelt: [],
    js: (list: unknown[]) => list.length,
    takes: [LIST],
    reads: [],
    fails: false,
    gives: () => A_NUMBER,
    rego: calling("count"),
    shortcuts: [],
  },
  includes: {
    spelt: [],
    js: (list: unknown[], wanted: unknown) => list.map((item) => identical(item, wanted)).includes(true),
    takes: [LIST, ANYTHING],
    reads: [],
    fails: true,
    gives: (list, wanted) =>
      verdicts(
        mayEqual(itemsOf(list), wanted),
        !listsIn(list).every(({ tuple }) => tuple?.some((item) => mustEqual(item, wanted))),
      ),
    rego: defined(
      "includes(list, wanted) := true in results([[found | found := identical(item, wanted)] | some item in list])",
    ),
    shortcuts: [
      { takes: [LIST, PRIMITIVE], rego: AMONG },
      { takes: [PRIMITIVE_LIST, ANYTHING], rego: AMONG },
    ],
  },
  at: {
    spelt: ["array.at"],
    js: (list: unknown[], position: number) => list.at(position),
    takes: [LIST, POSITION],
    reads: [],
    fails: false,
    gives: (list) => union([itemsOf(list), UNDEFINED]),
    rego: defined(`
at(list, position) := undefined if {
	position <= -1 - count(list)
} else := get(list, clamp(position, count(list), 0))`),
    shortcuts: [],
  },
  slice: {
    spelt: ["array.slice"],
    js: (list: unknown[], start?: number, end?: number) => list.slice(start, end),
    takes: [LIST, POSITION, POSITION],
    reads: [],
    fails: false,
    gives: sameItems,
    rego: defined(
      "slice(list, start, end) := array.slice(list, clamp(start, count(list), 0), clamp(end, count(list), count(list)))",
    ),
    shortcuts: [],
  },
  concat: {
    spelt: [],
    js: (left: unknown[], right: unknown[]) => [...left, ...right],
    takes: [LIST, LIST],
    reads: [],
    fails: false,
    gives: (left, right) => listOf(union([itemsOf(left), itemsOf(right)])),
    rego: calling("array.concat"),
    shortcuts: [],
  },
  flat: {
    spelt: [],
    js: (list: unknown[]) => list.flat(),
    takes: [LIST],
    reads: [],
    fails: false,
    gives: (list) => listOf(union([itemsOf(list).filter(({ kind }) => kind !== "array"), itemsOf(itemsOf(list))])),
    rego: defined(`
flat(list) := [inner | some item in list; some inner in in_list(item)]

in_list(item) := item if {
	is_array(item)
} else := [item]`),
    shortcuts: [],
  },
  join: {
    spelt: [],
    js: (list: string[], separator: string) => list.join(separator),
    takes: [TEXT_LIST, TEXT],
    reads: [],
    fails: false,
    gives: () => A_TEXT,
    rego: { write: ({ call }, list, separator) => call("concat", separator, list) },
    shortcuts: [],
  },
  sort: {
    spelt: [],
    js: (list: string[]) => list.toSorted(),
    takes: [TEXT_LIST],
    reads: [],
    fails: false,
    gives: sameItems,
    rego: defined("sorted(list) := [pair[1] | some pair in sort([[text_order(text), text] | some text in list])]"),
    shortcuts: [],
  },
  reverse: {
    spelt: ["array.toReversed"],
    js: (list: unknown[]) => list.toReversed(),
    takes: [LIST],
    reads: [],
    fails: false,
    gives: sameItems,
    rego: calling("array.reverse"),
    shortcuts: [],
  },
  unique: {
    spelt: [],
    js: (list: unknown[]) => [...new Set(list)],
    takes: [PRIMITIVE_LIST],
    reads: [],
    fails: false,
    gives: sameItems,
    rego: defined(`
unique(list) := list if {
	count({item | some item in list}) == count(list)
} else := [item | some position, item in list; not item in array.slice(list, 0, position)]`),
    shortcuts: [],
  },
} satisfies Record<string, Entry>;
