import { library, type Module } from "../tree.js";

const WHITE_SPACE = String.raw`\t\n\u000b\u000c\r \u00a0\u1680\u2000\u2001\u2002\u2003\u2004\u2005\u2006\u2007\u2008\u2009\u200a\u2028\u2029\u202f\u205f\u3000\ufeff`;

const VALUES = String.raw`
# JavaScript's undefined, as a value that no JSON can equal. Rego's own "undefined" means that there is no answer.
undefined := set()

get(value, key) := value[key] if {
	true
} else := undefined

defined(_) := true

required(value) := value if not is_set(value)

nullish(value) if {
	value == null
} else := is_set(value)

truthy(value) if {
	value != false
	value != 0
	value != ""
	not nullish(value)
} else := false

coalesce(value, fallback) := fallback if {
	nullish(value)
} else := value

or_default(value, fallback) := fallback if {
	is_set(value)
} else := value

type_of(value) := "undefined" if {
	is_set(value)
} else := "object" if {
	type_name(value) in {"null", "array"}
} else := type_name(value)
`;

const NUMBERS = `
# Arithmetic has an answer only where it is exact in both languages.
whole(number) := number if {
	is_number(number)
	number <= ${Number.MAX_SAFE_INTEGER}
	number >= ${Number.MIN_SAFE_INTEGER}
	number == floor(number)
}

is_integer(value) if {
	is_number(value)
	is_whole_number(value)
} else := false

# Past 2^53 every JavaScript number is whole, and rounding one in WASM would trap.
is_whole_number(number) if {
	number > ${Number.MAX_SAFE_INTEGER}
} else if {
	number < ${Number.MIN_SAFE_INTEGER}
} else if {
	number == floor(number)
}

add(left, right) := whole(whole(left) + whole(right))

subtract(left, right) := whole(whole(left) - whole(right))

multiply(left, right) := whole(whole(left) * whole(right))

remainder(left, right) := whole(left) % whole(right) if right != 0

divide_to_zero(left, right) := (left - remainder(left, right)) / right

divide_down(left, right) := divide_to_zero(left, right) - 1 if {
	remainder(left, right) * right < 0
} else := divide_to_zero(left, right)

absolute(number) := abs(whole(number))

smaller(left, right) := min([left, right])

larger(left, right) := max([left, right])

# A position as slice reads it: counted from the end when negative, and kept within the size.
clamp(position, size, fallback) := fallback if {
	is_set(position)
} else := size if {
	position >= size
} else := floor(position) if {
	position >= 0
} else := 0 if {
	position > -1
} else := 0 if {
	position <= 0 - size
} else := size + ceil(position)
`;

const TEXT = String.raw`
to_text(value) := value if {
	is_string(value)
} else := "undefined" if {
	is_set(value)
} else := decimal_text(whole(value)) if {
	is_number(value)
} else := json.marshal(value) if {
	not is_number(value)
}

# format_int traps in WASM past 32 bits, so a large number is written in two halves.
decimal_text(number) := format_int(number, 10) if {
	abs(number) < 100000000
} else := concat("", [format_int(divide_to_zero(number, 100000000), 10), substring(low, 1, -1)]) if {
	low := format_int(abs(number % 100000000) + 100000000, 10)
}

characters(text) := [character | some character in split(text, ""); character != ""]

# JavaScript counts UTF-16 units, so a character past U+FFFF takes two places. The second holds "".
units(text) := [unit | some character in characters(text); some unit in halves(character)]

halves(character) := [character, ""] if {
	character > "\uffff"
} else := [character]

text_length(text) := count(units(text))

index_of_text(text, part) := 0 if {
	part == ""
} else := -1 if {
	not contains(text, part)
} else := text_length(split(text, part)[0])

# No answer where the slice would cut a character in two.
slice_text(text, start, end) := result if {
	all_units := units(text)
	size := count(all_units)
	result := join_units(all_units, clamp(start, size, 0), clamp(end, size, size))
}

join_units(all_units, start, end) := "" if {
	start >= end
} else := concat("", array.slice(all_units, start, end)) if {
	get(all_units, start) != ""
	get(all_units, end) != ""
}

white_space := "${WHITE_SPACE}"

trim_start(text) := concat("", array.slice(all_characters, start, count(all_characters))) if {
	all_characters := characters(text)
	start := min([position | some position, character in all_characters; not contains(white_space, character)])
} else := ""

trim_end(text) := concat("", array.slice(all_characters, 0, last + 1)) if {
	all_characters := characters(text)
	last := max([position | some position, character in all_characters; not contains(white_space, character)])
} else := ""

trim_both(text) := trim_start(trim_end(text))

# In UTF-16 order, U+E000 to U+FFFF come after the characters past U+FFFF.
text_order(text) := [[is_late(character), character] | some character in characters(text)]

is_late(character) if {
	character >= "\ue000"
	character <= "\uffff"
} else := false

text_less(left, right) := text_order(left) < text_order(right)
`;

const LISTS = `
first(list) := get(list, 0)

first_index(positions) := positions[0] if {
	true
} else := -1

at(list, position) := undefined if {
	position <= -1 - count(list)
} else := get(list, clamp(position, count(list), 0))

slice(list, start, end) := array.slice(list, clamp(start, count(list), 0), clamp(end, count(list), count(list)))

flat(list) := [inner | some item in list; some inner in as_list(item)]

as_list(item) := item if {
	is_array(item)
} else := [item]

sorted(list) := [pair[1] | some pair in sort([[text_order(text), text] | some text in list])]

unique(list) := [item | some position, item in list; not item in array.slice(list, 0, position)]

# A callback that can fail gives one outcome for each item: [result], or [] for no answer.
results(outcomes) := [outcome[0] | some outcome in outcomes] if not [] in outcomes

kept(list, outcomes) := [item | some position, item in list; verdicts[position]] if verdicts := results(outcomes)

# Where JavaScript would stop, or -1. A failure before that point leaves no answer.
stop_index(outcomes, wanted) := position if {
	position := first_index([index | some index, outcome in outcomes; outcome != [wanted == false]])
	get(outcomes, position) != []
}
`;

const OBJECTS = `
has(value, key) := get(value, key) != undefined

keys(value) := sort(object.keys(value))

values(value) := [value[key] | some key in keys(value)]

entries(value) := [[key, value[key]] | some key in keys(value)]

# Shallow, as a spread is. object.union alone would merge nested objects.
merge(left, right) := object.union(object.remove(left, object.keys(right)), right) if {
	is_object(right)
} else := left

compact(value) := {key: field | some key, field in value; not is_set(field)}

lacking(value, names) := value if count([name | some name in names; has(value, name)]) == 0
`;

export const jsModule: Module = {
  name: "js",
  comment: "JavaScript's operations, where Rego's own differ.",
  members: [VALUES, NUMBERS, TEXT, LISTS, OBJECTS].map(library),
};
