import type { Scope } from "../generate/scope.js";
import { code, type Node } from "../generate/tree.js";
import { arrayOf, BOOLEAN, type Format, formatted, INTEGER, isOptional, optional, STRING } from "../generate/types.js";
import { gives, type Table, where } from "./production.js";

/** The statements that every policy of programs declares, as `access`. */
export const STATEMENTS_SOURCE = `import { allow, deny, statements } from "rolesmith";
export const access = statements({ roles: { a: [allow("*", "*"), deny("a*", "?")], b: [allow("a", "*b")] } });`;

/** Now and then any text, which the helper may be unable to read. */
const readable = (s: Scope, format: Format): Node => s.any(s.random.chance(0.93) ? formatted(format) : STRING);

export const HELPERS: Table = {
  matches: gives(BOOLEAN, (s) => {
    const pattern = s.random.chance(0.5)
      ? s.any(STRING)
      : `"${s.random.pick(["*", "a*", "?", "*b", "a?b", "*?*", "a*a"])}"`;
    return code`matches(${pattern}, ${s.any(STRING)})`;
  }),
  instant: gives(INTEGER, (s) => code`instant(${readable(s, "Instant")})`, 0.5),
  duration: gives(INTEGER, (s) => code`duration(${readable(s, "Duration")})`, 0.5),
  inRange: gives(BOOLEAN, (s) => code`inRange(${readable(s, "IpAddress")}, ${readable(s, "IpRange")})`, 0.7),
  lowerAscii: gives(STRING, (s) => code`lowerAscii(${s.any(STRING)})`, 0.7),
  required: where(
    (type) => !isOptional(type),
    (s, type) => code`required(${s.exact(optional(type))})`,
    0.25,
  ),
  allows: gives(
    BOOLEAN,
    (s) =>
      code`access.allows({ roles: ${s.any(arrayOf(STRING))}, action: ${s.any(STRING)}, resource: ${s.any(STRING)} })`,
    0.4,
  ),
};
