import { ts } from "ts-morph";
import type { Code } from "../model/code.js";
import { functionBehind, parametersOf, resultOf, unwrap } from "./functions.js";
import { isSame, mentions } from "./likeness.js";
import { numeric } from "./dates.js";
import { builtin, type Scope, variable } from "./scope.js";
import { itemSorts, within } from "./sorts.js";

/** Rego sorts by a key, so a comparator must be the difference of one key of its two items. */
export function sorted(scope: Scope, node: ts.CallExpression, callee: ts.PropertyAccessExpression, list: Code): Code {
  const [comparator, extra] = node.arguments;
  const refuse = (): Code =>
    scope.refuse(
      callee.name,
      `${callee.name.text} cannot be compiled in this order.`,
      "Sort text with no comparator, or by one number, as in (a, b) => a.rank - b.rank.",
    );
  if (!comparator) return within(itemSorts(scope, callee.expression), "string") ? builtin("sort", list) : refuse();
  const compare = functionBehind(scope.unit, comparator);
  const parameters = compare ? parametersOf(compare) : [];
  const result = compare && resultOf(compare);
  const difference = result && unwrap(result);
  const isDifference = difference && ts.isBinaryExpression(difference) && difference.operatorToken.getText() === "-";
  const isPlain = parameters.every((one) => ts.isIdentifier(one.name) && !one.dotDotDotToken && !one.initializer);
  if (extra || !isDifference || !isPlain || parameters.length !== 2 || scope.lookUp(parameters[0]!)) return refuse();

  const [first, second] = parameters.map(({ name }) => scope.names.fresh(name.getText())) as [string, string];
  const [left, right] = [difference.left, difference.right].map((side) =>
    scope.declareAll(parameters, [first, second].map(variable), () => numeric(scope, side)),
  ) as [Code, Code];
  // JavaScript puts undefined last, and never asks the comparator about it.
  const by = (item: string, items: Code): Code =>
    scope.bind(
      scope.each("map", items, (one) => builtin("required", one)),
      "items",
      (bound) => builtin("sortBy", bound, { kind: "each", method: "map", list: bound, item, body: left }),
    );
  const isKeyOf = (item: string, other: string): boolean =>
    !mentions(left, other) && isSame(left, right, new Map([[item, variable(other)]]));
  if (isKeyOf(first, second)) return by(first, list);
  // Reversed twice, so that equal items keep their order.
  return isKeyOf(second, first) ? builtin("reverse", by(second, builtin("reverse", list))) : refuse();
}
