/** Rego keeps no order of an object's keys, so they can be listed only where the order cannot matter. */

import { ts } from "ts-morph";
import type { Code } from "../../model/code.js";
import { variableWritten } from "../changes.js";
import { expression } from "../expressions.js";
import { unwrap } from "../functions.js";
import { descendantsOf, destinationOf, isInside, type Jump } from "../jumps.js";
import { type Scope, UNDEFINED } from "../scope.js";
import { type Fold, FOLDS } from "./folds.js";
import type { Loop } from "./loop.js";
import type { Tally } from "./tally.js";

const ORDERLESS: readonly (Fold | undefined)[] = [
  FOLDS.sum,
  FOLDS.and,
  FOLDS.or,
  FOLDS.largest,
  FOLDS.smallest,
  FOLDS.orBits,
  FOLDS.andBits,
  FOLDS.xorBits,
];

function isFixed(given: ts.Expression): boolean {
  const node = unwrap(given);
  return ts.isStringLiteral(node) || ts.isNumericLiteral(node) || ["true", "false", "null"].includes(node.getText());
}

/** What all the returns among these give, if it is one literal. */
export function fixedResult(scope: Scope, jumps: readonly Jump[]): Code | undefined {
  const values = jumps.filter(ts.isReturnStatement).map((exit) => exit.expression);
  const [first] = values;
  if (values.some((value) => value?.getText() !== first?.getText())) return undefined;
  return !first ? UNDEFINED : isFixed(first) ? expression(scope, first) : undefined;
}

export function ignoresOrder(scope: Scope, { node, jumps }: Loop, tallies: readonly Tally[]): boolean {
  const writesTo = ({ variable }: Tally): ts.Node[] =>
    descendantsOf(node).filter((inner) => variableWritten(scope.unit, inner) === variable);
  const isFlag = (tally: Tally): boolean =>
    tally.fold === FOLDS.last &&
    // The total of a reduce is also written by each return.
    !isInside(tally.variable, node) &&
    writesTo(tally).length === 1 &&
    writesTo(tally).every(
      (write) => ts.isBinaryExpression(write) && write.operatorToken.getText() === "=" && isFixed(write.right),
    );
  // A return from the callback of forEach leaves the variables to be read.
  const endsThem = (jump: Jump): boolean =>
    ts.isReturnStatement(jump) && tallies.every(({ variable }) => isInside(variable, destinationOf(jump)!));
  if (fixedResult(scope, jumps) === undefined) return false;
  if (jumps.every(endsThem)) return tallies.every((tally) => ORDERLESS.includes(tally.fold) || isFlag(tally));
  // The rounds before a break are not known, so only the break's own round may change anything.
  const [{ parent }, other] = jumps as [Jump, Jump?];
  const isPlain = ts.isBlock(parent) && parent.statements.slice(0, -1).every(ts.isExpressionStatement);
  return !other && tallies.every((tally) => isPlain && isFlag(tally) && writesTo(tally)[0]!.parent.parent === parent);
}

export function refuseOrder(scope: Scope, node: ts.Node): Code {
  return scope.refuse(
    node,
    "The order of an object's keys is lost in Rego, and here it could matter.",
    "Use some, every, includes or length, or sort the keys first: Object.keys(table).toSorted().",
  );
}
