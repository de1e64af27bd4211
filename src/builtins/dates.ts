/** In Rego a Date is a box of its milliseconds. An invalid one is no answer. */

import { instant, Unanswerable } from "../model/helpers/helpers.js";
import { DATE, MOMENT, NUMBER } from "./domains.js";
import { defined, type Entry } from "./entry.js";
import { A_DATE, A_NUMBER, A_TEXT, tupleOf } from "./possible.js";

const LAST_MILLISECOND = 8_640_000_000_000_000;

/** Each is `getUTC` and this, in the order in which `dateParts` has them. */
export const DATE_PARTS = ["FullYear", "Month", "Date", "Day", "Hours", "Minutes", "Seconds", "Milliseconds"] as const;

function dateOf(moment: Date | number | string | null): Date {
  // Text in any other form is local time, or is read as the JavaScript engine pleases.
  const time = typeof moment === "string" ? instant(moment.length === 10 ? `${moment}T00:00:00Z` : moment) : moment;
  const date = new Date(time ?? 0);
  if (Number.isNaN(date.getTime())) throw new Unanswerable(`${moment} is past the last Date.`);
  return date;
}

export const DATES = {
  dateOf: {
    spelt: [],
    js: dateOf,
    takes: [MOMENT],
    reads: [],
    fails: true,
    gives: () => A_DATE,
    rego: defined(`
date_of(moment) := date_at(helpers.instant(with_time_of_day(moment))) if {
	is_string(moment)
} else := date_at(round_to_zero(moment)) if {
	is_number(moment)
	moment <= ${LAST_MILLISECOND}
	moment >= -${LAST_MILLISECOND}
} else := date_at(0) if {
	moment == null
} else := moment if {
	is_set(moment)
}

with_time_of_day(text) := concat("", [text, "T00:00:00Z"]) if {
	count(text) == 10
} else := text

date_at(milliseconds) := box("date", milliseconds)`),
    shortcuts: [],
  },
  timeOf: {
    spelt: [],
    js: (date: Date) => date.getTime(),
    takes: [DATE],
    reads: [],
    fails: false,
    gives: () => A_NUMBER,
    rego: defined("time_of(date) := content(date)"),
    shortcuts: [],
  },
  /** What `<` and `-` make of a value that may be a Date. */
  numeric: {
    spelt: [],
    js: Number,
    takes: [{ name: "date_or_number", kinds: [...DATE.kinds, ...NUMBER.kinds] }],
    reads: [],
    fails: false,
    gives: () => A_NUMBER,
    rego: defined(`
numeric(value) := content(value) if {
	is_set(value)
} else := value`),
    shortcuts: [],
  },
  dateParts: {
    spelt: [],
    js: (date: Date) => DATE_PARTS.map((part) => date[`getUTC${part}`]()),
    takes: [DATE],
    reads: [],
    fails: false,
    gives: () => tupleOf(DATE_PARTS.map(() => A_NUMBER)),
    rego: defined(`
# The year, month, day, weekday, hours, minutes, seconds and milliseconds, in UTC.
date_parts(date) := array.concat(calendar_day(days), [
	modulo(days + 4, 7),
	divide_to_zero(in_day, 3600000),
	divide_to_zero(in_day, 60000) % 60,
	divide_to_zero(in_day, 1000) % 60,
	in_day % 1000,
]) if {
	days := divide_down(content(date), 86400000)
	in_day := modulo(content(date), 86400000)
}

# Years are counted from March, so that a leap day comes last, and in eras of 400, which are all alike.
calendar_day(days) := [(era * 400) + year + divide_to_zero(month, 10), (month + 2) % 12, day] if {
	era := divide_down(days + 719468, 146097)
	in_era := modulo(days + 719468, 146097)
	leap_days := (divide_to_zero(in_era, 1460) - divide_to_zero(in_era, 36524)) + divide_to_zero(in_era, 146096)
	year := divide_to_zero(in_era - leap_days, 365)
	in_year := in_era - (((year * 365) + divide_to_zero(year, 4)) - divide_to_zero(year, 100))
	month := divide_to_zero((in_year * 5) + 2, 153)
	day := (in_year - divide_to_zero((month * 153) + 2, 5)) + 1
}

modulo(number, size) := (remainder(number, size) + size) % size`),
    shortcuts: [],
  },
  dateText: {
    spelt: [],
    js: (date: Date) => date.toISOString(),
    takes: [DATE],
    reads: [],
    fails: false,
    gives: () => A_TEXT,
    rego: defined(`
date_text(date) := concat("", [day, "T", clock_time, ".", padded(parts[7], 3), "Z"]) if {
	parts := date_parts(date)
	day := concat("-", [year_text(parts[0]), padded(parts[1] + 1, 2), padded(parts[2], 2)])
	clock_time := concat(":", [padded(parts[4], 2), padded(parts[5], 2), padded(parts[6], 2)])
}

year_text(year) := concat("", ["-", padded(0 - year, 6)]) if {
	year < 0
} else := concat("", ["+", padded(year, 6)]) if {
	year > 9999
} else := padded(year, 4)

padded(number, width) := substring(format_int(number + 1000000, 10), 7 - width, width)`),
    shortcuts: [],
  },
} satisfies Record<string, Entry>;
