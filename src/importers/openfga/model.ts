import type { Holder, Span } from "../../model/model.js";
import type { CelType } from "../cel/value.js";

/** An OpenFGA relation's definition. `direct` is its list in square brackets. */
export type Rewrite =
  | { readonly kind: "direct" }
  | { readonly kind: "computed"; readonly name: string }
  | { readonly kind: "through"; readonly link: string; readonly name: string }
  | { readonly kind: "anyOf" | "allOf" | "except"; readonly terms: readonly Rewrite[] };

/** Where a declaration stands in the source, and the comment above it. */
export interface Origin {
  readonly at?: Span;
  readonly comment?: readonly string[];
}

export interface FgaRelation extends Origin {
  readonly name: string;
  readonly holders: readonly Holder[];
  readonly rewrite: Rewrite;
}

export interface FgaType extends Origin {
  readonly name: string;
  readonly relations: readonly FgaRelation[];
}

export interface FgaCondition extends Origin {
  readonly name: string;
  readonly expression: string;
  readonly parameters: ReadonlyMap<string, CelType>;
}

export interface FgaModel {
  readonly types: readonly FgaType[];
  readonly conditions: readonly FgaCondition[];
}

export function leavesOf(rewrite: Rewrite): Rewrite[] {
  return "terms" in rewrite ? rewrite.terms.flatMap(leavesOf) : [rewrite];
}
