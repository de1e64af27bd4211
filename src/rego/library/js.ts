import type { Domain } from "../../builtins/domains.js";
import { BUILTINS } from "../../builtins/index.js";
import { BOX_KINDS, type Kind } from "../../builtins/possible.js";
import type { Unlike } from "../../proof/index.js";
import { library, type Module } from "../tree.js";

/** What several built-ins, or the loops, rest on. Each built-in's own Rego is in its entry. */
const SHARED = String.raw`
# JavaScript's undefined, as a value that no JSON can equal. Rego's own "undefined" means that there is no answer.
# It passes through a function, as OPA refuses to compare two values that it knows for empty sets.
undefined := same(set())

get(value, key) := value[key] if {
	true
} else := undefined

defined(_) := true

# A Date, a Set or a Map, which no JSON can equal either.
box(kind, held) := same({[kind, held]})

content(boxed) := [pair[1] | some pair in boxed][0]

kind_of(value) := type_name(value) if {
	not is_set(value)
} else := [pair[0] | some pair in value][0] if {
	true
} else := "undefined"

# Stands in for brackets, which opa fmt drops.
same(value) := value

# A number that is exact in both languages, in its plain spelling: OPA keeps 1e0 and 1.0 as they were sent.
whole(number) := plain if {
	is_number(number)
	number <= ${Number.MAX_SAFE_INTEGER}
	number >= ${Number.MIN_SAFE_INTEGER}
	plain := floor(number)
	number == plain
}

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

characters(text) := [character | some character in split(text, ""); character != ""]

# JavaScript counts UTF-16 units, so a character past U+FFFF takes two places. The second holds "".
code_units(text) := [unit | some character in characters(text); some unit in halves(character)]

halves(character) := [character, ""] if {
	character > "\uffff"
} else := [character]

first(list) := get(list, 0)

first_index(positions) := positions[0] if {
	true
} else := -1

# A callback that can fail gives one outcome for each item: [result], or [] for no answer.
results(outcomes) := [outcome[0] | some outcome in outcomes] if not [] in outcomes

kept(list, outcomes) := [item | some position, item in list; verdicts[position]] if verdicts := results(outcomes)

# Where JavaScript would stop, or -1. A failure before that point leaves no answer.
stop_index(outcomes, wanted) := position if {
	position := first_index([index | some index, outcome in outcomes; outcome != [wanted == false]])
	get(outcomes, position) != []
}
`;

/** Gives the value if it is in the domain, and otherwise no answer. */
function checkOf({ name, kinds, items }: Domain): string {
  const isOneOf = (value: string, among: readonly Kind[]): string => {
    const isJson = among.every((kind) => kind !== "undefined" && !BOX_KINDS.some((box) => box === kind));
    // Rego's own name for all that is not JSON is "set".
    return `${isJson ? "type_name" : "kind_of"}(${value}) in {${among.map((kind) => JSON.stringify(kind)).join(", ")}}`;
  };
  const everyItem = items ? `\nevery item in value {\n${isOneOf("item", items)}\n}` : "";
  return `as_${name}(value) := value if {\n${isOneOf("value", kinds)}${everyItem}\n}`;
}

const BOXES_AS_JSON = ` := date_text(value) if {
	kind_of(value) == "date"
} else := {} if {
	is_set(value)
} else`;

/** Rego has no recursion, so there is one function for each level at which a result may hold what JSON lacks. */
function asJson(depth: number, holdsBoxes: boolean): string {
  const inner = (value: string): string => (depth > 1 ? `as_json_${depth - 1}(${value})` : value);
  return `
# As JSON.stringify has it, to depth ${depth}: an undefined item is null, and an undefined field is absent.
as_json_${depth}(value) := [${inner("or_default(item, null)")} | some item in value] if {
	is_array(value)
} else := {key: ${inner("field")} | some key, field in value; field != undefined} if {
	is_object(value)
} else${holdsBoxes ? BOXES_AS_JSON : ""} := value`;
}

export function jsModule(checks: Iterable<Domain>, results: readonly Unlike[]): Module {
  const jsonDepth = Math.max(0, ...results.map((result) => result.jsonDepth));
  const holdsBoxes = results.some((result) => result.holdsBoxes);
  const builtins = [...BUILTINS.values()].flatMap((entry) => [entry, ...entry.shortcuts]);
  const sources = [
    SHARED,
    ...builtins.flatMap(({ rego }) => rego.source ?? []),
    ...[...checks].map(checkOf).sort(),
    ...Array.from({ length: jsonDepth }, (_, position) => asJson(position + 1, holdsBoxes)),
  ];
  return {
    name: "js",
    isLibrary: true,
    comment: "JavaScript's operations, where Rego's own differ.",
    members: sources.map(library),
  };
}
