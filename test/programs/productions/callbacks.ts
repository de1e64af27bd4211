import { variable } from "../generate/places.js";
import type { Scope } from "../generate/scope.js";
import { code, Fit, fitting, list, type Node } from "../generate/tree.js";
import { BOOLEAN, INTEGER, isAssignable, type Type } from "../generate/types.js";
import { body, declareFunction, functionBody } from "./functions.js";
import { test } from "./guards.js";
import { maybeShadowing, pattern } from "./patterns.js";
import { always, type Table, where } from "./production.js";

interface Wanted {
  readonly item: Type;
  /** With none, any truthy or falsy value will do. */
  readonly returns?: Type;
  /** Whether the list tells TypeScript the item's type. */
  readonly isInferred: boolean;
  /** The position of a record's entry means nothing. */
  readonly isUnordered?: boolean;
}

/** Its fit is that of its result. */
export const callback = (s: Scope, wanted: Wanted): Node => s.choose(CALLBACKS, wanted);

function parameters(s: Scope, { item, isInferred, isUnordered }: Wanted): { head: Node; inner: Scope } {
  const name = maybeShadowing(s);
  // A body of one leaf would seldom look at the item.
  const outer = s.inClosure().with({ depth: Math.max(1, s.state.depth) });
  const { places, ...first } = pattern(outer.hiding(name), item, name);
  const index = !isUnordered && s.random.chance(0.25) ? [variable(s.draft.fresh(), INTEGER, Fit.Wide)] : [];
  const typed = isInferred && s.random.chance(0.9) ? first : code`${first}: ${item.text}`;
  return {
    head: code`(${list([typed, ...index.map(({ text }) => text)])})`,
    inner: outer.declaring(...index, ...places),
  };
}

export const CALLBACKS: Table<Wanted> = {
  arrow: always((s, wanted: Wanted) => {
    const { head, inner } = parameters(s, wanted);
    const result = wanted.returns ? inner.any(wanted.returns) : test(inner);
    return fitting(result.fit, code`${head} => ${result}`);
  }, 10),
  typedArrow: always((s, wanted: Wanted) => {
    const { head, inner } = parameters(s, wanted);
    const returns = wanted.returns ?? BOOLEAN;
    return code`${head}: ${returns.text} => ${body(inner, returns)}`;
  }, 3),
  functionExpression: always((s, wanted: Wanted) => {
    const { head, inner } = parameters(s, wanted);
    const returns = wanted.returns ?? BOOLEAN;
    return code`function ${head}: ${returns.text} ${functionBody(inner, returns)}`;
  }, 0.5),
  namedCallback: always((s, { item, returns, isUnordered }: Wanted) => {
    const types = !isUnordered && s.random.chance(0.4) ? [item, INTEGER] : [item];
    const { callable, node } = declareFunction(s.outside(), returns ?? s.random.pick([BOOLEAN, item]), types);
    s.draft.declare(callable.name, node);
    s.draft.functions.push(callable);
    return fitting(callable.fit, code`${callable.name}`);
  }, 1.5),
  knownCallback: always((s, { item, returns, isUnordered }: Wanted) => {
    const given = isUnordered ? [item] : [item, INTEGER];
    const suitable = s.callables.filter(
      (callable) =>
        (!returns || isAssignable(callable.returns, returns)) &&
        callable.parameters.every(({ type }, position) => given[position] && isAssignable(given[position], type)),
    );
    return suitable.length > 0 ? fitting(Fit.Loose, code`${s.random.pick(suitable).name}`) : undefined;
  }, 8),
  booleanCallback: where(
    ({ returns }: Wanted) => !returns,
    () => code`Boolean`,
    0.5,
  ),
};
