import { Unanswerable } from "../model/helpers/helpers.js";

const SMALLEST = 1e-100;

/** Arithmetic has an answer only where this admits each operand and the result. */
export function ordinary(value: number): number {
  const size = Math.abs(value);
  if (size === 0 || (size >= SMALLEST && size <= Number.MAX_SAFE_INTEGER)) return value + 0;
  throw new Unanswerable(`${value} is not 0, nor between ${SMALLEST} and 2^53 − 1 in size.`);
}

/**
 * Ends a call into the library below. A sidecar remembers each call by a hash that is the same for all huge numbers, so a
 * long list would cost the square of its length. Under `with`, it forgets them.
 */
export const UNREMEMBERED = "with input as null";

/**
 * IEEE 754 doubles in Rego, which has only decimals. A sidecar rounds those to 64 bits and WASM does not, but both are
 * exact on whole numbers of any size. So a number is read as a ratio of two, which is rounded as a double would be. A
 * result is spelt as JavaScript spells it, since OPA compares decimals, and WASM finds a set's members by their spelling.
 */
export const DOUBLES = `
ordinary(number) := number if {
	number == 0
} else := number if {
	abs(number) >= ${SMALLEST}
	abs(number) <= ${Number.MAX_SAFE_INTEGER}
}

# The double that a number stands for, as [numerator, denominator].
as_double(number) := nearest_double(decimal_ratio(json.marshal(ordinary(number))))

from_double(ratio) := ordinary(to_number(double_text(nearest_double(ratio))))

decimal_ratio(text) := [signed_digits(replace(parts[0], ".", "")) * ten_to(0 - places), ten_to(places)] if {
	parts := split(concat("", [lower(text), "e0"]), "e")
	places := count(split(concat("", [parts[0], "."]), ".")[1]) - signed_digits(parts[1])
	abs(places) < 200
}

# WASM cannot read a number that starts with 0 or +.
signed_digits(text) := 0 if {
	trim_left(text, "+-0") == ""
} else := 0 - to_number(trim_left(text, "-0")) if {
	startswith(text, "-")
} else := to_number(trim_left(text, "+0"))

# Adding 0 writes its digits out.
ten_to(exponent) := to_number(concat("", ["1e", format_int(exponent, 10)])) + 0 if {
	exponent > 0
} else := 1

digit_count(number) := count(json.marshal(number))

# An older OPA rounds large whole numbers too, and is to have no answer.
has_exact_integers if ((${2n ** 70n + 1n} * ${2n ** 70n + 1n}) + 1) % ${2n ** 70n} == 2

# Division keeps 18 digits or more, which is enough for a quotient that is whole and no longer than that.
whole_quotient(top, bottom) := round((top - (top % bottom)) / bottom)

# Its numerator has 53 bits, and its denominator is a power of two.
nearest_double(ratio) := [0, 1] if {
	ratio[0] == 0
} else := nearest_positive(ratio[0], ratio[1]) if {
	ratio[0] > 0
} else := [0 - opposite[0], opposite[1]] if {
	ratio[0] < 0
	opposite := nearest_positive(0 - ratio[0], ratio[1])
}

# The lengths in digits give the scale to within ten bits. It is the least at which the ratio rounds to 2^52 or more.
nearest_positive(top, bottom) := [half_to_even(top * scale, bottom), scale] if {
	has_exact_integers
	top * 2 < bottom * ${2n ** 54n - 1n}
	rough := bits.lsh(1, floor(max([0, 48 - (3.32 * (digit_count(top) - digit_count(bottom)))])))
	reached := (top * rough) * 4
	needed := bottom * ${2n ** 54n - 1n}
	scale := rough * min([factor | some factor in [1, 2, 4, 8, 16, 32, 64, 128, 256, 512, 1024]; reached * factor >= needed])
}

half_to_even(top, bottom) := below + count([1 | (excess * 2) + (below % 2) > bottom]) if {
	below := whole_quotient(top, bottom)
	excess := top % bottom
}

double_text(double) := "0" if {
	double[0] == 0
} else := positive_text(double[0], double[1]) if {
	double[0] > 0
} else := concat("", ["-", positive_text(0 - double[0], double[1])])

# The shortest decimal that reads back as this double. With the fewest places tried, there is at most one.
positive_text(top, scale) := text if {
	text := text_with_places(top, scale, digit_count(scale) - 1)
} else := text if {
	text := text_with_places(top, scale, digit_count(scale))
} else := text_with_places(top, scale, digit_count(scale) + 1)

# Of the decimals on either side, the nearer that reads back, or else the even one. Doubles are closer below a power of two.
text_with_places(top, scale, places) := with_point(trim_right(figures, "0"), count(figures) - places) if {
	shift := ten_to(places)
	below := whole_quotient(top * shift, scale)
	excess := (top * shift) % scale
	sides := [[excess, below, 2 + (2 * count([1 | top == ${2 ** 52}]))], [scale - excess, below + 1, 2]]
	nearest := min([[side[0], side[1] % 2, side[1]] | some side in sides; side[0] * side[2] < shift])
	figures := json.marshal(nearest[2])
}

with_point(figures, point) := substring(concat("", [figures, "0000000000000000"]), 0, point) if {
	point >= count(figures)
} else := concat(".", [substring(figures, 0, point), substring(figures, point, -1)]) if {
	point > 0
} else := concat("", [substring("0.00000", 0, 2 - point), figures]) if {
	point > -6
} else := concat("e", [trim_right(leading, "."), format_int(point - 1, 10)]) if {
	leading := concat(".", [substring(figures, 0, 1), substring(figures, 1, -1)])
}`;
