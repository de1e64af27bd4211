import type { Random } from "../../support/random.js";
import type { Format } from "./types.js";

// Programs and inputs draw on the same few values, so that comparisons come out both ways.

const MAX = Number.MAX_SAFE_INTEGER;

const TEXTS = ["a", "b", "ab", "", "1", "A", "a,b", "id"];
const ODD_TEXTS = [
  ...["😀", "a😀", "\uffff", "\u{10ffff}", "é", "\0", "\n", "a\n", "\u2028", "\u0085", "\u00a0", "\ufeff", " a "],
  ...["__proto__", "constructor", "length", '"', "\\", "`", "$&", "%s", ".", "*", "a*", "?", ",", "\u212a", "\u017f"],
  ...["0", "-1", "01", "1.0", "true", "null", "undefined", "aa", "aba", "<&>"],
  ...["Straße", "İ", "ΟΔΟΣ", "José", "ɤ", "a b", "a//", "1.5", " 12px", "1e3"],
];

const INTEGERS = [0, 1, 2, 3, -1];
const ODD_INTEGERS = [-2, -7, 5, 10, 100, 1_000_000, 2 ** 31, -(2 ** 32), 94_906_267, 2 ** 52, MAX - 1, MAX, -MAX];
const FRACTIONS = [0.5, -0.5, 1.5, 2.5, -1.5, 0.1, 0.1 + 0.2, 0.3, 1e-7, 1e21, -1e21, 1e300, 2 ** 53];
const PRICES = [0.2, 0.7, 1.1, 1.2, 4.99, 10.25, 19.99, 499.5];

const KEYS = ["a", "b", "id", "name", "value"];
const ODD_KEYS = [
  ...["type", "at", "file", "line", "column", "args", "length", "default", "in", "not", "with", "input", "data"],
  ...["", "0", "1", "a b", "a.b", "a/b", "é", "😀", '"', "$ref", "undefined"],
];

export const FORMATTED: Record<Format, readonly string[]> = {
  Instant: [
    "2030-01-31T09:00:00Z",
    "2030-01-31T10:00:00+01:00",
    "2030-01-31T09:00:00.001Z",
    "1969-12-31T23:59:59.5Z",
    "2028-02-29t00:00:00z",
    "0001-01-01T00:00:00-23:59",
  ],
  Duration: ["0s", "1ms", "90s", "1m30s", "1.5h", "-2d", "36500d"],
  IpAddress: ["10.1.2.3", "10.255.0.1", "192.168.0.1", "::ffff:10.1.2.3", "2001:db8::1", "::"],
  IpRange: ["10.0.0.0/8", "10.1.2.3", "0.0.0.0/0", "2001:db8::/32", "::/0", "::ffff:10.0.0.0/104"],
};

/** Among them Rego's keywords, roots and built-ins, the packages of a build, and pairs with one snake case. */
export const NAMES = [
  ...["x", "y", "item", "value", "list", "given", "result", "position", "key", "text", "left", "args", "helper"],
  ...["some", "every", "not", "contains", "and", "or", "input", "data", "count", "sort", "object", "concat", "max"],
  ...["js", "logic", "helpers", "shapes", "stored", "sure", "_", "__", "$", "é", "myVar", "my_var", "MyVar", "x_2"],
  ...["x2", "value2", "test_it", "True", "Null", "Default", "In", "With", "If", "Else"],
];

const mostly = <Item>(random: Random, usual: readonly Item[], odd: readonly Item[], share: number): Item =>
  random.pick(random.chance(share) ? odd : usual);

export const someText = (random: Random): string => mostly(random, TEXTS, ODD_TEXTS, 0.25);
export const someKey = (random: Random): string => mostly(random, KEYS, ODD_KEYS, 0.25);
export const someInteger = (random: Random): number => mostly(random, INTEGERS, ODD_INTEGERS, 0.12);
export const someNumber = (random: Random): number =>
  random.chance(0.35) ? mostly(random, FRACTIONS, PRICES, 0.4) : someInteger(random);

export function distinct<Item>(items: readonly Item[]): Item[] {
  return [...new Set(items)];
}

export function shuffled<Item>(random: Random, items: readonly Item[]): Item[] {
  return items
    .map((item) => ({ item, rank: random.next() }))
    .sort((a, b) => a.rank - b.rank)
    .map(({ item }) => item);
}

export function weighted<Item>(random: Random, items: readonly Item[], weigh: (item: Item) => number): Item {
  const weights = items.map(weigh);
  let left = random.next() * weights.reduce((sum, weight) => sum + weight, 0);
  return items.find((_, position) => (left -= weights[position]!) < 0) ?? items[0]!;
}
