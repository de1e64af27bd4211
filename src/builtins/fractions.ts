import { Unanswerable } from "../model/helpers/helpers.js";
import { NUMBER } from "./domains.js";
import { DOUBLES, ordinary, UNREMEMBERED } from "./doubles.js";
import { defined, type Entry } from "./entry.js";
import { NUMBER_LIST, numeric } from "./numbers.js";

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

function sum(start: number, list: number[]): number {
  if (list.length === 0) return start;
  const terms = [start, ...list].map(ordinary);
  const size = terms.reduce((total, term) => total + Math.abs(term), 0);
  if (list.length > MOST_TERMS && !(terms.every(Number.isInteger) && Number.isSafeInteger(size)))
    throw new Unanswerable(`A sum that may round has more than ${MOST_TERMS} terms.`);
  return ordinary(terms.reduce((total, term) => (Math.abs(total + term) < 1 ? total + term : ordinary(total + term))));
}

/** The comprehension ends the first half's work, which a sidecar would otherwise keep on its stack. */
function sumOfUpTo(size: number): string {
  const half = size / 2;
  return `
sum_of_${size}(total, terms) := sum_of_${half}(total, terms) if {
	count(terms) <= ${half}
} else := sum_of_${half}(halfway[0], array.slice(terms, ${half}, ${size})) if {
	count(terms) > ${half}
	halfway := [subtotal | subtotal := sum_of_${half}(total, array.slice(terms, 0, ${half}))]
}`;
}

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
    sum,
    defined(`
sum_from(start, list) := start if {
	count(list) == 0
} else := sum(terms) if {
	terms := [whole(item) | some item in array.concat([start], list)]
	count(terms) > count(list)
	sum([abs(term) | some term in terms]) <= ${Number.MAX_SAFE_INTEGER}
} else := from_double(sum_of_${MOST_TERMS}(as_double(start), list)) if {
	count(list) <= ${MOST_TERMS}
}

sum_of_1(total, terms) := result if {
	result := double_sum(total, terms[0]) ${UNREMEMBERED}
}

double_sum(total, term) := nearest_double(ratio_sum(total, as_double(term)))
${Array.from({ length: DOUBLINGS }, (_, step) => sumOfUpTo(2 << step)).join("\n")}`),
  ),
} satisfies Record<string, Entry>;
