import type { Rule } from "./functions.js";
import type { Declared, MembersOf } from "./resource.js";
import { here, type Site } from "./site.js";
import type { Slip } from "./slip.js";
import type { Statements } from "./statements.js";
import type { Forward } from "./terms.js";

export const POLICY = Symbol.for("rolesmith.policy");

export interface PolicyOptions<Types extends readonly Declared[] = readonly Declared[]> {
  readonly description?: string;
  /** Every principal and resource type. */
  readonly types?: Types;
  /** By the name that clients call them by. */
  readonly rules?: Readonly<Record<string, Rule>>;
  readonly statements?: Statements;
}

export interface PolicyDraft {
  readonly name: string;
  readonly options: PolicyOptions;
  readonly site: Site;
}

export interface Policy {
  readonly [POLICY]: PolicyDraft;
}

/** A `Slip` for each name in quotes that nothing declares. */
type SlipsIn<Types extends Declared, User = Types> =
  User extends Declared<infer Name, unknown, infer Needs> ? Unmet<Types, Name, Needs> : never;

type Unmet<Types extends Declared, User extends string, Need> =
  Need extends Forward<infer Targets, infer Name>
    ? string extends Targets
      ? never
      : [Targets] extends [Types["typeName"]]
        ? Lacking<User, Targets, Name, MembersOf<Extract<Types, { typeName: Targets }>>>
        : Slip<
            `In ${User}: the type '${Exclude<Targets, Types["typeName"]>}' is not listed under types, which has`,
            Types["typeName"]
          >
    : never;

type Lacking<User extends string, Targets extends string, Name extends string, Members> = string extends Name
  ? never
  : Name extends Members
    ? never
    : Slip<`In ${User}: ${Targets} has no role or permission '${Name}', but has`, Members>;

/**
 * Gathers the declarations. A policy file exports the result as its default. Only here can the editor check a name in
 * quotes, and it marks the policy's name for one that nothing declares.
 */
export function policy<const Types extends readonly Declared[] = []>(
  name: [SlipsIn<Types[number]>] extends [never] ? string : SlipsIn<Types[number]>,
  options: PolicyOptions<Types>,
): Policy;
export function policy(name: string, options: PolicyOptions): Policy {
  return { [POLICY]: { name, options, site: here() } };
}
