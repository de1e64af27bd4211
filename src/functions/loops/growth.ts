/** Recognises the steps by which code builds a value up. */

import type { ts } from "ts-morph";
import { type Code, freeVariables } from "../../model/code.js";
import { isSame } from "../likeness.js";
import { negated } from "../numbers.js";
import { builtin, choose, list, literal, type Scope, UNDEFINED } from "../scope.js";
import { type Fold, FOLDS, type Growth, knownGrowth, withStart } from "./folds.js";

/** For these the order of the two sides makes no difference. */
const OPERATORS: Readonly<Record<string, Fold>> = {
  add: FOLDS.sum,
  addNumbers: FOLDS.sum,
  max: FOLDS.largest,
  min: FOLDS.smallest,
  bitOr: FOLDS.orBits,
  bitAnd: FOLDS.andBits,
  bitXor: FOLDS.xorBits,
};

export interface Building {
  readonly scope: Scope;
  readonly loop: ts.Node;
  /** Whether code depends on the value so far. */
  isBuilt(code: Code): boolean;
  /** Whether a variable is the same in every round. */
  isSteady(name: string): boolean;
}

export function growthOf(code: Code, building: Building): Growth | undefined {
  const known = knownGrowth(code);
  if (known) return (known.fold.captures ?? []).every(building.isSteady) ? known : undefined;
  if (code.kind === "and" || code.kind === "or")
    return { fold: FOLDS[code.kind], start: code.left, parts: list(code.right) };
  if (code.kind === "if") return addedIfNew(code) ?? best(code, building);
  if (code.kind !== "builtin" || code.args.length < 2) return undefined;
  const [start, ...others] = code.args as [Code, Code, ...Code[]];
  const [part] = others;
  const fold = Object.hasOwn(OPERATORS, code.name) ? OPERATORS[code.name] : undefined;
  if (fold)
    return building.isBuilt(part) ? { fold, start: part, parts: list(start) } : { fold, start, parts: list(part) };
  switch (code.name) {
    case "subtract":
    case "subtractNumbers":
      return { fold: FOLDS.sum, start, parts: list(negated(part)) };
    case "concatText":
      return { fold: FOLDS.text, start, parts: list(...others) };
    case "concat":
      return { fold: FOLDS.items, start, parts: part };
    case "merge": {
      // A literal that starts with a spread is laid over an empty object.
      const empty: Code = { kind: "object", keys: [], args: [] };
      if (isSame(start, empty)) return { fold: FOLDS.fields, start: part, parts: list() };
      return { fold: FOLDS.fields, start, parts: builtin("entries", builtin("merge", empty, part)) };
    }
  }
  return undefined;
}

type Choice = Code & { readonly kind: "if" };

function withoutNot({ test, then, otherwise }: Choice): [test: Code, then: Code, otherwise: Code] {
  return test.kind === "not" ? [test.test, otherwise, then] : [test, then, otherwise];
}

/** `if (!all.includes(item)) all.push(item)` */
function addedIfNew(code: Choice): Growth | undefined {
  const [test, kept, longer] = withoutNot(code);
  if (test.kind !== "builtin" || test.name !== "includes") return undefined;
  const [start, item] = test.args as [Code, Code];
  const isIt = [start, builtin("copy", start)].some((old) => isSame(longer, builtin("concat", old, list(item))));
  return isIt && isSame(kept, start) ? { fold: FOLDS.newItems, start, parts: list(item) } : undefined;
}

/** `rank(item) > rank(best) ? item : best`, in any direction, and perhaps after `!best ||`. */
function best(code: Choice, { scope, loop, isBuilt, isSteady }: Building): Growth | undefined {
  const [isUnset, comparison] = code.test.kind === "or" ? [code.test.left, code.test.right] : [undefined, code.test];
  const [test, then, otherwise] = withoutNot({ ...code, test: comparison });
  if (test.kind !== "builtin" || (test.name !== "less" && test.name !== "lessOrEqual")) return undefined;
  const takesIfTrue = isBuilt(otherwise);
  const [start, candidate] = takesIfTrue ? [otherwise, then] : [then, otherwise];
  const isOnLeft = isBuilt(test.args[0]!);
  const [key, candidateKey] = (isOnLeft ? test.args : test.args.toReversed()) as [Code, Code];
  if (start.kind !== "variable" || !isSame(key, candidateKey, new Map([[start.name, candidate]]))) return undefined;
  const captures = freeVariables(key).filter((name) => name !== start.name);
  if (!captures.every(isSteady)) return undefined;
  if (isUnset && (candidate !== code.then || freeVariables(isUnset).join() !== start.name)) return undefined;
  const wantsLargest = isOnLeft === takesIfTrue;
  const parts = list(candidate);
  if (!isUnset && isSame(key, start)) return { fold: wantsLargest ? FOLDS.largest : FOLDS.smallest, start, parts };

  const keyOf = scope.hoist(loop, "Key", [start.name], key);
  const unset = isUnset && scope.hoist(loop, "Unset", [start.name], isUnset);
  const keepsFirst = (test.name === "less") === takesIfTrue;
  const contenders = (first: Code, others: Code): Code => {
    if (!unset) return withStart(first, others);
    // A candidate that counts as unset would lose to any later one, whatever their keys.
    const set = scope.each("map", others, (item) => choose(loop, unset(item), builtin("required", UNDEFINED), item));
    return builtin("concat", choose(loop, unset(first), list(), list(first)), set);
  };
  // A sort keeps equal items in their order, and the one that is wanted must end up outermost.
  const winner = (all: Code): Code =>
    scope.bind(keepsFirst === wantsLargest ? builtin("reverse", all) : all, "candidates", (items) =>
      builtin(
        "at",
        builtin(
          "sortBy",
          items,
          scope.each("map", items, (item) => keyOf(item)),
        ),
        literal(wantsLargest ? -1 : 0),
      ),
    );
  const combine: Fold["combine"] = (_, first, given) =>
    scope.bind(given, "others", (others) =>
      choose(loop, builtin("length", others), winner(contenders(first, others)), first),
    );
  return { fold: { combine, captures }, start, parts };
}
