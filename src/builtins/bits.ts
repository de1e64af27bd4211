import { NUMBER } from "./domains.js";
import { defined, type Entry } from "./entry.js";
import { NUMBER_LIST, whole } from "./numbers.js";
import { A_NUMBER } from "./possible.js";

/** What a loop leaves that applies one operator to each item. `test` says whether a bit is set in the result. */
function folded(name: string, operate: (left: number, right: number) => number, test: string): Entry {
  return {
    spelt: [],
    js: (start: number, list: number[]) => list.reduce((left, right) => operate(whole(left), whole(right)), start),
    takes: [NUMBER, NUMBER_LIST],
    reads: [],
    fails: true,
    gives: () => A_NUMBER,
    rego: defined(`
${name}(start, list) := start if {
	count(list) == 0
} else := ((total + 2147483648) % 4294967296) - 2147483648 if {
	words := results([[word | word := ((whole(item) % 4294967296) + 4294967296) % 4294967296] | some item in array.concat([start], list)])
	total := sum([bit | some place in numbers.range(0, 31); bit := bits.lsh(1, place); ones := count([1 | some word in words; word % (bit * 2) >= bit]); ${test}])
}`),
    shortcuts: [],
  };
}

export const BITS = {
  orBits: folded("or_bits", (left, right) => left | right, "ones > 0"),
  andBits: folded("and_bits", (left, right) => left & right, "ones == count(words)"),
  xorBits: folded("xor_bits", (left, right) => left ^ right, "ones % 2 == 1"),
} satisfies Record<string, Entry>;
