/** The Model: a whole policy as plain JSON, and the only thing that passes from the front end to the back. */

import type { ConditionDef, ConstantDef, FunctionDef, RuleDef } from "./code.js";
import type { NamedSchema } from "./schema.js";
import type { StatementsDef } from "./statements.js";
import { foldTerm, type Leaf } from "./terms.js";

export const MODEL_FORMAT = 1;

export type Json = null | boolean | number | string | readonly Json[] | JsonObject;
export type JsonObject = { readonly [key: string]: Json };

/** A place in a source file. Lines and columns start at 1; in a Model, `file` is relative to the policy folder. */
export interface Span {
  readonly file: string;
  readonly line: number;
  readonly column: number;
  readonly length: number;
}

export interface Located {
  readonly at?: Span;
}

export interface Named extends Located {
  readonly name: string;
  readonly description?: string;
}

export interface Model extends Named {
  readonly format: typeof MODEL_FORMAT;
  readonly types: readonly TypeDef[];
  readonly conditions?: readonly ConditionDef[];
  readonly rules?: readonly RuleDef[];
  readonly statements?: StatementsDef;
  /** What the conditions and rules are made of. */
  readonly functions?: readonly FunctionDef[];
  readonly constants?: readonly ConstantDef[];
  readonly schemas?: readonly NamedSchema[];
}

/** A kind of principal or resource. A principal is a type with no relations. */
export interface TypeDef extends Named {
  readonly relations: readonly Relation[];
  /** Patterns for the names of roles that are made at run time. */
  readonly customRoles?: readonly string[];
  readonly iam?: IamDef;
}

/** How the IAM service serves a type. */
export interface IamDef extends Located {
  /** `projects` makes `projects/p1` the name of `project:p1`. */
  readonly collection: string;
  /** The permission that reading a resource's IAM policy needs. */
  readonly get: string;
  /** The permission that setting it needs. Without one, it cannot be set. */
  readonly set?: string;
  /** CEL's `resource.type`, whose part before the slash is `resource.service`. */
  readonly kind?: string;
}

export type Relation = Link | Role | Permission;

/** Points a resource at others, such as its parent folder. */
export interface Link extends Named {
  readonly kind: "link";
  readonly holders: readonly Holder[];
  /** The linked things also hold the link as a role, so it can be checked and used as a term. */
  readonly asRole?: true;
}

/** Held through facts, or through a role that includes it. */
export interface Role extends Named {
  readonly kind: "role";
  readonly holders: readonly Holder[];
  readonly includes: readonly Named[];
  /** Replaces the plain meaning of the role, which the `assigned` term still stands for. */
  readonly expr?: Expr;
  /** Stands for every custom role that lists this catalogue key. No fact or request names it. */
  readonly customKey?: string;
}

export function customRoleWith(key: string): string {
  return `a custom role with ${key}`;
}

export function isStandIn(relation: Relation): boolean {
  return relation.kind === "role" && relation.customKey !== undefined;
}

export interface Permission extends Named {
  readonly kind: "permission";
  readonly expr: Expr;
}

/** Who a fact may name as its subject: `user`, `group#member` or `user:*`. */
export interface Holder extends Located {
  readonly type: string;
  readonly relation?: string;
  readonly everyone?: true;
  /** The condition that such a fact must carry. */
  readonly condition?: string;
}

export type Expr = Located &
  (
    | { readonly kind: "relation"; readonly name: string }
    | { readonly kind: "assigned"; readonly name: string }
    | { readonly kind: "condition"; readonly name: string }
    | { readonly kind: "through"; readonly link: string; readonly name: string }
    | { readonly kind: "anyOf"; readonly terms: readonly Expr[] }
    | { readonly kind: "allOf"; readonly terms: readonly Expr[] }
    | { readonly kind: "except"; readonly kept: Expr; readonly removed: Expr }
  );

/** The Rego package that a policy answers under. */
export function packageName(policyName: string): string {
  return policyName.replaceAll("-", "_");
}

export function holderText({ type, relation, everyone, condition }: Holder): string {
  const who = everyone ? `${type}:*` : relation === undefined ? type : `${type}#${relation}`;
  return condition === undefined ? who : `${who} [${condition}]`;
}

/** None for a permission, or for a relation that is not there. */
export function holdersOf(relation: Relation | undefined): readonly Holder[] {
  return relation && relation.kind !== "permission" ? relation.holders : [];
}

/** Whether a request may name this relation as its permission. */
export function isCheckable(relation: Relation): boolean {
  return relation.kind === "link" ? relation.asRole === true : !isStandIn(relation);
}

export type { Leaf };

/** Every leaf of an expression, and whether it stands anywhere on the removed side of an `except`. */
export function leavesOf(expr: Expr, removed = false): { leaf: Leaf; removed: boolean }[] {
  const leaves: { leaf: Leaf; removed: boolean }[] = [];
  // Leaves are found in order, so a term's own are the last so many.
  const add = (leaf: Leaf): number => (leaves.push({ leaf, removed }), 1);
  const sum = (counts: number[]): number => counts.reduce((total, count) => total + count, 0);
  foldTerm(expr, {
    relation: add,
    assigned: add,
    condition: add,
    through: add,
    anyOf: sum,
    allOf: sum,
    except(kept, gone) {
      for (const one of leaves.slice(leaves.length - gone)) one.removed = true;
      return kept + gone;
    },
  });
  return leaves;
}

/** What it takes to hold a relation. */
export function definitionOf(relation: Relation): Expr {
  return (relation.kind !== "link" && relation.expr) || { kind: "assigned", name: relation.name, at: relation.at };
}
