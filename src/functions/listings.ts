/** `Object.keys`, `values` and `entries`. Only a constant's are in JavaScript's order. */

import { ts } from "ts-morph";
import type { Code } from "../model/code.js";
import { isRecord } from "../model/json.js";
import { record } from "./access.js";
import { takesPosition } from "./arrays.js";
import { fixedCode, fixedValue } from "./captured.js";
import { isGlobal, wrapped } from "./functions.js";
import { refuseOrder } from "./loops/order.js";
import { usesOf } from "./ownership.js";
import { builtin, type Scope } from "./scope.js";

export type Listing = "keys" | "values" | "entries";

export function listing(scope: Scope, kind: Listing, object: ts.Expression): Code {
  const code = record(scope, object);
  const value = fixedValue(code);
  return isRecord(value)
    ? fixedCode(scope.unit, object, Object[kind](value), `${object.getText()} ${kind}`)
    : builtin(kind, code);
}

export function listingCall(scope: Scope, node: ts.CallExpression, kind: Listing, object: ts.Expression): Code {
  const code = listing(scope, kind, object);
  return !isUnordered(code) || ignoresOrder(scope, node) ? code : refuseOrder(scope, node);
}

const unorderedNames = new WeakSet<Code>();

export function standsForUnordered(name: Code): void {
  unorderedNames.add(name);
}

/** Such a listing, or what was made of one item by item. */
export function isUnordered(code: Code): boolean {
  if (code.kind === "each") return (code.method === "map" || code.method === "filter") && isUnordered(code.list);
  if (code.kind !== "builtin") return unorderedNames.has(code);
  return ["copy", "iterate", "flat"].includes(code.name)
    ? isUnordered(code.args[0]!)
    : ["keys", "values", "entries"].includes(code.name);
}

/** Whether what uses the list ignores its order, or itself asks `isUnordered`. */
function ignoresOrder(scope: Scope, list: ts.Node): boolean {
  const { parent } = wrapped(list);
  if (ts.isForOfStatement(parent)) return true;
  if (ts.isSpreadElement(parent)) return ts.isCallExpression(parent.parent) && isExtreme(scope, parent.parent);
  if (ts.isVariableDeclaration(parent)) {
    const isConst = ts.isIdentifier(parent.name) && parent.parent.flags & ts.NodeFlags.Const;
    return !!isConst && usesOf(scope.unit, parent).every((use) => ignoresOrder(scope, use));
  }
  if (!ts.isPropertyAccessExpression(parent)) return false;
  const { text: method } = parent.name;
  const call = parent.parent;
  if (!ts.isCallExpression(call) || call.expression !== parent) return method === "length";
  if (method === "reduce" || method === "forEach") return true;
  const [argument, other] = call.arguments;
  if (other || (argument && takesPosition(scope, argument))) return false;
  if (["filter", "map", "flatMap", "flat"].includes(method)) return ignoresOrder(scope, call);
  // A variable may be sorted on one path and not on another.
  const sorts = method === "toSorted" || (method === "sort" && !ts.isIdentifier(list));
  return ["some", "every", "includes"].includes(method) || (sorts && !argument);
}

function isExtreme({ unit }: Scope, { expression: callee }: ts.CallExpression): boolean {
  return (
    ts.isPropertyAccessExpression(callee) &&
    isGlobal(unit, callee.expression, "Math") &&
    ["max", "min"].includes(callee.name.text)
  );
}
