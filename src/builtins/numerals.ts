import { Unanswerable } from "../model/helpers/helpers.js";
import { NUMBER, PRIMITIVE, TEXT } from "./domains.js";
import { ordinary, UNREMEMBERED } from "./doubles.js";
import { defined, type Entry, ITSELF } from "./entry.js";
import { numeric } from "./numbers.js";
import { A_BOOLEAN, A_TEXT } from "./possible.js";

/** JavaScript and RE2 read these alike. */
const DECIMAL = "[+-]?(?:[0-9]+[.]?[0-9]*|[.][0-9]+)(?:[eE][+-]?[0-9]+)?";
const INTEGER = "[+-]?[0-9]+";
const LONGEST = 64;
const MOST_PLACES = 20;

/** For each reader, trimmed text that this does not match gives NaN. */
export const READABLE = {
  toNumber: `^(?:${DECIMAL})?$|^0[bBoOxX]|Infinity`,
  parseFloat: `^${DECIMAL}|Infinity`,
  parseDecimal: `^${INTEGER}`,
  parseInt: `^${INTEGER}`,
};

/** The number that the pattern finds in the text. */
function numeral(pattern: string, text: string): number {
  const [found] = new RegExp(pattern).exec(text) ?? [];
  if (found === undefined || found.length > LONGEST || /e[+-]?\d{3}/i.test(found))
    throw new Unanswerable(`${JSON.stringify(text)} is not a decimal number of everyday size.`);
  return ordinary(Number(found));
}

/** Numbers to and from text. There is no answer where JavaScript gives NaN. */
export const NUMERALS = {
  /** As `toText`, for fractions too. */
  anyToText: {
    spelt: [],
    js: (value: unknown) => String(typeof value === "number" ? ordinary(value) : value),
    takes: [PRIMITIVE],
    reads: [],
    fails: true,
    gives: () => A_TEXT,
    rego: defined(`
any_to_text(value) := text if {
	text := to_text(value)
} else := text if {
	text := double_text(as_double(value)) ${UNREMEMBERED}
}`),
    shortcuts: [{ takes: [TEXT], rego: ITSELF }],
  },
  toFixed: {
    spelt: [],
    js: (value: number, places: number) => {
      const isFit = Number.isInteger(places) && places >= 0 && places <= MOST_PLACES;
      const text = isFit ? ordinary(value).toFixed(places) : undefined;
      if (text === undefined || text.replace(/^[-0.]+|\./g, "").length > 17)
        throw new Unanswerable(`${value} cannot be written to ${places} places in 17 digits.`);
      return text;
    },
    takes: [NUMBER, NUMBER],
    reads: [],
    fails: true,
    gives: () => A_TEXT,
    rego: defined(`
to_fixed(number, given) := concat("", [substring("-", 0, count([1 | number < 0])), trim_right(text, ".")]) if {
	places := whole(given)
	places >= 0
	places <= ${MOST_PLACES}
	double := as_double(abs(ordinary(number))) ${UNREMEMBERED}
	top := ((double[0] * ten_to(places)) * 2) + double[1]
	top < double[1] * ${2n * 10n ** 17n}
	figures := json.marshal(whole_quotient(top, double[1] * 2)) ${UNREMEMBERED}
	padded := concat("", [substring("${"0".repeat(MOST_PLACES)}", 0, max([0, (places + 1) - count(figures)])), figures])
	point := count(padded) - places
	text := concat(".", [substring(padded, 0, point), substring(padded, point, -1)])
}`),
    shortcuts: [],
  },
  toNumber: {
    ...numeric(
      [PRIMITIVE],
      (value: unknown) => {
        if (value === undefined) throw new Unanswerable("undefined is not a number.");
        return typeof value === "string" ? numeral(`^${DECIMAL}$`, value.trim() || "0") : Number(value);
      },
      defined(`
number_from(value) := to_number(value) if {
	type_name(value) in {"null", "boolean", "number"}
} else := 0 if {
	is_string(value)
	trim_both(value) == ""
} else := found_numeral("^${DECIMAL}$", trim_both(value)) if {
	is_string(value)
}

found_numeral(pattern, text) := numeral_value(found) if {
	found := regex.find_all_string_submatch_n(pattern, text, 1)[0][0]
	count(found) <= ${LONGEST}
	not regex.match("[eE][+-]?[0-9]{3}", found)
}

numeral_value(text) := signed_digits(text) if {
	regex.match("^[+-]?[0-9]{1,15}$", text)
} else := result if {
	result := from_double(decimal_ratio(text)) ${UNREMEMBERED}
}`),
    ),
    shortcuts: [{ takes: [NUMBER], rego: ITSELF }],
  },
  /** Whether a reader would give NaN, by its pattern in `READABLE`. */
  isUnreadable: {
    spelt: [],
    js: (value: unknown, readable: string) =>
      typeof value === "string" ? !new RegExp(readable).test(value.trim()) : value === undefined,
    takes: [PRIMITIVE, TEXT],
    reads: [],
    fails: false,
    gives: () => A_BOOLEAN,
    rego: defined(`
is_unreadable(value, readable) := regex.match(readable, trim_both(value)) == false if {
	is_string(value)
} else := is_set(value)`),
    shortcuts: [],
  },
  parseFloat: numeric(
    [TEXT],
    (text: string) => numeral(`^${DECIMAL}`, text.trimStart()),
    defined(`parse_float(text) := found_numeral("^${DECIMAL}", trim_start(text))`),
  ),
  /** With the radix 10. */
  parseDecimal: numeric(
    [TEXT],
    (text: string) => numeral(`^${INTEGER}`, text.trimStart()),
    defined(`parse_decimal(text) := found_numeral("^${INTEGER}", trim_start(text))`),
  ),
  /** With no radix, JavaScript reads what follows 0x as hexadecimal. */
  parseInt: numeric(
    [TEXT],
    (text: string) => numeral(`^(?![+-]?0[xX])${INTEGER}`, text.trimStart()),
    defined('parse_int(text) := parse_decimal(text) if not regex.match("^[+-]?0[xX]", trim_start(text))'),
  ),
} satisfies Record<string, Entry>;
