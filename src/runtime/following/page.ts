import type { CelCondition } from "../../model/cel.js";
import type { CustomRoles } from "../../model/custom-roles.js";
import { type FactCondition, parseCondition } from "../../model/fact-conditions.js";
import type { Fact } from "../../model/facts.js";
import { isProblem } from "../../model/problem.js";

/** A server sends format 1 unless it is asked for this one. */
export const FEED_FORMAT = 2;

/** An answer of `/v1/changes`. It has neither a snapshot nor a change when the wait ended with no news. */
export interface FeedPage {
  readonly format: number;
  /** The policy's name, and a mark of the Rego that the server gives to sidecars. */
  readonly policy?: string;
  readonly build?: string;
  /** Goes back as `after`. */
  readonly cursor: string;
  readonly revision: number;
  /** The page has every write that was acknowledged until this long after the request arrived. */
  readonly provedAfterMs?: number;
  readonly snapshot?: { readonly facts: readonly Fact[]; readonly roles: CustomRoles };
  readonly change?: { readonly remove: readonly Fact[]; readonly add: readonly Fact[]; readonly roles: CustomRoles };
  /** The long conditions that this page's facts name as `{ shared }`. */
  readonly conditions?: Readonly<Record<string, CelCondition>>;
  /** Those that no fact names any more. */
  readonly released?: readonly string[];
}

/** Stands in a fact for a long condition that is kept once. */
export function sharedAs(id: string): FactCondition {
  return { shared: id } as unknown as FactCondition;
}

export function sharedId(condition: object | undefined): string | undefined {
  return (condition as { shared?: string } | undefined)?.shared;
}

/** A page's conditions, each read once. */
export class PageConditions {
  readonly byId = new Map<string, FactCondition>();

  constructor({ conditions = {} }: FeedPage) {
    for (const [id, given] of Object.entries(conditions)) {
      const condition = parseCondition(given);
      if (!isProblem(condition)) this.byId.set(id, condition);
    }
  }

  /** A fact whose condition is missing or unreadable stays as it is, and so becomes a stray. */
  resolve(facts: readonly Fact[]): readonly Fact[] {
    if (this.byId.size === 0) return facts;
    return facts.map((fact) => {
      const condition = this.byId.get(sharedId(fact.condition) ?? "");
      return condition ? { ...fact, condition } : fact;
    });
  }
}
