import { variable } from "../generate/places.js";
import type { Scope } from "../generate/scope.js";
import { code, Fit, list, type Node } from "../generate/tree.js";
import { arrayOf, INTEGER, isNullish, type Type, UNKNOWN } from "../generate/types.js";
import { briefly, changes } from "./changes.js";
import { test } from "./guards.js";
import { inRound, itemFor } from "./loops.js";
import { pattern } from "./patterns.js";
import { type Table, where } from "./production.js";
import { someRecord } from "./records.js";
import { choiceFor, NEXT_VALUES } from "./steps.js";
import { canBeFresh, freshValue } from "./variables.js";

interface Reduction {
  readonly isFresh?: boolean;
  readonly isUnordered?: boolean;
  readonly item?: Type;
}

/** A callback of `reduce`, and the type of the items that it takes. */
function reducer(s: Scope, type: Type, { isFresh = false, isUnordered = false, ...given }: Reduction) {
  const name = s.draft.fresh();
  const outer = inRound(
    s.inClosure().with({ changing: [{ name, type, isFresh, older: s.state.functions }] }),
    [],
    isUnordered,
  );
  const item = given.item ?? itemFor(outer);
  const { places, ...target } = pattern(briefly(outer), item);
  const index = !isUnordered && s.random.chance(0.2) ? [variable(s.draft.fresh(), INTEGER, Fit.Wide)] : [];
  const inner = outer.declaring(...index, ...places);
  const head = code`(${list([`${name}: ${type.text}`, target, ...index.map(({ text }) => text)])}): ${type.text}`;
  if (isFresh || (!isUnordered && s.random.chance(0.15)))
    return { item, callback: code`${head} => { ${changes(inner, undefined, 2).made} return ${name}; }` };
  const verdict = s.random.chance(0.3) ? test(inner.with({ depth: 1 })) : undefined;
  const next = choiceFor(briefly(verdict ? inner.after(verdict) : inner), inner.state.changing[0]!, NEXT_VALUES);
  return { item, callback: verdict ? code`${head} => ${verdict} ? ${next} : ${name}` : code`${head} => ${next}` };
}

const reduce = (items: Node, type: Type, callback: Node, start: Node): Node =>
  code`${items}.reduce<${type.text}>(${callback}, ${start})`;
const isValue = (type: Type): boolean => !isNullish(type) && type !== UNKNOWN;

export const REDUCTIONS: Table = {
  reduce: where(
    isValue,
    (s, type) => {
      const { item, callback } = reducer(s, type, {});
      return reduce(s.exact(arrayOf(item)), type, callback, briefly(s).any(type));
    },
    0.7,
  ),
  reduceWithNoStart: where(
    isValue,
    (s, type) => code`${s.exact(arrayOf(type))}.reduce(${reducer(s, type, { item: type }).callback})`,
    0.25,
  ),
  reduceInPlace: where(
    canBeFresh,
    (s, type) => {
      const { item, callback } = reducer(s, type, { isFresh: true });
      return reduce(s.exact(arrayOf(item)), type, callback, freshValue(s, type));
    },
    0.5,
  ),
  reduceValues: where(
    ({ kind }) => kind === "number",
    (s, type) => {
      const table = someRecord(s);
      const { callback } = reducer(s, type, { item: table.item, isUnordered: true });
      return reduce(code`Object.values(${s.exact(table)})`, type, callback, briefly(s).any(type));
    },
    0.3,
  ),
};
