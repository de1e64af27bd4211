/** Rego has no general fold. These are the ways of building a value up that it can do at once, from a list of parts. */

import type { Builtin } from "../../builtins/index.js";
import type { Code } from "../../model/code.js";
import { builtin, isAtom, list, literal, negate, type Scope } from "../scope.js";

export interface Fold {
  /** What `start` becomes once it has taken each of the parts in turn. */
  readonly combine: (scope: Scope, start: Code, parts: Code) => Code;
  /** The variables that combining reads. */
  readonly captures?: readonly string[];
}

const byBuiltin = (name: Builtin): Fold => ({ combine: (_, start, parts) => builtin(name, start, parts) });

export const withStart = (start: Code, parts: Code): Code => builtin("concat", list(start), parts);

/** The first that settles it, or else the last, which is where -1 points. */
function firstThat(settles: (value: Code) => Code): Fold {
  return {
    combine: (scope, start, parts) =>
      scope.bind(withStart(start, parts), "values", (all) => builtin("at", all, scope.each("findIndex", all, settles))),
  };
}

export const FOLDS = {
  last: { combine: (_, start, parts) => builtin("at", withStart(start, parts), literal(-1)) },
  sum: byBuiltin("sum"),
  largest: byBuiltin("largest"),
  smallest: byBuiltin("smallest"),
  orBits: byBuiltin("orBits"),
  andBits: byBuiltin("andBits"),
  xorBits: byBuiltin("xorBits"),
  or: firstThat((value) => value),
  and: firstThat(negate),
  present: firstThat((value) => negate(builtin("nullish", value))),
  text: { combine: (_, start, parts) => builtin("concatText", start, builtin("join", parts, literal(""))) },
  items: byBuiltin("concat"),
  newItems: {
    combine: (scope, start, parts) =>
      scope.bind(start, "start", (old) =>
        builtin(
          "concat",
          old,
          scope.each("filter", builtin("unique", parts), (item) => negate(builtin("includes", old, item))),
        ),
      ),
  },
  members: byBuiltin("addAll"),
  entries: { combine: (_, start, parts) => builtin("setAll", start, builtin("mapOf", parts)) },
  fields: { combine: (_, start, parts) => builtin("merge", start, builtin("fromEntries", parts)) },
} satisfies Record<string, Fold>;

export interface Growth {
  readonly fold: Fold;
  readonly start: Code;
  readonly parts: Code;
}

const growths = new WeakMap<Code, Growth>();

/** So that a loop around this code can take it apart again. */
export function noted(code: Code, growth: Growth): Code {
  if (!isAtom(code)) growths.set(code, growth);
  return code;
}

export function grown(scope: Scope, fold: Fold, start: Code, parts: Code): Code {
  return noted(fold.combine(scope, start, parts), { fold, start, parts });
}

export function knownGrowth(code: Code): Growth | undefined {
  return growths.get(code);
}
