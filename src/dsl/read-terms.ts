import type { Expr, Span } from "../model/model.js";
import type { Reader } from "./reader.js";
import { draftOf } from "./terms.js";

/** `named` holds the terms that are permissions in their own right; a use of one becomes a reference to it. */
export function readTerm(reader: Reader, term: unknown, named: ReadonlyMap<unknown, string>, near?: Span): Expr {
  const draft = draftOf(term);
  if (!draft) {
    const hint = "Combine roles with anyOf, allOf and except, not with &&, || or !.";
    reader.expected("a role, a permission or a combination of them", term, near, hint);
    return { kind: "anyOf", terms: [] };
  }
  switch (draft.kind) {
    case "relation":
    case "assigned":
      return { kind: draft.kind, name: draft.name, at: reader.locate(draft.site, draft.name).at };
    case "condition":
      return { kind: "condition", name: reader.functions.condition(draft), at: near };
    case "through":
      return { kind: "through", link: draft.link, name: draft.name, at: reader.locate(draft.site, draft.name).at };
    case "anyOf":
    case "allOf":
    case "except": {
      const { at } = reader.locate(draft.site);
      const terms = draft.terms.map((inner): Expr => {
        const name = named.get(inner);
        return name === undefined ? readTerm(reader, inner, named, at) : { kind: "relation", name, at };
      });
      if (draft.kind !== "except") return { kind: draft.kind, terms, at };
      const [kept, ...removed] = terms;
      if (removed.length === 0) reader.fail("empty", at, "except needs a term to keep and a term to remove.");
      return {
        kind: "except",
        kept: kept ?? { kind: "anyOf", terms: [] },
        removed: removed.length === 1 ? removed[0]! : { kind: "anyOf", terms: removed, at },
        at,
      };
    }
  }
}
