import { duration, inRange, instant, lowerAscii, required, Unanswerable } from "../model/builtins/helpers.js";
import { matches } from "../model/builtins/wildcards.js";
import type { Builtin } from "../model/code.js";
import { textProblem } from "../model/json.js";

function whole(value: number): number {
  if (!Number.isSafeInteger(value)) throw new Unanswerable(`${value} is not a whole number within ±(2^53 − 1).`);
  return value + 0;
}

function arithmetic(operate: (left: number, right: number) => number): (left: number, right: number) => number {
  return (left, right) => whole(operate(whole(left), whole(right)));
}

function wellFormed(text: string): string {
  if (textProblem(text)) throw new Unanswerable("The slice cuts a character in two.");
  return text;
}

type Fields = Record<string, unknown>;

function has(value: unknown, key: string): boolean {
  return (
    typeof value === "object" && value !== null && Object.hasOwn(value, key) && (value as Fields)[key] !== undefined
  );
}

function entries(object: Fields): [string, unknown][] {
  return Object.entries(object).filter(([, value]) => value !== undefined);
}

/** What each built-in means: JavaScript's own operation, but for the few inputs that Rego cannot answer alike. */
export const BUILTINS: Record<Exclude<Builtin, "allows">, (...args: never[]) => unknown> = {
  equal: (left, right) => left === right,
  less: (left, right) => left < right,
  lessOrEqual: (left, right) => left <= right,
  textLess: (left, right) => left < right,
  truthy: Boolean,
  nullish: (value) => value === null || value === undefined,
  coalesce: (value: unknown, fallback) => value ?? fallback,
  orDefault: (value: unknown, fallback) => (value === undefined ? fallback : value),
  typeOf: (value) => typeof value,
  isArray: Array.isArray,

  add: arithmetic((left, right) => left + right),
  subtract: arithmetic((left, right) => left - right),
  multiply: arithmetic((left, right) => left * right),
  remainder: arithmetic((left, right) => left % right),
  divideDown: arithmetic((left, right) => Math.floor(left / right)),
  divideToZero: arithmetic((left, right) => Math.trunc(left / right)),
  min: Math.min,
  max: Math.max,
  abs: (value) => Math.abs(whole(value)),
  isInteger: Number.isInteger,

  concatText: (...pieces) => pieces.join(""),
  toText: (value) => String(typeof value === "number" ? whole(value) : value),
  textLength: (text: string) => text.length,
  startsWith: (text: string, part) => text.startsWith(part),
  endsWith: (text: string, part) => text.endsWith(part),
  includesText: (text: string, part) => text.includes(part),
  indexOfText: (text: string, part) => text.indexOf(part),
  sliceText: (text: string, start, end) => wellFormed(text.slice(start, end)),
  split: (text: string, separator: string) => text.split(separator),
  trim: (text: string) => text.trim(),
  trimStart: (text: string) => text.trimStart(),
  trimEnd: (text: string) => text.trimEnd(),
  replaceAll: (text: string, old: string, replacement: string) => text.replaceAll(old, replacement),
  testPattern: (text, pattern: string, flags: string) => new RegExp(pattern, flags).test(text),

  length: (list: unknown[]) => list.length,
  includes: (list: unknown[], item) => list.includes(item),
  at: (list: unknown[], position) => list.at(position),
  slice: (list: unknown[], start, end) => list.slice(start, end),
  concat: (left: unknown[], right: unknown[]) => [...left, ...right],
  flat: (list: unknown[]) => list.flat(),
  join: (list: unknown[], separator) => list.join(separator),
  sort: (list: string[]) => list.toSorted(),
  reverse: (list: unknown[]) => list.toReversed(),
  unique: (list: unknown[]) => [...new Set(list)],

  get: (value: Fields, key: string) => (has(value, key) ? value[key] : undefined),
  has,
  keys: (object) => entries(object).map(([key]) => key),
  values: (object) => entries(object).map(([, value]) => value),
  entries,
  merge: (left: Fields, right: unknown) => ({ ...left, ...(typeof right === "object" ? right : {}) }),
  compact: (object) => Object.fromEntries(entries(object)),
  without: (object, keys: string[]) => Object.fromEntries(entries(object).filter(([key]) => !keys.includes(key))),
  lacking: (object, keys: string[]) => {
    if (keys.some((key) => has(object, key)))
      throw new Unanswerable("A spread would overwrite a field with one that its type leaves out.");
    return object;
  },

  matches,
  instant,
  duration,
  inRange,
  lowerAscii,
  required,
};
