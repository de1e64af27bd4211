import { quote } from "../suggest.js";
import { addressBits, rangeBits } from "./addresses.js";
import { parseDuration, parseInstant } from "./time.js";

/** Thrown where JavaScript would throw, or where Rego could not give its answer. A condition is then unknown. */
export class Unanswerable extends Error {
  override readonly name: string = "Unanswerable";
}

/** A value was not what its static type claimed, as when a cast was wrong or an undeclared key was read. */
export class Mistyped extends Unanswerable {
  override readonly name = "Mistyped";
}

function parsed<Value>(value: Value | undefined, text: string, what: string): Value {
  if (value === undefined) throw new Unanswerable(`${quote(text)} is not ${what}.`);
  return value;
}

export function instant(text: string): number {
  return parsed(parseInstant(text), text, "an RFC 3339 instant");
}

export function duration(text: string): number {
  return parsed(parseDuration(text), text, "a duration");
}

export function inRange(address: string, range: string): boolean {
  return parsed(addressBits(address), address, "an IP address").startsWith(
    parsed(rangeBits(range), range, "an IP range"),
  );
}

export function lowerAscii(text: string): string {
  return text.replace(/[A-Z]+/g, (letters) => letters.toLowerCase());
}

export function required<Value>(value: Value | undefined): Value {
  if (value === undefined) throw new Unanswerable("A required value is missing.");
  return value;
}
