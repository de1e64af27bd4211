/** What JSON and YAML both refuse, in the same words. */
import { LIMITS } from "../model/limits.js";
import { quote } from "../model/suggest.js";
import type { Fault, Range, Source } from "./source.js";

/** Room for the deepest permitted value inside any file's own structure, and far short of the stack's end. */
export const MAX_NESTING = 4 * LIMITS.jsonDepth;

export function tooDeep(at: Range): Fault {
  return { ...at, code: "too-deep", message: `Nested deeper than ${MAX_NESTING} levels.`, hint: "Flatten the data." };
}

export function duplicateKey(source: Source, key: string, at: Range, first: Range): Fault {
  const message = `The key ${quote(key)} is already set on line ${source.span(first).line}.`;
  return { ...at, code: "duplicate-key", message, hint: "Keep one of the two." };
}

export function inexactNumber(spelling: string, at: Range): Fault {
  const message = `The number ${quote(spelling).slice(1, -1)} cannot be kept exactly.`;
  const hint = `Put it in quotes to keep it as text. Whole numbers are exact up to ${Number.MAX_SAFE_INTEGER}.`;
  return { ...at, code: "inexact-number", message, hint };
}

/** A fraction such as 0.1 means its nearest double, as everywhere. What is refused is a different whole number. */
export function isKeptExactly(spelling: string, value: number): boolean {
  if (!Number.isFinite(value)) return false;
  if (value === 0) return significantDigits(spelling) === "";
  if (Math.abs(value) <= Number.MAX_SAFE_INTEGER) return true;
  // 1e30 is written back as it was read, and nobody takes it for an id.
  return /^[-+\d.]+e/i.test(spelling) && significantDigits(spelling) === significantDigits(String(value));
}

function significantDigits(spelling: string): string {
  const [mantissa = ""] = spelling.split(/e/i);
  return /[1-9](?:\d*[1-9])?/.exec(mantissa.replace(".", ""))?.[0] ?? "";
}
