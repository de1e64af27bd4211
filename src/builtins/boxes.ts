/** Sets and Maps. In Rego each is a box, which holds what it was made of, with any repeats. */

import { Mistyped } from "../model/helpers/helpers.js";
import { admits, ANYTHING, type Domain, ITERABLE, LIST, MAP, PRIMITIVE, PRIMITIVE_LIST, SET, TEXT } from "./domains.js";
import { defined, type Entry, ITSELF } from "./entry.js";
import {
  A_BOOLEAN,
  A_TEXT,
  boxOf,
  contentOf,
  exactly,
  itemsOf,
  kindOfValue,
  listOf,
  listsIn,
  type Possible,
  tupleOf,
  UNDEFINED,
  union,
  verdicts,
} from "./possible.js";
import { mayEqual } from "./values.js";

/** The keys or the values of a list of entries. */
export function column(entries: Possible, position: 0 | 1): Possible {
  return union(listsIn(itemsOf(entries)).map(({ tuple, items }) => tuple?.[position] ?? items));
}

function listing(domain: Domain, source: string): Entry {
  const js = (items: Iterable<unknown>): unknown[] => [...items];
  const gives = (box: Possible): Possible => contentOf(box);
  return { spelt: [], js, takes: [domain], reads: [], fails: false, gives, rego: defined(source), shortcuts: [] };
}

export const BOXES = {
  isKind: {
    spelt: [],
    js: (value: unknown, kind: string) => kindOfValue(value) === kind,
    takes: [ANYTHING, TEXT],
    reads: [],
    fails: false,
    gives: (value, wanted) =>
      verdicts(
        value.some(({ kind }) => mayEqual(exactly(kind), wanted)),
        value.some(({ kind }) => wanted.some((one) => !("exact" in one) || one.value !== kind)),
      ),
    rego: defined("is_kind(value, kind) := kind_of(value) == kind"),
    shortcuts: [],
  },
  setOf: {
    spelt: [],
    js: (items: unknown[]) => new Set(items),
    takes: [PRIMITIVE_LIST],
    reads: [],
    fails: false,
    gives: (items) => boxOf("set", listOf(itemsOf(items))),
    rego: defined('set_of(items) := box("set", items)'),
    shortcuts: [],
  },
  addAll: {
    spelt: [],
    js: (set: Set<unknown>, items: unknown[]) => new Set([...set, ...items]),
    takes: [SET, PRIMITIVE_LIST],
    reads: [],
    fails: false,
    gives: (set, items) => boxOf("set", listOf(union([itemsOf(contentOf(set)), itemsOf(items)]))),
    rego: defined("add_all(members, items) := set_of(array.concat(content(members), items))"),
    shortcuts: [],
  },
  inSet: {
    spelt: [],
    js: (set: Set<unknown>, wanted: unknown) => set.has(wanted),
    takes: [SET, ANYTHING],
    reads: [],
    fails: false,
    gives: (set, wanted) => verdicts(mayEqual(itemsOf(contentOf(set)), wanted), true),
    rego: defined("in_set(members, wanted) := wanted in content(members)"),
    shortcuts: [],
  },
  mapOf: {
    spelt: [],
    js: (entries: [unknown, unknown][]) => {
      if (entries.every((entry) => Array.isArray(entry) && entry.length === 2 && admits(PRIMITIVE, entry[0])))
        return new Map(entries);
      throw new Mistyped("A Map was made of something other than pairs with primitive keys.");
    },
    takes: [LIST],
    reads: [],
    fails: true,
    gives: (entries) => boxOf("map", listOf(tupleOf([column(entries, 0), column(entries, 1)]))),
    rego: defined(`
map_of(pairs) := box("map", pairs) if {
	every pair in pairs {
		is_array(pair)
		count(pair) == 2
		is_compound(pair[0]) == false
	}
}`),
    shortcuts: [],
  },
  /** The second Map laid over the first. */
  setAll: {
    spelt: [],
    js: (map: Map<unknown, unknown>, more: Map<unknown, unknown>) => new Map([...map, ...more]),
    takes: [MAP, MAP],
    reads: [],
    fails: false,
    gives: (map, more) => boxOf("map", listOf(itemsOf(contentOf([...map, ...more])))),
    rego: defined('set_all(table, more) := box("map", array.concat(content(table), content(more)))'),
    shortcuts: [],
  },
  inMap: {
    spelt: [],
    js: (map: Map<unknown, unknown>, key: unknown) => map.has(key),
    takes: [MAP, ANYTHING],
    reads: [],
    fails: false,
    gives: () => A_BOOLEAN,
    rego: defined("in_map(table, key) := key in [pair[0] | some pair in content(table)]"),
    shortcuts: [],
  },
  fromMap: {
    spelt: [],
    js: (map: Map<unknown, unknown>, key: unknown) => map.get(key),
    takes: [MAP, ANYTHING],
    reads: [],
    fails: false,
    gives: (map) => union([column(contentOf(map), 1), UNDEFINED]),
    rego: defined(
      "from_map(table, key) := first(array.reverse([pair[1] | some pair in content(table); pair[0] == key]))",
    ),
    shortcuts: [],
  },
  setMembers: listing(SET, "set_members(members) := unique(content(members))"),
  mapEntries: listing(
    MAP,
    `
map_entries(table) := content(table) if {
	count({pair[0] | some pair in content(table)}) == count(content(table))
} else := [[key, from_map(table, key)] | some key in unique([pair[0] | some pair in content(table)])]`,
  ),
  /** What `for…of` goes through. */
  iterate: {
    spelt: [],
    js: (items: Iterable<unknown>) => [...items],
    takes: [ITERABLE],
    reads: [],
    fails: false,
    gives: (items) =>
      union([listsIn(items), contentOf(items), items.some(({ kind }) => kind === "string") ? listOf(A_TEXT) : []]),
    rego: defined(`
iterate(items) := set_members(items) if {
	kind_of(items) == "set"
} else := map_entries(items) if {
	kind_of(items) == "map"
} else := characters(items) if {
	kind_of(items) == "string"
} else := items`),
    shortcuts: [{ takes: [LIST], rego: ITSELF }],
  },
} satisfies Record<string, Entry>;
