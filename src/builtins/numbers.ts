import { Unanswerable } from "../model/helpers/helpers.js";
import { type Domain, NUMBER } from "./domains.js";
import { defined, type Entry, operator } from "./entry.js";
import { A_BOOLEAN, A_NUMBER } from "./possible.js";

export const NUMBER_LIST: Domain = { name: "number_list", kinds: ["array"], items: NUMBER.kinds };

export function whole(value: number): number {
  if (!Number.isSafeInteger(value)) throw new Unanswerable(`${value} is not a whole number within ±(2^53 − 1).`);
  return value + 0;
}

/** It has an answer only where it is exact in both languages. */
function arithmetic(operate: (left: number, right: number) => number, source: string): Entry {
  return {
    spelt: [],
    js: (left: number, right: number) => whole(operate(whole(left), whole(right))),
    takes: [NUMBER, NUMBER],
    reads: [],
    fails: true,
    gives: () => A_NUMBER,
    rego: defined(source),
    shortcuts: [],
  };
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

/** What a loop leaves that takes in each item in turn. */
function folded(operate: (left: number, right: number) => number, fails: boolean, source: string): Entry {
  return {
    spelt: [],
    js: (start: number, list: number[]) => list.reduce((left, right) => operate(left, right), start),
    takes: [NUMBER, NUMBER_LIST],
    reads: [],
    fails,
    gives: () => A_NUMBER,
    rego: defined(source),
    shortcuts: [],
  };
}

export const NUMBERS = {
  sum: folded(
    (left, right) => whole(whole(left) + whole(right)),
    true,
    `
sum_from(start, list) := start if {
	count(list) == 0
} else := sum(terms) if {
	terms := results([[term | term := whole(item)] | some item in array.concat([start], list)])
	every position, _ in terms {
		whole(sum(array.slice(terms, 0, position + 1)))
	}
}`,
  ),
  largest: folded(Math.max, false, "largest(start, list) := max(array.concat([start], list))"),
  smallest: folded(Math.min, false, "smallest(start, list) := min(array.concat([start], list))"),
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
  abs: {
    spelt: [],
    js: (value: number) => Math.abs(whole(value)),
    takes: [NUMBER],
    reads: [],
    fails: true,
    gives: () => A_NUMBER,
    rego: defined("absolute(number) := abs(whole(number))"),
    shortcuts: [],
  },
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
} satisfies Record<string, Entry>;
