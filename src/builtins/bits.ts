import { NUMBER } from "./domains.js";
import { defined, type Entry } from "./entry.js";
import { NUMBER_LIST, numeric, whole } from "./numbers.js";

type Operate = (left: number, right: number) => number;

/** Past 2^53 a number's decimal spelling does not give its low bits. */
const checked =
  (operate: Operate): Operate =>
  (left, right) =>
    operate(whole(Math.trunc(left)), whole(Math.trunc(right)));

function bitwise(operate: Operate, source: string): Entry {
  return numeric([NUMBER, NUMBER], checked(operate), defined(source));
}

/** What a loop leaves that applies one operator to each item. `test` says whether a bit is set in the result. */
function folded(name: string, operate: Operate, test: string): Entry {
  return numeric(
    [NUMBER, NUMBER_LIST],
    (start: number, list: number[]) => list.reduce(checked(operate), start),
    defined(`
${name}(start, list) := start if {
	count(list) == 0
} else := as_int32(sum([bit | some bit, ones in tally; ${test}])) if {
	tally := bit_tally(array.concat([start], list))
}`),
  );
}

export const BITS = {
  bitAnd: bitwise(
    (left, right) => left & right,
    `
bit_and(left, right) := as_int32(bits.and(as_uint32(left), as_uint32(right)))

as_uint32(number) := whole(number) if {
	number >= 0
	number < ${2 ** 32}
} else := ((whole(round_to_zero(number)) % ${2 ** 32}) + ${2 ** 32}) % ${2 ** 32}

as_int32(word) := word if {
	word < ${2 ** 31}
} else := word - ${2 ** 32}

# How many of the numbers have each bit.
bit_tally(list) := {bit: count([1 | some word in words; word % (bit * 2) >= bit]) | some bit in used} if {
	words := [as_uint32(item) | some item in list]
	count(words) == count(list)
	highest := max(words)
	used := [bit | some place in numbers.range(0, 31); bit := bits.lsh(1, place); bit <= highest]
}`,
  ),
  bitOr: bitwise(
    (left, right) => left | right,
    "bit_or(left, right) := as_int32(bits.or(as_uint32(left), as_uint32(right)))",
  ),
  bitXor: bitwise(
    (left, right) => left ^ right,
    "bit_xor(left, right) := as_int32(bits.xor(as_uint32(left), as_uint32(right)))",
  ),
  shiftLeft: bitwise(
    (left, right) => left << right,
    `shift_left(left, right) := as_int32(bits.lsh(as_uint32(left), as_uint32(right) % 32) % ${2 ** 32})`,
  ),
  shiftRight: bitwise(
    (left, right) => left >> right,
    "shift_right(left, right) := whole(divide_down(as_int32(as_uint32(left)), bits.lsh(1, as_uint32(right) % 32)))",
  ),
  shiftRightUnsigned: bitwise(
    (left, right) => left >>> right,
    "shift_right_unsigned(left, right) := bits.rsh(as_uint32(left), as_uint32(right) % 32)",
  ),
  orBits: folded("or_bits", (left, right) => left | right, "ones > 0"),
  andBits: folded("and_bits", (left, right) => left & right, "ones > count(list)"),
  xorBits: folded("xor_bits", (left, right) => left ^ right, "ones % 2 == 1"),
} satisfies Record<string, Entry>;
