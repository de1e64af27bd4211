export { combine, each, keys } from "./dsl/families.js";
export { holders } from "./dsl/holders.js";
export { type Policy, policy } from "./dsl/policy.js";
export { principal, type Resource, resource } from "./dsl/resource.js";
export { allOf, anyOf, except, type Term } from "./dsl/terms.js";
