/** What `follow` needs of an authorizer beyond its methods. Registered, so that two copies of the package agree. */

/** On an authorizer from `load`. */
export const LEASE: unique symbol = Symbol.for("rolesmith.lease");

/** On an authorizer from `connect`. */
export const SIDECAR: unique symbol = Symbol.for("rolesmith.sidecar");

/** On an authorizer in this process: the name of its policy. */
export const POLICY_NAME = Symbol.for("rolesmith.policyName");
