import type { Rule } from "./functions.js";
import type { Declared, MembersOf } from "./resource.js";
import { here, type Site } from "./site.js";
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

type NeedsOf<Type> = Type extends Declared<string, unknown, infer Needs> ? Needs : never;

type Unmet<Types extends Declared, Need> =
  Need extends Forward<infer Targets, infer Name>
    ? [Targets] extends [Types["typeName"]]
      ? string extends Name | Targets
        ? never
        : Name extends MembersOf<Extract<Types, { typeName: Targets }>>
          ? never
          : `${Targets} has no role or permission '${Name}'`
      : `The type '${Exclude<Targets, Types["typeName"]>}' is not listed under types`
    : never;

/** Turns each forward name that nothing declares into a type error that reads as a sentence. */
type Verified<Types extends Declared> = [Unmet<Types, NeedsOf<Types>>] extends [never]
  ? unknown
  : { readonly error: Unmet<Types, NeedsOf<Types>> };

/** Gathers the declarations. A policy file exports the result as its default. */
export function policy<const Types extends readonly Declared[] = []>(
  name: string,
  options: PolicyOptions<Types> & NoInfer<Verified<Types[number]>>,
): Policy {
  return { [POLICY]: { name, options, site: here() } };
}
