/** What the front end makes loops and sorts of. */

import { Mistyped, Unanswerable } from "../model/helpers/helpers.js";
import { column } from "./boxes.js";
import { LIST, NUMBER } from "./domains.js";
import { defined, type Entry } from "./entry.js";
import { NUMBER_LIST } from "./numbers.js";
import { A_NUMBER, itemsOf, listOf, objectOf } from "./possible.js";

const MOST_ROUNDS = 100_000;

export const LOOPS = {
  /** The whole numbers from the start, and short of the end. */
  range: {
    spelt: [],
    js: (start: number, end: number) => {
      if (![start, end].every(Number.isSafeInteger) || end - start > MOST_ROUNDS)
        throw new Unanswerable(`A loop counts in whole numbers, for at most ${MOST_ROUNDS} rounds.`);
      return Array.from({ length: end - start }, (_, position) => start + position);
    },
    takes: [NUMBER, NUMBER],
    reads: [],
    fails: true,
    gives: () => listOf(A_NUMBER),
    rego: defined(`
counted(start, end) := [] if {
	whole(end) <= whole(start)
} else := [number | some step in numbers.range(0, size - 1); number := from + step] if {
	from := whole(start)
	size := whole(end) - from
	size <= ${MOST_ROUNDS}
}`),
    shortcuts: [],
  },
  /** The list up to and with a position that `findIndex` gave. */
  upTo: {
    spelt: [],
    js: (list: unknown[], position: number) => (position < 0 ? list : list.filter((_, at) => at <= position)),
    takes: [LIST, NUMBER],
    reads: [],
    fails: false,
    gives: (list) => listOf(itemsOf(list)),
    rego: defined(`
up_to(list, position) := list if {
	position < 0
} else := [item | some at_position, item in list; at_position <= position]`),
    shortcuts: [],
  },
  /** Each item has the key at its position. Equal ones keep their order. */
  sortBy: {
    spelt: [],
    js: (list: unknown[], keys: number[]) =>
      [...list.keys()]
        .filter((position) => position < keys.length)
        .sort((one, other) => keys[one]! - keys[other]!)
        .map((position) => list[position]),
    takes: [LIST, NUMBER_LIST],
    reads: [],
    fails: false,
    gives: (list) => listOf(itemsOf(list)),
    rego: defined(
      "sort_by(list, sort_keys) := [list[pair[1]] | some pair in sort([[key, position] | some position, key in sort_keys])]",
    ),
    shortcuts: [],
  },
  fromEntries: {
    spelt: [],
    js: (pairs: unknown[]) => {
      const isEntry = (pair: unknown): boolean =>
        Array.isArray(pair) && pair.length === 2 && typeof pair[0] === "string";
      if (!pairs.every(isEntry)) throw new Mistyped("An object was made of something other than pairs with text keys.");
      if (pairs.some((pair) => (pair as string[])[0] === "__proto__"))
        throw new Unanswerable("Assigning to __proto__ adds no key.");
      return Object.fromEntries(pairs as [string, unknown][]);
    },
    takes: [LIST],
    reads: [],
    fails: true,
    gives: (pairs) => objectOf([], column(pairs, 1)),
    rego: defined(`
from_entries(pairs) := {pair[0]: pair[1] | some pair in distinct} if {
	distinct := map_entries(map_of(pairs))
	every pair in pairs {
		is_string(pair[0])
		pair[0] != "__proto__"
	}
}`),
    shortcuts: [],
  },
} satisfies Record<string, Entry>;
