import { Unanswerable } from "../model/helpers/helpers.js";
import { NUMBER } from "./domains.js";
import { DOUBLES, ordinary, UNREMEMBERED } from "./doubles.js";
import { defined, type Entry } from "./entry.js";
import { NUMBER_LIST, numeric } from "./numbers.js";
import { A_NUMBER, listOf } from "./possible.js";

/** Rego has no fold, so a sum that must round at each step is written out, by doubling this many times. */
const DOUBLINGS = 10;
const MOST_TERMS = 2 ** DOUBLINGS;

/** `quick` has an answer for most whole numbers. `ratio` is the exact result for the doubles `a` and `b`. */
function rounded(
  name: string,
  operate: (left: number, right: number) => number,
  quick: string,
  ratio: string,
  more = "",
): Entry {
  return numeric(
    [NUMBER, NUMBER],
    (left: number, right: number) => ordinary(operate(ordinary(left), ordinary(right))),
    defined(`
${name}(left, right) := result if {
	result := ${quick}(left, right)
} else := result if {
	result := ${name}_as_doubles(left, right) ${UNREMEMBERED}
}

${name}_as_doubles(left, right) := from_double(${ratio}) if {
	a := as_double(left)
	b := as_double(right)
}
${more}`),
  );
}

/** The start, and the total after each term. */
function subtotals(start: number, list: number[]): number[] {
  if (list.length === 0) return [start];
  const terms = [start, ...list].map(ordinary);
  const size = terms.reduce((total, term) => total + Math.abs(term), 0);
  if (list.length > MOST_TERMS && !(terms.every(Number.isInteger) && Number.isSafeInteger(size)))
    throw new Unanswerable(`A sum that may round has more than ${MOST_TERMS} terms.`);
  let total = 0;
  return terms.map((term) => (total = Math.abs(total + term) < 1 ? total + term : ordinary(total + term)));
}

/** The comprehension ends the first half's work, which a sidecar would otherwise keep on its stack. */
function sumsOfUpTo(size: number): string {
  const half = size / 2;
  return `
sums_of_${size}(total, terms) := sums_of_${half}(total, terms) if {
	count(terms) <= ${half}
} else := array.concat(early[0], sums_of_${half}(early[0][${half - 1}], array.slice(terms, ${half}, ${size}))) if {
	count(terms) > ${half}
	early := [totals | totals := sums_of_${half}(total, array.slice(terms, 0, ${half}))]
}`;
}

/** Whole subtotals are added up from that of their block, or their cost would be the square of their number. */
const BLOCK = 32;

/** Arithmetic on any numbers, rounded as JavaScript rounds it. */
export const FRACTIONS = {
  addNumbers: rounded(
    "add_numbers",
    (left, right) => left + right,
    "add",
    "ratio_sum(a, b)",
    `
ratio_sum(a, b) := [(a[0] * b[1]) + (b[0] * a[1]), a[1] * b[1]]
${DOUBLES}`,
  ),
  subtractNumbers: rounded(
    "subtract_numbers",
    (left, right) => left - right,
    "subtract",
    "ratio_sum(a, [0 - b[0], b[1]])",
  ),
  multiplyNumbers: rounded("multiply_numbers", (left, right) => left * right, "multiply", "[a[0] * b[0], a[1] * b[1]]"),
  divideNumbers: rounded(
    "divide_numbers",
    (left, right) => left / right,
    "divide_evenly",
    "ratio_quotient(a, b)",
    `
divide_evenly(left, right) := whole(whole(left) / whole(right)) if remainder(left, right) == 0

ratio_quotient(a, b) := [a[0] * b[1], a[1] * b[0]] if {
	b[0] > 0
} else := [0 - (a[0] * b[1]), 0 - (a[1] * b[0])] if {
	b[0] < 0
}`,
  ),
  remainderOfNumbers: rounded(
    "remainder_of_numbers",
    (left, right) => left % right,
    "remainder",
    "ratio_remainder(a, b)",
    "\nratio_remainder(a, b) := [(a[0] * b[1]) % (b[0] * a[1]), a[1] * b[1]] if b[0] != 0",
  ),
  /** What a loop leaves that adds each item in turn. */
  sum: numeric(
    [NUMBER, NUMBER_LIST],
    (start: number, list: number[]) => (list.length === 0 ? start : ordinary(subtotals(start, list).at(-1)!)),
    defined(`
sum_from(start, list) := start if {
	count(list) == 0
} else := sum(whole_terms(start, list)) if {
	true
} else := from_double(array.reverse(rounded_sums(start, list))[0])

# Those that add up exactly, in any order.
whole_terms(start, list) := terms if {
	terms := [whole(item) | some item in array.concat([start], list)]
	count(terms) > count(list)
	sum([abs(term) | some term in terms]) <= ${Number.MAX_SAFE_INTEGER}
}

rounded_sums(start, list) := sums_of_${MOST_TERMS}(as_double(start), list) if count(list) <= ${MOST_TERMS}

sums_of_1(total, terms) := [result] if {
	result := double_sum(total, terms[0]) ${UNREMEMBERED}
}

double_sum(total, term) := nearest_double(ratio_sum(total, as_double(term)))
${Array.from({ length: DOUBLINGS }, (_, step) => sumsOfUpTo(2 << step)).join("\n")}`),
  ),
  /** A sum that is the same in any order. */
  wholeSum: numeric(
    [NUMBER, NUMBER_LIST],
    (start: number, list: number[]) => {
      const all = [start, ...list];
      if (!all.every(Number.isSafeInteger) || !Number.isSafeInteger(all.reduce((sum, one) => sum + Math.abs(one), 0)))
        throw new Unanswerable("This sum could depend on the order of an object's keys.");
      return all.reduce((sum, one) => sum + one, 0);
    },
    defined("whole_sum(start, list) := sum(whole_terms(start, list))"),
  ),
  subtotals: {
    spelt: [],
    js: (start: number, list: number[]) => (list.length === 0 ? [start] : subtotals(start, list).map(ordinary)),
    takes: [NUMBER, NUMBER_LIST],
    reads: [],
    fails: true,
    gives: () => listOf(A_NUMBER),
    rego: defined(`
subtotals(start, list) := [start] if {
	count(list) == 0
} else := whole_subtotals(whole_terms(start, list)) if {
	true
} else := array.concat([start], results([[total | total := spelt_out(ratio)] | some ratio in ratios])) if {
	ratios := rounded_sums(start, list)
}

spelt_out(ratio) := number if {
	number := from_double(ratio) ${UNREMEMBERED}
}

whole_subtotals(terms) := [total |
	some from, _ in terms
	from % ${BLOCK} == 0
	before := sum(array.slice(terms, 0, from))
	block := array.slice(terms, from, from + ${BLOCK})
	some position, _ in block
	total := before + sum(array.slice(block, 0, position + 1))
]`),
    shortcuts: [],
  },
} satisfies Record<string, Entry>;
