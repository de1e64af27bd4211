import { Mistyped, required } from "../model/helpers/helpers.js";
import { admits, ANYTHING, BOOLEAN, isProved, NUMBER, orNullish, PRESENT, PRIMITIVE, TEXT } from "./domains.js";
import { calling, defined, type Entry, ITSELF, operator } from "./entry.js";
import {
  A_BOOLEAN,
  exactly,
  isNullish,
  mayBeFalsy,
  mayBeTruthy,
  type Member,
  NOTHING,
  type Possible,
  union,
  verdicts,
} from "./possible.js";

export function identical(left: unknown, right: unknown): boolean {
  if (admits(PRIMITIVE, left) || admits(PRIMITIVE, right)) return left === right;
  throw new Mistyped("Two objects or lists were compared by identity, which JSON does not have.");
}

export function mayEqual(left: Possible, right: Possible): boolean {
  const overlap = (one: Member, other: Member): boolean =>
    one.kind === other.kind && (!("exact" in one && "exact" in other) || one.value === other.value);
  return left.some((one) => isProved(PRIMITIVE, [one]) && right.some((other) => overlap(one, other)));
}

export function mustEqual(left: Possible, right: Possible): boolean {
  return [left, right].every((side) => side.length === 1 && "exact" in side[0]!) && mayEqual(left, right);
}

/** For a test that the kind of a value settles. */
function byKind(test: (member: Member) => boolean): (value: Possible) => Possible {
  return (value) => verdicts(value.some(test), !value.every(test));
}

function replacing(isReplaced: (member: Member) => boolean): (value: Possible, fallback: Possible) => Possible {
  return (value, fallback) =>
    union([value.filter((member) => !isReplaced(member)), value.some(isReplaced) ? fallback : NOTHING]);
}

const isUndefined = ({ kind }: Member): boolean => kind === "undefined";

export const VALUES = {
  equal: {
    spelt: [],
    js: identical,
    takes: [ANYTHING, ANYTHING],
    reads: [],
    fails: true,
    gives: (left, right) => verdicts(mayEqual(left, right), !mustEqual(left, right)),
    rego: defined(`
# No answer for two objects or lists, which JavaScript compares by identity.
identical(left, right) := left == right if false in {is_compound(left), is_compound(right)}

is_compound(value) := count(value) > 0 if {
	is_set(value)
} else := type_name(value) in {"array", "object"}`),
    shortcuts: [
      { takes: [PRIMITIVE, ANYTHING], rego: operator("==") },
      { takes: [ANYTHING, PRIMITIVE], rego: operator("==") },
    ],
  },
  looselyEqual: {
    spelt: [],
    js: (left: unknown, right: unknown) => {
      if (left != null && right != null && typeof left !== typeof right)
        throw new Mistyped("== would convert a value.");
      return left == null || right == null ? left == right : identical(left, right);
    },
    takes: [ANYTHING, ANYTHING],
    reads: [],
    fails: true,
    gives: (left, right) =>
      verdicts(mayEqual(left, right) || (left.some(isNullish) && right.some(isNullish)), !mustEqual(left, right)),
    rego: defined(`
# No answer where == would convert a value.
loosely_equal(left, right) := nullish(right) if {
	nullish(left)
} else := false if {
	nullish(right)
} else := identical(left, right) if {
	type_name(left) == type_name(right)
}`),
    shortcuts: [TEXT, NUMBER, BOOLEAN].map((domain) => ({ takes: [orNullish(domain), domain], rego: operator("==") })),
  },
  truthy: {
    spelt: ["Boolean"],
    js: Boolean,
    takes: [ANYTHING],
    reads: [],
    fails: false,
    gives: (value) => verdicts(value.some(mayBeTruthy), value.some(mayBeFalsy)),
    rego: defined(`
truthy(value) if {
	value != false
	value != 0
	value != ""
	not nullish(value)
} else := false`),
    shortcuts: [{ takes: [BOOLEAN], rego: ITSELF }],
  },
  nullish: {
    spelt: [],
    js: (value: unknown) => value === null || value === undefined,
    takes: [ANYTHING],
    reads: [],
    fails: false,
    gives: byKind(isNullish),
    rego: defined(`
nullish(value) if {
	value == null
} else := count(value) == 0 if {
	is_set(value)
} else := false`),
    shortcuts: [],
  },
  coalesce: {
    spelt: [],
    js: (value: unknown, fallback: unknown) => value ?? fallback,
    takes: [ANYTHING, ANYTHING],
    reads: [],
    fails: false,
    gives: replacing(isNullish),
    rego: defined(`
coalesce(value, fallback) := fallback if {
	nullish(value)
} else := value`),
    shortcuts: [],
  },
  orDefault: {
    spelt: [],
    js: (value: unknown, fallback: unknown) => (value === undefined ? fallback : value),
    takes: [ANYTHING, ANYTHING],
    reads: [],
    fails: false,
    gives: replacing(isUndefined),
    rego: defined(`
or_default(value, fallback) := fallback if {
	is_set(value)
	count(value) == 0
} else := value`),
    shortcuts: [],
  },
  typeOf: {
    spelt: [],
    js: (value: unknown) => typeof value,
    takes: [ANYTHING],
    reads: [],
    fails: false,
    gives: (value) =>
      exactly(
        ...new Set(value.map(({ kind }) => (kind === "null" || !PRIMITIVE.kinds.includes(kind) ? "object" : kind))),
      ),
    rego: defined(`
type_of(value) := "undefined" if {
	value == undefined
} else := "object" if {
	type_name(value) in {"null", "array", "set"}
} else := type_name(value)`),
    shortcuts: [],
  },
  isArray: {
    spelt: ["Array.isArray"],
    js: Array.isArray,
    takes: [ANYTHING],
    reads: [],
    fails: false,
    gives: byKind(({ kind }) => kind === "array"),
    rego: calling("is_array"),
    shortcuts: [],
  },
  isInteger: {
    spelt: ["Number.isInteger"],
    js: Number.isInteger,
    takes: [ANYTHING],
    reads: [],
    fails: false,
    gives: (value) => (value.some(({ kind }) => kind === "number") ? A_BOOLEAN : exactly(false)),
    rego: defined(`
is_integer(value) if {
	is_number(value)
	value == round_down(value)
} else := false`),
    shortcuts: [],
  },
  /** JavaScript throws when it reads from null or undefined. */
  present: {
    spelt: [],
    js: (value: unknown) => value,
    takes: [PRESENT],
    reads: [],
    fails: false,
    gives: (value) => value,
    rego: ITSELF,
    shortcuts: [],
  },
  required: {
    spelt: ["rolesmith.required"],
    js: required,
    takes: [ANYTHING],
    reads: [],
    fails: true,
    gives: (value) => value.filter((member) => !isUndefined(member)),
    rego: defined("required(value) := value if value != undefined"),
    shortcuts: [{ takes: [PRESENT], rego: ITSELF }],
  },
} satisfies Record<string, Entry>;
