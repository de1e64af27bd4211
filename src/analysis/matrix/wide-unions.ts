import { append } from "../../model/catalog.js";
import type { Expr } from "../../model/model.js";
import { foldTerm, REBUILD } from "../../model/terms.js";

const LEAST_WIDE = 8;

/** The relations of a union of many. One role bears on few of them, and the rest stand in a few ways. */
export interface Wide {
  readonly names: ReadonlySet<string>;
  readonly byStanding: readonly (readonly string[])[];
}

/** A definition with one made-up relation in place of each wide union, so that it is not read whole for every role. */
export interface Slimmed {
  readonly expr: Expr;
  readonly wide: ReadonlyMap<string, Wide>;
}

export function slimmed(definition: Expr, standingOf: (name: string) => number): Slimmed {
  const wide = new Map<string, Wide>();
  const expr = foldTerm<Expr>(definition, {
    ...REBUILD,
    anyOf(terms, term) {
      const names = new Set(terms.flatMap((one) => (one.kind === "relation" ? one.name : [])));
      if (names.size < LEAST_WIDE) return { ...term, terms };
      const alike = new Map<number, string[]>();
      for (const name of names) append(alike, standingOf(name), name);
      // No relation's name has a bracket.
      const name = `[${wide.size}]`;
      wide.set(name, { names, byStanding: [...alike.values()] });
      return { ...term, terms: [{ kind: "relation", name }, ...terms.filter(({ kind }) => kind !== "relation")] };
    },
  });
  return { expr, wide };
}
