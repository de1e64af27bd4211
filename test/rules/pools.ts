import { type Code, partsOf, type RuleDef } from "../../src/model/code.js";
import type { Json, Model } from "../../src/model/model.js";
import type { Format } from "../../src/model/schema.js";

const MAX = Number.MAX_SAFE_INTEGER;

export const TEXTS = ["a", "b", "ab", "A", "1", "*", "?", "/", ",", " ", "a/b"];

/** U+FFFF sorts after an emoji in UTF-16 and before it in UTF-8. Go trims U+0085, and JavaScript trims U+FEFF. */
export const ODD_TEXTS = [
  ...["", "😀", "😁", "\u{10ffff}", "\uffff", "\ufffd", "é", "\0", "\n", "\r", "\u2028", "\u0085", "\u00a0", "\ufeff"],
  ...["__proto__", "constructor", "length", '"', "\\", "$&", ".", "\u212a", "\u017f"],
];

export const INTEGERS = [0, 1, 2, 3, -1, -2, 5];
export const ODD_INTEGERS = [-7, 10, 443, 1_000_000, 2 ** 31, -(2 ** 32), 94_906_267, 2 ** 52, MAX - 1, MAX, -MAX];
export const ODD_NUMBERS = [0.5, -0.5, 0.1, 0.1 + 0.2, 0.3, 1e-7, 1e21, -1e21, 1e300, MAX, 2 ** 53, -(2 ** 53)];

export const FORMATTED: Record<Format, readonly string[]> = {
  instant: [
    "2030-01-31T09:00:00Z",
    "2030-01-31T10:00:00+01:00",
    "2030-01-31T09:00:00.001Z",
    "1969-12-31T23:59:59.5Z",
    "2028-02-29t00:00:00z",
  ],
  duration: ["0s", "1ms", "90s", "1m30s", "1.5h", "-2d", "36500d"],
  address: ["10.1.2.3", "10.255.0.1", "192.168.0.1", "::ffff:10.1.2.3", "2001:db8::1", "::"],
  pattern: ["*", "?", "a", "a*", "*/?", "😀*", ""],
  range: ["10.0.0.0/8", "10.1.2.3", "0.0.0.0/0", "2001:db8::/32", "::/0", "::ffff:10.0.0.0/104"],
};

/** What a broken input has in place of one of its parts. */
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

/** The strings in the code and constants that a rule reaches. */
export function literalsIn(model: Model, rule: RuleDef): string[] {
  const found = new Set<string>();
  const functions = new Set([rule.function]);
  const collect = (value: unknown): void => {
    if (typeof value === "string") found.add(value);
    else if (Array.isArray(value)) value.forEach(collect);
    else if (typeof value === "object" && value !== null) collect(Object.entries(value));
  };
  const visit = (code: Code): void => {
    if (code.kind === "literal") collect(code.value);
    if (code.kind === "constant") collect(model.constants?.find(({ name }) => name === code.name)?.value);
    if (code.kind === "call") functions.add(code.name);
    if (code.kind === "builtin" && code.name === "allows") {
      collect([model.statements?.actions, model.statements?.roles.map(({ name }) => name)]);
    }
    partsOf(code).forEach(visit);
  };
  for (const called of functions) visit(model.functions!.find(({ name }) => name === called)!.body);
  return [...found];
}
