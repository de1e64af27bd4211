import { Unanswerable } from "../model/helpers/helpers.js";
import { ANYTHING, type Domain, NUMBER } from "./domains.js";
import { calling, defined, type Entry, ITSELF, operator, type Rego } from "./entry.js";
import { A_BOOLEAN, A_NUMBER } from "./possible.js";

export const NUMBER_LIST: Domain = { name: "number_list", kinds: ["array"], items: NUMBER.kinds };

const HIGHEST_POWER = 64;

export function whole(value: number): number {
  if (!Number.isSafeInteger(value)) throw new Unanswerable(`${value} is not a whole number within ±(2^53 − 1).`);
  return value + 0;
}

/** For a function that gives a number, or may have no answer. */
export function numeric(takes: readonly Domain[], js: Entry["js"], rego: Rego): Entry {
  return { spelt: [], js, takes, reads: [], fails: true, gives: () => A_NUMBER, rego, shortcuts: [] };
}

/** It has an answer only for whole numbers, and so needs none of the library that rounds fractions. */
function arithmetic(operate: (left: number, right: number) => number, source: string): Entry {
  const js = (left: number, right: number): number => whole(operate(whole(left), whole(right)));
  return numeric([NUMBER, NUMBER], js, defined(source));
}

function comparison(symbol: "<" | "<=", js: (left: number, right: number) => boolean): Entry {
  return {
    spelt: [],
    js,
    takes: [NUMBER, NUMBER],
    reads: [],
    fails: false,
    gives: () => A_BOOLEAN,
    rego: operator(symbol),
    shortcuts: [],
  };
}

/** For a function that has an answer for all numbers. */
function total(js: (...numbers: number[]) => number, source: string): Entry {
  return {
    spelt: [],
    js,
    takes: Array.from({ length: js.length }, () => NUMBER),
    reads: [],
    fails: false,
    gives: () => A_NUMBER,
    rego: defined(source),
    shortcuts: [],
  };
}

/** What a loop leaves that keeps one of each two numbers. */
function extreme(pick: (left: number, right: number) => number, source: string): Entry {
  const js = (start: number, list: number[]): number => list.reduce((left, right) => pick(left, right), start);
  return { ...numeric([NUMBER, NUMBER_LIST], js, defined(source)), fails: false };
}

function extremeOf(pick: (left: number, right: number) => number, start: number, source: string): Entry {
  const js = (list: number[]): number => list.reduce((left, right) => pick(left, right), start);
  return { ...numeric([NUMBER_LIST], js, defined(source)), fails: false };
}

/** No value here is NaN or infinite, since whatever would give one has no answer. */
function numberTest(spelt: readonly string[], js: (value: unknown) => boolean, rego: Rego): Entry {
  return { spelt, js, takes: [ANYTHING], reads: [], fails: false, gives: () => A_BOOLEAN, rego, shortcuts: [] };
}

/** Engines differ in the last bit of any other power. */
function wholePower(base: number, exponent: number): number {
  if (exponent < 0 || exponent > HIGHEST_POWER) throw new Unanswerable(`The power is not from 0 to ${HIGHEST_POWER}.`);
  return Number(BigInt(base) ** BigInt(exponent));
}

export const NUMBERS = {
  less: comparison("<", (left, right) => left < right),
  lessOrEqual: comparison("<=", (left, right) => left <= right),
  add: arithmetic((left, right) => left + right, "add(left, right) := whole(whole(left) + whole(right))"),
  subtract: arithmetic((left, right) => left - right, "subtract(left, right) := whole(whole(left) - whole(right))"),
  multiply: arithmetic((left, right) => left * right, "multiply(left, right) := whole(whole(left) * whole(right))"),
  remainder: arithmetic(
    (left, right) => left % right,
    "remainder(left, right) := whole(left) % whole(right) if right != 0",
  ),
  divideToZero: arithmetic(
    (left, right) => Math.trunc(left / right),
    "divide_to_zero(left, right) := (whole(left) - remainder(left, right)) / whole(right)",
  ),
  divideDown: arithmetic(
    (left, right) => Math.floor(left / right),
    `
divide_down(left, right) := divide_to_zero(left, right) - 1 if {
	remainder(left, right) * right < 0
} else := divide_to_zero(left, right)`,
  ),
  power: arithmetic(
    wholePower,
    `
whole_power(base, exponent) := whole(product([factor | some step in numbers.range(0, times); step > 0])) if {
	factor := whole(base)
	times := whole(exponent)
	times >= 0
	times <= ${HIGHEST_POWER}
}`,
  ),
  abs: numeric([NUMBER], (value: number) => Math.abs(whole(value)), defined("absolute(number) := abs(whole(number))")),
  magnitude: total(
    Math.abs,
    `
magnitude_of(number) := negative_of(number) if {
	number < 0
} else := number`,
  ),
  negative: total(
    (value) => 0 - value,
    `
negative_of(number) := 0 if {
	number == 0
} else := number * -1`,
  ),
  sign: total(Math.sign, "sign_of(number) := count([1 | number > 0]) - count([1 | number < 0])"),
  largest: extreme(Math.max, "largest(start, list) := max(array.concat([start], list))"),
  smallest: extreme(Math.min, "smallest(start, list) := min(array.concat([start], list))"),
  /** Of an empty list these give an infinity, so they are only for a result that is ordered and then dropped. */
  largestOf: extremeOf(Math.max, -Infinity, "largest_of(list) := largest(-1e309, list)"),
  smallestOf: extremeOf(Math.min, Infinity, "smallest_of(list) := smallest(1e309, list)"),
  /** The value, which must be a number. */
  number: { ...numeric([NUMBER], (value: number) => value, ITSELF), fails: false },
  min: total(Math.min, "smaller(left, right) := min([left, right])"),
  max: total(Math.max, "larger(left, right) := max([left, right])"),
  floor: total(
    Math.floor,
    `
# Past 2^53 every JavaScript number is whole, and rounding one in WASM would trap. A sidecar's floor(-0.5) is 0.
round_down(number) := number if {
	number > ${Number.MAX_SAFE_INTEGER}
} else := number if {
	number < ${Number.MIN_SAFE_INTEGER}
} else := -1 if {
	number < 0
	number > -1
} else := floor(number)`,
  ),
  trunc: total(
    Math.trunc,
    `
round_to_zero(number) := round_down(number) + 1 if {
	number < 0
	number != round_down(number)
} else := round_down(number)`,
  ),
  ceil: total(
    Math.ceil,
    `
round_up(number) := round_down(number) + 1 if {
	number != round_down(number)
} else := round_down(number)`,
  ),
  round: total(
    Math.round,
    `
round_half_up(number) := round_up(number) if {
	number >= round_down(number) + 0.5
} else := round_down(number)`,
  ),
  isFinite: numberTest(["Number.isFinite"], Number.isFinite, calling("is_number")),
  isNaN: numberTest([], Number.isNaN, defined("is_nan(_) := false")),
  isSafeInteger: numberTest(
    ["Number.isSafeInteger"],
    Number.isSafeInteger,
    defined(`
is_safe_integer(value) if {
	is_number(whole(value))
} else := false`),
  ),
} satisfies Record<string, Entry>;
