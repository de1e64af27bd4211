import type { Expr } from "./model.js";

export type TermOf<Kind extends Expr["kind"]> = Extract<Expr, { kind: Kind }>;

export type Leaf = Exclude<Expr, { kind: "anyOf" | "allOf" | "except" }>;

/** What each kind of leaf comes to. */
export type LeafFold<Result> = { readonly [Kind in Leaf["kind"]]: (term: TermOf<Kind>) => Result };

/** What each kind of term comes to, given what its own terms came to. A new kind breaks every fold that lacks it. */
export type Fold<Result> = LeafFold<Result> & {
  readonly anyOf: (terms: Result[], term: TermOf<"anyOf">) => Result;
  readonly allOf: (terms: Result[], term: TermOf<"allOf">) => Result;
  readonly except: (kept: Result, removed: Result, term: TermOf<"except">) => Result;
};

/** The one walk over terms. A fold that must not work out every term gives functions as its results. */
export function foldTerm<Result>(term: Expr, fold: Fold<Result>): Result {
  switch (term.kind) {
    case "anyOf":
    case "allOf":
      return fold[term.kind](
        term.terms.map((one) => foldTerm(one, fold)),
        term as never,
      );
    case "except":
      return fold.except(foldTerm(term.kept, fold), foldTerm(term.removed, fold), term);
    default:
      return foldLeaf(term, fold);
  }
}

export function foldLeaf<Result>(leaf: Leaf, fold: LeafFold<Result>): Result {
  return fold[leaf.kind](leaf as never);
}

/** Gives each term back as it is. A fold that rewrites some kinds starts from this. */
export const REBUILD: Fold<Expr> = {
  relation: (term) => term,
  assigned: (term) => term,
  condition: (term) => term,
  through: (term) => term,
  anyOf: (terms, term) => ({ ...term, terms }),
  allOf: (terms, term) => ({ ...term, terms }),
  except: (kept, removed, term) => ({ ...term, kept, removed }),
};

/** All that the leaves give, in order, wherever they stand. */
export function gatherLeaves<Item>(term: Expr, leaves: LeafFold<Item[]>): Item[] {
  const joined = (terms: Item[][]): Item[] => terms.flat();
  return foldTerm(term, { ...leaves, anyOf: joined, allOf: joined, except: (kept, removed) => [...kept, ...removed] });
}

/** `anyOf()`, with no terms. */
export function isNobody(term: Expr): boolean {
  return term.kind === "anyOf" && term.terms.length === 0;
}
