import { MAPPED_BITS } from "../../model/helpers/addresses.js";
import { DURATION_PART, DURATION_UNITS } from "../../model/helpers/time.js";
import { LIMITS } from "../../model/limits.js";
import { library, type Module } from "../tree.js";

// glob.match differs between WASM and Go, and WASM compiles a regex anew for each decision, so plain tests go first.
const WILDCARDS = String.raw`
matches(pattern, text) := match_within_limit(pattern, text) if count(pattern) <= ${LIMITS.patternLength}

match_within_limit(pattern, text) if {
	pattern == "*"
} else := match_regex(pattern, text) if {
	contains(pattern, "?")
} else := match_stars(pattern, split(pattern, "*"), text) if {
	contains(pattern, "*")
	not contains(pattern, "?")
} else := pattern == text if {
	not contains(pattern, "*")
	not contains(pattern, "?")
}

match_stars(pattern, parts, text) := false if {
	not between(text, parts)
} else := match_regex(pattern, text) if {
	count(parts) > 5
} else := in_order(parts, between(text, parts)) if {
	count(parts) <= 5
}

# What is left of the text without the pattern's first and last parts.
between(text, parts) := trim_suffix(rest, last) if {
	startswith(text, parts[0])
	rest := trim_prefix(text, parts[0])
	last := array.reverse(parts)[0]
	endswith(rest, last)
}

in_order(parts, text) if {
	count(parts) == 2
} else if {
	count(parts) == 3
	contains(text, parts[1])
} else if {
	count(parts) == 4
	contains(after(text, parts[1]), parts[2])
} else if {
	count(parts) == 5
	contains(after(after(text, parts[1]), parts[2]), parts[3])
} else := false

after(text, part) := text if {
	part == ""
} else := trim_prefix(substring(text, position, -1), part) if {
	position := indexof(text, part)
	position >= 0
}

match_regex(pattern, text) := regex.match(concat("", ["(?s)^", body, "$"]), text) if {
	body := concat("", [regex_piece(character) | some character in js.characters(pattern)])
}

# WASM would end the pattern at a bare NUL.
regex_piece(character) := ".*" if {
	character == "*"
} else := "." if {
	character == "?"
} else := "\\x{0}" if {
	character == "\u0000"
} else := concat("", ["\\", character]) if {
	contains("\\.+()|[]{}^$", character)
} else := character

lower_ascii(text) := concat("", [lower_letter(character) | some character in js.characters(text)])

lower_letter(character) := lower(character) if {
	character >= "A"
	character <= "Z"
} else := character
`;

// WASM has no built-in for time.
const TIME = String.raw`
# A leading 1 keeps to_number from meeting a leading zero, which WASM cannot read.
digits(text) := to_number(concat("", ["1", text])) - to_number(substring("1000000000000000", 0, count(text) + 1)) if {
	text != ""
	trim(text, "0123456789") == ""
}

two_digits(text, start, most) := number if {
	number := digits(substring(text, start, 2))
	number <= most
}

# Milliseconds since 1970 for an RFC 3339 instant.
instant(text) := (((((days * 24) + hour) * 60) + minute - offset) * 60000) + (second * 1000) + milliseconds if {
	count(text) >= 20
	concat("", [substring(text, position, 1) | some position in [4, 7, 10, 13, 16]]) in {"--T::", "--t::"}
	days := days_since_1970(digits(substring(text, 0, 4)), two_digits(text, 5, 12), two_digits(text, 8, 31))
	hour := two_digits(text, 11, 23)
	minute := two_digits(text, 14, 59)
	second := two_digits(text, 17, 59)
	rest := substring(text, 19, -1)
	zone := trim_left(rest, ".0123456789")
	offset := zone_minutes(zone)
	milliseconds := fraction_milliseconds(trim_suffix(rest, zone))
}

days_since_1970(year, month, day) := (year * 365) + leap_days + starts[month - 1] + day - 719529 if {
	starts := month_starts(is_leap(year))
	day >= 1
	day <= starts[month] - starts[month - 1]
	leap_days := ceil(year / 4) - ceil(year / 100) + ceil(year / 400)
}

is_leap(year) if {
	year % 400 == 0
} else if {
	year % 4 == 0
	year % 100 != 0
} else := false

month_starts(false) := [0, 31, 59, 90, 120, 151, 181, 212, 243, 273, 304, 334, 365]

month_starts(true) := [0, 31, 60, 91, 121, 152, 182, 213, 244, 274, 305, 335, 366]

zone_minutes(zone) := 0 if {
	zone in {"Z", "z"}
} else := sign * ((two_digits(zone, 1, 23) * 60) + two_digits(zone, 4, 59)) if {
	count(zone) == 6
	substring(zone, 3, 1) == ":"
	sign := {"+": 1, "-": -1}[substring(zone, 0, 1)]
}

fraction_milliseconds(text) := 0 if {
	text == ""
} else := thousandths(fraction) if {
	startswith(text, ".")
	fraction := substring(text, 1, -1)
	count(fraction) <= 9
	digits(fraction)
}

thousandths(fraction) := digits(substring(concat("", [fraction, "000"]), 0, 3))

# Milliseconds for text such as 1h30m.
duration(text) := js.whole(signed(text, sum(parts))) if {
	regex.match(${JSON.stringify(`^-?(?:${DURATION_PART})+$`)}, text)
	found := regex.find_all_string_submatch_n(${JSON.stringify(DURATION_PART.replace("(?:\\.([0-9]{1,3}))?", "(\\.?[0-9]*)"))}, text, -1)
	parts := [duration_part(part[1], trim_prefix(part[2], "."), part[3]) | some part in found]
	count(parts) == count(found)
}

duration_part(number, fraction, unit) := digits(number) if {
	unit == "ms"
	fraction == ""
} else := (digits(number) * size) + (thousandths(fraction) * (size / 1000)) if {
	unit != "ms"
	size := ${JSON.stringify(DURATION_UNITS)}[unit]
}

signed(text, size) := 0 - size if {
	startswith(text, "-")
} else := size
`;

