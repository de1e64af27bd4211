import * as helpers from "../model/helpers/helpers.js";
import { matches as matchesPattern } from "../model/helpers/wildcards.js";

/** An optional mark: plain values are assignable, and the compiler still sees it in an input's type. */
export type Marked<Format extends string> = { readonly __format?: Format };

/** A whole number within ±(2^53 − 1). An input of this type is checked to be one. */
export type Integer = number & Marked<"integer">;
/** RFC 3339 text, such as `2030-01-31T09:00:00Z`. */
export type Instant = string & Marked<"instant">;
/** Text such as `90s` or `1h30m`. The units are `ms`, `s`, `m`, `h` and `d`. */
export type Duration = string & Marked<"duration">;
/** An IPv4 or IPv6 address. */
export type IpAddress = string & Marked<"address">;
/** A range such as `10.0.0.0/8`, or one address. */
export type IpRange = string & Marked<"range">;

/** Milliseconds since 1970. */
export const instant: (text: string) => Integer = helpers.instant;
/** Milliseconds. */
export const duration: (text: string) => Integer = helpers.duration;
/** Is the address in the range? `::ffff:10.1.2.3` counts as `10.1.2.3`. */
export const inRange: (address: string, range: string) => boolean = helpers.inRange;
/** Does the whole text match? `*` is any run of characters, and `?` is one. */
export const matches: (pattern: string, text: string) => boolean = matchesPattern;
/** Lowers A to Z, and leaves every other character. */
export const lowerAscii: (text: string) => string = helpers.lowerAscii;
/** The value. If it is undefined there is no answer, so a condition is unknown rather than false. */
export const required: <Value>(value: Value | undefined) => Value = helpers.required;
