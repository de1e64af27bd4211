import { Mistyped, Unanswerable } from "../model/helpers/helpers.js";
import { isRecord, kindOf } from "../model/json.js";
import { admits, ANYTHING, LIST, NUMBER, OBJECT, orNullish, SPREADABLE, TEXT, TEXT_LIST } from "./domains.js";
import { calling, defined, type Entry } from "./entry.js";
import {
  A_BOOLEAN,
  A_NUMBER,
  A_TEXT,
  exactly,
  isNullish,
  listOf,
  type Member,
  NOTHING,
  objectOf,
  objectsIn,
  type Possible,
  type PossibleObject,
  type Slot,
  slotOf,
  tupleOf,
  UNDEFINED,
  union,
  valuesOf,
} from "./possible.js";
import { mayEqual } from "./values.js";

type Fields = Record<string, unknown>;

function get(value: unknown, key: unknown): unknown {
  if (value === null || value === undefined) return undefined;
  if (admits(OBJECT, value) && typeof key === "string")
    return Object.hasOwn(value, key) ? (value as Fields)[key] : undefined;
  if (Array.isArray(value) && typeof key === "number") return value[key];
  if ((Array.isArray(value) || typeof value === "string") && key === "length") return value.length;
  throw new Mistyped(`The key ${JSON.stringify(key)} was read from ${kindOf(value)}.`);
}

function read(from: Member, key: Member): Possible {
  if (isNullish(from)) return UNDEFINED;
  if (from.kind === "object" && key.kind === "string") {
    const { holds, optional } =
      "exact" in key ? slotOf(from, key.value as string) : { holds: valuesOf(from), optional: true };
    return optional ? union([holds, UNDEFINED]) : holds;
  }
  if (from.kind === "array" && key.kind === "number")
    return from.tuple && "exact" in key
      ? (from.tuple[key.value as number] ?? UNDEFINED)
      : union([from.items, UNDEFINED]);
  return (from.kind === "array" || from.kind === "string") && mayEqual([key], exactly("length")) ? A_NUMBER : NOTHING;
}

function keysOf({ fields, others }: PossibleObject): Possible {
  return others.length > 0 ? A_TEXT : union([...fields.keys()].map((key) => exactly(key)));
}

function overlaid(under: PossibleObject, over: Member): Possible {
  if (over.kind !== "object") return [under];
  const fields = [...new Set([...under.fields.keys(), ...over.fields.keys()])].map((key): [string, Slot] => {
    const [old, laid] = [slotOf(under, key), slotOf(over, key)];
    return [key, laid.optional ? { holds: union([old.holds, laid.holds]), optional: old.optional } : laid];
  });
  return objectOf(fields, union([under.others, over.others]));
}

/** For what takes keys away. The keys are a literal, so each is exact. */
function withoutKeys(object: Possible, [keys, ...more]: Possible): Possible {
  const tuple = keys?.kind === "array" && more.length === 0 ? keys.tuple : undefined;
  const gone = tuple?.map(([key, ...others]) => (key && "exact" in key && others.length === 0 ? key.value : undefined));
  const isKnown = gone !== undefined && !gone.includes(undefined);
  return objectsIn(object).flatMap(({ fields, others }) =>
    objectOf(
      isKnown
        ? [...fields, ...gone.map((key) => [key as string, { holds: NOTHING, optional: true }] as const)]
        : [...fields].map(([key, { holds }]) => [key, { holds, optional: true }] as const),
      others,
    ),
  );
}

/** Rego keeps no order of keys, so the front end permits these only where it cannot matter. */
function listing(js: (object: Fields) => unknown[], item: (object: PossibleObject) => Possible, source: string): Entry {
  const gives = (object: Possible): Possible => listOf(union(objectsIn(object).map(item)));
  return { spelt: [], js, takes: [OBJECT], reads: [], fails: false, gives, rego: defined(source), shortcuts: [] };
}

