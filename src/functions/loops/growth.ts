/** Recognises the steps by which code builds a value up. */

import type { ts } from "ts-morph";
import { type Code, freeVariables } from "../../model/code.js";
import { isSame } from "../likeness.js";
import { negated } from "../numbers.js";
import { builtin, list, literal, type Scope, variable } from "../scope.js";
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
  if (known) return known;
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

/** `rank(item) > rank(best) ? item : best`, in any direction. */
function best(code: Choice, { scope, loop, isBuilt, isSteady }: Building): Growth | undefined {
  const [test, then, otherwise] = withoutNot(code);
  if (test.kind !== "builtin" || (test.name !== "less" && test.name !== "lessOrEqual")) return undefined;
  const takesIfTrue = isBuilt(otherwise);
  const [start, candidate] = takesIfTrue ? [otherwise, then] : [then, otherwise];
  const isOnLeft = isBuilt(test.args[0]!);
  const [key, candidateKey] = (isOnLeft ? test.args : test.args.toReversed()) as [Code, Code];
  if (start.kind !== "variable" || !isSame(key, candidateKey, new Map([[start.name, candidate]]))) return undefined;
  if (!freeVariables(key).every((name) => name === start.name || isSteady(name))) return undefined;
  const wantsLargest = isOnLeft === takesIfTrue;
  const parts = list(candidate);
  if (isSame(key, variable(start.name))) return { fold: wantsLargest ? FOLDS.largest : FOLDS.smallest, start, parts };

  const keyOf = scope.hoist(loop, "Key", [start.name], key);
  const keepsFirst = (test.name === "less") === takesIfTrue;
  const combine: Fold["combine"] = (_, first, others) => {
    // A sort keeps equal items in their order, and the one that is wanted must end up outermost.
    const all = withStart(first, others);
    return scope.bind(keepsFirst === wantsLargest ? builtin("reverse", all) : all, "candidates", (items) =>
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
  };
  return { fold: { combine }, start, parts };
}