// net.cidr_contains differs between WASM and Go for IPv4 inside IPv6.
const ADDRESSES = `
in_range(address, range) := startswith(address_bits(address), range_bits(range))

# An address as its family, 4 or 6, and then its bits. A range is a prefix of that.
address_bits(text) := range_bits(text) if not contains(text, "/")

range_bits(text) := with_family(count(all_bits), substring(all_bits, 0, size)) if {
	pieces := split(text, "/")
	count(pieces) <= 2
	all_bits := plain_bits(pieces[0])
	size := prefix_size(pieces, count(all_bits))
	size <= count(all_bits)
}

prefix_size(pieces, full) := full if {
	count(pieces) == 1
} else := decimal(pieces[1])

with_family(size, prefix) := concat("", ["4", prefix]) if {
	size == 32
} else := concat("", ["4", substring(prefix, ${MAPPED_BITS.length}, -1)]) if {
	startswith(prefix, "${MAPPED_BITS}")
} else := concat("", ["6", prefix])

plain_bits(text) := six_bits(split(text, "::")) if contains(text, ":")

plain_bits(text) := four_bits(text) if not contains(text, ":")

decimal(text) := number if {
	count(text) <= 3
	number := digits(text)
	format_int(number, 10) == text
}

binary(number, span) := substring(format_int(number + span, 2), 1, -1) if number < span

four_bits(text) := concat("", bytes) if {
	parts := split(text, ".")
	count(parts) == 4
	bytes := [binary(decimal(part), 256) | some part in parts]
	count(bytes) == 4
}

six_bits(halves) := result if {
	count(halves) == 1
	result := group_bits(halves[0], true)
	count(result) == 128
} else := concat("", [head, substring("${"0".repeat(128)}", 0, gap), tail]) if {
	count(halves) == 2
	head := group_bits(halves[0], false)
	tail := group_bits(halves[1], true)
	gap := (128 - count(head)) - count(tail)
	gap > 0
}

group_bits(text, ends_address) := "" if {
	text == ""
} else := concat("", found) if {
	groups := split(text, ":")
	found := [one_group(group, [ends_address, position + 1 == count(groups)]) | some position, group in groups]
	count(found) == count(groups)
}

one_group(group, is_last) := four_bits(group) if {
	is_last == [true, true]
	contains(group, ".")
} else := concat("", nibbles) if {
	group != ""
	count(group) <= 4
	trim(group, "0123456789abcdefABCDEF") == ""
	padded := substring(concat("", ["000", lower(group)]), count(group) - 1, -1)
	nibbles := [binary(indexof("0123456789abcdef", digit), 16) | some digit in split(padded, "")]
}
`;

export const helpersModule: Module = {
  name: "helpers",
  isLibrary: true,
  comment: "Wildcard patterns, instants, durations and IP ranges. Each has no result for text that it cannot read.",
  members: [WILDCARDS, TIME, ADDRESSES].map(library),
};