export const OBJECTS = {
  /** `value?.[key]`, which finds only own keys. */
  get: {
    spelt: [],
    js: get,
    takes: [ANYTHING, ANYTHING],
    reads: [],
    fails: true,
    gives: (value, key) => union(value.flatMap((from) => key.map((one) => read(from, one)))),
    rego: defined(`
member(value, key) := undefined if {
	nullish(value)
} else := get(value, key) if {
	is_object(value)
	is_string(key)
} else := item_at(value, key) if {
	is_array(value)
	is_number(key)
} else := count(value) if {
	is_array(value)
	key == "length"
} else := text_length(value) if {
	is_string(value)
	key == "length"
}`),
    shortcuts: [
      { takes: [orNullish(OBJECT), TEXT], rego: calling("js.get") },
      {
        takes: [orNullish(LIST), NUMBER],
        rego: defined(`
# OPA does not find the position 1 under the spelling 1e0.
item_at(list, position) := list[position] if {
	true
} else := list[whole(position)] if {
	true
} else := undefined`),
      },
    ],
  },
  has: {
    spelt: [],
    js: Object.hasOwn,
    takes: [OBJECT, TEXT],
    reads: [],
    fails: false,
    gives: () => A_BOOLEAN,
    rego: defined(`
has(value, key) if {
	defined(value[key])
} else := false`),
    shortcuts: [],
  },
  keys: listing(Object.keys, keysOf, "keys(value) := sort(object.keys(value))"),
  values: listing(Object.values, valuesOf, "values(value) := [value[key] | some key in keys(value)]"),
  entries: listing(
    Object.entries,
    (object) => tupleOf([keysOf(object), valuesOf(object)]),
    "entries(value) := [[key, value[key]] | some key in keys(value)]",
  ),
  merge: {
    spelt: [],
    js: (left: Fields, right: Fields) => ({ ...left, ...right }),
    takes: [OBJECT, SPREADABLE],
    reads: [],
    fails: false,
    gives: (left, right) => union(objectsIn(left).flatMap((under) => right.map((over) => overlaid(under, over)))),
    rego: defined(`
# Shallow, as a spread is. object.union alone would merge nested objects.
merge(left, right) := object.union(object.remove(left, object.keys(right)), right) if {
	is_object(right)
} else := left`),
    shortcuts: [],
  },
  without: {
    spelt: [],
    js: (object: Fields, keys: string[]) =>
      Object.fromEntries(Object.entries(object).filter(([key]) => !keys.includes(key))),
    takes: [OBJECT, TEXT_LIST],
    reads: [],
    fails: false,
    gives: withoutKeys,
    rego: calling("object.remove"),
    shortcuts: [],
  },
  /** Guards a spread, in which a key that the type leaves out must not overwrite a typed field. */
  lacking: {
    spelt: [],
    js: (value: unknown, keys: string[]) => {
      if (isRecord(value) && keys.some((key) => Object.hasOwn(value, key)))
        throw new Unanswerable("A spread would overwrite a field with one that its type leaves out.");
      return value;
    },
    takes: [SPREADABLE, TEXT_LIST],
    reads: [],
    fails: true,
    gives: (value, keys) => union([withoutKeys(value, keys), value.filter(({ kind }) => kind !== "object")]),
    rego: defined("lacking(value, names) := value if count([name | some name in names; has(value, name)]) == 0"),
    shortcuts: [],
  },
  /** Drops the keys that hold undefined. Only stored Models have it. */
  compact: {
    spelt: [],
    js: (object: Fields) => Object.fromEntries(Object.entries(object).filter(([, value]) => value !== undefined)),
    takes: [OBJECT],
    reads: [],
    fails: false,
    gives: (object) => withoutKeys(object, listOf(A_TEXT)),
    rego: defined("compact(value) := {key: field | some key, field in value; field != undefined}"),
    shortcuts: [],
  },
} satisfies Record<string, Entry>;
