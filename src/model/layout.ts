/**
 * The fact index, which the runtime writes and the Rego reads. It does not depend on the Model's inheritance or
 * permissions, so a policy and its facts can each change alone. docs/formats.md describes it.
 */

export const INDEX_FORMAT = 1;

/** Each is keyed by resource, then by holder. */
export const FORWARD_TABLES = ["roles", "usersets", "links"] as const;
export type ForwardTable = (typeof FORWARD_TABLES)[number];

/** A label puts a name between brackets, and `#` starts a userset's relation or a condition. */
export const RELATION_NAME = /^[^[\]#\p{Cc}\p{Surrogate}]{1,200}$/u;

export const TYPE_NAME = /^[\p{L}_][\p{L}\p{N}_./-]{0,199}$/u;

/** A name that no condition has. In a label it marks a stray, which so matches no label of any build. */
export const UNKNOWN = "?";

/** Marks a relation so that one `contains` finds it in a list of them. */
export function label(relation: string, condition?: string): string {
  return condition === undefined ? `[${relation}]` : `[${relation}#${condition}]`;
}

/** Custom roles are kept at `custom_roles["role:<name>"].definition`. */
export const CUSTOM_ROLES = { table: "custom_roles", prefix: "role:", column: "definition" } as const;

/** A long CEL condition may be kept once, at `conditions["cel:<hash>"].definition`. Grants then say `{ shared }`. */
export const SHARED_CONDITIONS = { table: "conditions", column: "definition" } as const;

export function relationOfLabel(text: string): string {
  return text.slice(1, -1).split("#")[0]!;
}

/** WASM keeps the index at `data._f`. It hashes each key of the path on every lookup, so a short path is quicker. */
export const WASM_INDEX_KEY = "_f";

/**
 * Where the runtime puts tables at the top of `data`, since a check is mostly lookups. The policy's own are always there,
 * and those of facts are for a check that brings none. No policy's name starts with `_`.
 */
export const SHORTCUTS = { types: "_t", catalogues: "_c", roles: "_r", usersets: "_u", links: "_l" } as const;
