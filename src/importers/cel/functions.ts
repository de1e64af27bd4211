import { addressBits, rangeBits } from "../../model/helpers/addresses.js";
import { parseDuration, parseInstant } from "../../model/helpers/time.js";
import { literal } from "../typescript.js";
import { wholeDouble } from "./arithmetic.js";
import { mismatch, sizeOf } from "./compare.js";
import { celDuration, isFinerThanMilliseconds } from "./durations.js";
import { CelError } from "../../cel/parse.js";
import { regexLiteral } from "./regex.js";
import { expectKind } from "./types.js";
import { BINDS, helperCall, isNumber, operand, type Scope, type Value, valueOf } from "./value.js";

const SEARCHES = new Map([
  ["startsWith", "startsWith"],
  ["endsWith", "endsWith"],
  ["contains", "includes"],
]);

/** Each part of a time: its size in milliseconds, and how many of it make the next. */
const TIME_PARTS = new Map<string, readonly [size: number, count: number]>([
  ["getMilliseconds", [1, 1000]],
  ["getSeconds", [1000, 60]],
  ["getMinutes", [60_000, 60]],
  ["getHours", [3_600_000, 24]],
  ["getDayOfWeek", [86_400_000, 7]],
]);
/** 1 January 1970 was four days after a Sunday. */
const SINCE_SUNDAY = 4 * 86_400_000;

/** A function or method. A method's receiver is the first of `args`. */
export function functionCall(scope: Scope, name: string, args: readonly Value[]): Value {
  const [first, second] = args;
  const text = (value: Value): Value => expectKind(scope, value, "string");
  if (first && TIME_PARTS.has(name) && args.length <= 2) return timePart(scope, name, first, second);
  if (first && !second) return name === "size" ? sizeOf(scope, first) : conversion(scope, name, first);
  if (first && second && args.length === 2) {
    const method = SEARCHES.get(name);
    if (method) return valueOf("bool", `${operand(text(first))}.${method}(${text(second).code})`, BINDS.atom, ...args);
    if (name === "matches") {
      if (typeof second.constant !== "string") throw new CelError("the pattern of matches() is not a constant");
      return valueOf("bool", `${regexLiteral(second.constant)}.test(${text(first).code})`, BINDS.atom, first);
    }
    if (name === "in_cidr" && first.type.kind === "ipaddress") {
      const isRange = (range: string): boolean => range.includes("/") && rangeBits(range) !== undefined;
      const range = checked(second, isRange, "a CIDR range") ?? helperCall(scope, "string", "cidr", text(second));
      return helperCall(scope, "bool", "inRange", first, range);
    }
  }
  throw mismatch(`${name}()`, ...args);
}

/** The value, if it is constant text. That text must be valid. */
function checked(value: Value, isValid: (text: string) => boolean, what: string): Value | undefined {
  if (typeof value.constant !== "string") return undefined;
  if (isValid(value.constant)) return value;
  throw new CelError(`${value.code} is not ${what}`);
}

function conversion(scope: Scope, name: string, value: Value): Value {
  const from = value.type.kind;
  if (from === name) return value;
  if (name === "timestamp" && from === "string") {
    const isExact = (text: string): boolean => parseInstant(text) !== undefined && !isFinerThanMilliseconds(text);
    checked(value, isExact, "an RFC 3339 time in whole milliseconds");
    return helperCall(scope, name, "instant", value);
  }
  if (name === "timestamp" && from === "int") return valueOf(name, `${operand(value)} * 1000`, BINDS.product, value);
  if (name === "duration" && from === "string") {
    checked(value, (text) => Number.isInteger(celDuration(text)), "a duration in whole milliseconds");
    const spelt = typeof value.constant === "string" ? valueOf(from, literal(spellDuration(value.constant))) : value;
    return helperCall(scope, name, "duration", spelt);
  }
  if (name === "ipaddress" && from === "string") {
    const fixed = checked(value, (text) => addressBits(text) !== undefined, "an IP address");
    return fixed ? valueOf(name, fixed.code) : helperCall(scope, name, "address", value);
  }
  if (name === "double" && isNumber(value.type)) return { ...value, type: { kind: name } };
  if ((name === "int" || name === "uint") && isNumber(value.type)) {
    const whole = from === "double" ? wholeDouble(scope, value) : value;
    return name === "uint" ? helperCall(scope, name, "unsigned", whole) : { ...whole, type: { kind: name } };
  }
  if (name === "int" && from === "timestamp")
    return valueOf(name, `Math.floor(${operand(value)} / 1000)`, BINDS.atom, value);
  if (name === "string" && ["int", "uint", "bool"].includes(from))
    return valueOf(name, `String(${value.code})`, BINDS.atom, value);
  throw mismatch(`${name}()`, value);
}

/** A CEL duration of whole milliseconds, as `duration()` reads it. */
export function spellDuration(text: string): string {
  const milliseconds = celDuration(text);
  return parseDuration(text) === milliseconds ? text : `${milliseconds}ms`;
}

function timePart(scope: Scope, name: string, time: Value, zone: Value | undefined): Value {
  const [size, count] = TIME_PARTS.get(name)!;
  if (time.type.kind === "duration" && !zone && name !== "getDayOfWeek") {
    return valueOf("int", `Math.trunc(${operand(time)} / ${size})`, BINDS.atom, time);
  }
  if (time.type.kind !== "timestamp") throw mismatch(`${name}()`, time);
  const shift = zoneOffset(zone) + (name === "getDayOfWeek" ? SINCE_SUNDAY : 0);
  const local =
    shift === 0 ? operand(time) : `(${operand(time, BINDS.sum)} ${shift < 0 ? "-" : "+"} ${Math.abs(shift)})`;
  const units = valueOf("int", `Math.floor(${local} / ${size})`, BINDS.atom, time);
  return helperCall(scope, "int", "modulo", units, valueOf("int", String(count)));
}

function zoneOffset(zone: Value | undefined): number {
  if (!zone || zone.constant === "UTC") return 0;
  const [, sign, hours, minutes] = /^([-+]?)(\d\d):(\d\d)$/.exec(String(zone.constant)) ?? [];
  if (sign === undefined) throw new CelError('a time zone must be "UTC" or a constant offset, such as "+02:00"');
  return (sign === "-" ? -1 : 1) * (Number(hours) * 60 + Number(minutes)) * 60_000;
}
