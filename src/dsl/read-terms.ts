import type { Expr, Span } from "../model/model.js";
import type { Reader } from "./reader.js";
import { draftOf } from "./terms.js";

/** What the type that holds a term declares. */
export interface Declarations {
  /** The terms that are permissions in their own right. A use of one becomes a reference to it. */
  readonly named: ReadonlyMap<unknown, string>;
  readonly links: ReadonlySet<string>;
}

export function readTerm(reader: Reader, term: unknown, declared: Declarations, near?: Span): Expr {
  const draft = draftOf(term);
  if (!draft) {
    const hint =
      typeof term === "string"
        ? "Take it from the callback's parameter, as in doc.viewer."
        : "Combine roles with anyOf, allOf and except, not with &&, || or !.";
    reader.expected("a role, a permission or a combination of them", term, near, hint);
    return { kind: "anyOf", terms: [] };
  }
  switch (draft.kind) {
    case "relation":
    case "assigned":
      return { kind: draft.kind, name: draft.name, at: reader.locate(draft.site, draft.name).at };
    case "condition":
      return { kind: "condition", name: reader.functions.condition(draft), at: near };
    case "through": {
      const { link, name } = draft;
      // A term has one place, which is where its error will be.
      const { at } = declared.links.has(link) ? reader.locate(draft.site, name) : reader.locate(draft.linkSite, link);
      return { kind: "through", link, name, at };
    }
    case "anyOf":
    case "allOf":
    case "except": {
      const { at } = reader.locate(draft.site);
      const terms = draft.terms.map((inner): Expr => {
        const name = declared.named.get(inner);
        return name === undefined ? readTerm(reader, inner, declared, at) : { kind: "relation", name, at };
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
