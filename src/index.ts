export { combine, each, keys } from "./dsl/families.js";
export { duration, inRange, instant, lowerAscii, matches, required } from "./dsl/formats.js";
export type { Duration, Instant, Integer, IpAddress, IpRange } from "./dsl/formats.js";
export { type Condition, type Params, provided, type Request, type Rule, rule, when } from "./dsl/functions.js";
export { holders } from "./dsl/holders.js";
export { type Policy, policy } from "./dsl/policy.js";
export { principal, type Resource, resource } from "./dsl/resource.js";
export { allow, deny, type Statement, type StatementRequest, type Statements, statements } from "./dsl/statements.js";
export { allOf, anyOf, except, type Term } from "./dsl/terms.js";
