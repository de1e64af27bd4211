/** Values that suit any policy. The plain ones read well in an example; the odd ones are where engines differ. */

import type { Json } from "../model/model.js";
import type { Format } from "../model/schema.js";

const MAX = Number.MAX_SAFE_INTEGER;

export const TEXTS = ["", "a", "b", "a*"];

/** U+FFFF sorts after an emoji in UTF-16 and before it in UTF-8. Go trims U+0085, and JavaScript trims U+FEFF. */
export const ODD_TEXTS = [
  ...["ab", "A", "1", "*", "?", "/", ",", " ", "a/b", "length", '"', "\\", "$&", ".", "__proto__", "constructor"],
  ...["😀", "😁", "🌀", "\u{10ffff}", "\uffff", "\ufffd", "é", "\u212a", "\u017f"],
  ...["\0", "\n", "\r", "\u2028", "\u0085", "\u00a0", "\ufeff"],
];

export const INTEGERS = [0, 1, 2];
export const ODD_INTEGERS = [3, 5, -1, -2, -7, 10, 443, 1_000_000];
export const HUGE_INTEGERS = [2 ** 31, -(2 ** 32), 94_906_267, 2 ** 52, MAX - 1, MAX, -MAX];
export const ODD_NUMBERS = [0.5, -0.5, 0.1, 0.1 + 0.2, 0.3, 1e-7, 1e21, -1e21, 1e300, 2 ** 53, -(2 ** 53)];

/** The request's time, where a run must not depend on the day. */
export const USUAL_TIME = "2030-01-01T00:00:00Z";
export const TIME_UNITS = [1, 1000, 60_000, 3_600_000, 86_400_000];
/** A thousand years, which keeps a year at four digits. */
export const LONGEST_SPAN = 1000 * 365 * 86_400_000;
export const ODD_TIMES = [0, -1, 253_402_300_800_000, 8.64e15, -8.64e15];

export const FORMATTED: Record<Format, readonly string[]> = {
  instant: ["2020-01-01T00:00:00Z", "2030-01-01T00:00:00Z", "2030-01-01T00:30:00Z", "2040-01-01T00:00:00Z"],
  duration: ["0s", "1s", "1h", "400d"],
  address: ["10.0.0.1", "192.168.0.1", "203.0.113.1"],
  range: ["10.0.0.0/8", "192.168.0.0/24"],
  pattern: ["*"],
};

export const ODD_FORMATTED: Record<Format, readonly string[]> = {
  instant: ["2030-01-01T01:00:00+01:00", "2030-01-01T00:00:00.001Z", "1969-12-31T23:59:59.5Z", "2028-02-29t00:00:00z"],
  duration: ["1ms", "90s", "1m30s", "1.5h", "-2d", "36500d"],
  address: ["10.1.2.3", "10.255.0.1", "::ffff:10.1.2.3", "2001:db8::1", "::"],
  range: ["10.1.2.3", "0.0.0.0/0", "2001:db8::/32", "::/0", "::ffff:10.0.0.0/104"],
  pattern: ["?", "a*", "*/?", "😀*", ""],
};

/** Every JSON type, in the forms that JavaScript converts to another. */
export const JUNK: readonly Json[] = [
  null,
  true,
  false,
  0,
  1,
  0.5,
  2 ** 53,
  "",
  "1",
  "true",
  [],
  [null],
  [[]],
  {},
  { 0: "a" },
];
