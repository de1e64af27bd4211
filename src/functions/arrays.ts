import { ts } from "ts-morph";
import type { Code, Each } from "../model/code.js";
import { spanOf } from "../program/program.js";
import { expression } from "./expressions.js";
import {
  callableFor,
  callOf,
  compileBody,
  functionBehind,
  isFunctionNode,
  isGlobal,
  parametersOf,
  unwrap,
} from "./functions.js";
import { plainCall, plainMethods } from "./plain-calls.js";
import { builtin, literal, type Scope, UNDEFINED, variable } from "./scope.js";
import { isOnly, itemSorts, PRIMITIVE, within } from "./sorts.js";

const OTHER_METHODS = "some, every, find, findIndex, filter, map, flatMap, flat, includes, indexOf, concat, join";
const TAKE_CALLBACK = ["some", "every", "find", "findIndex", "filter", "map", "flatMap"];
const MAKE_NEW_LIST = [
  "filter",
  "map",
  "flatMap",
  "flat",
  "slice",
  "concat",
  "split",
  "keys",
  "values",
  "from",
  "toSorted",
  "toReversed",
];

export function arrayMethod(
  scope: Scope,
  node: ts.CallExpression,
  callee: ts.PropertyAccessExpression,
  list: Code,
): Code {
  const method = callee.name.text;
  const [first, second] = node.arguments;
  const argument = (position: number): Code =>
    node.arguments[position] ? expression(scope, node.arguments[position]) : UNDEFINED;
  const refuse = (reason: string, hint: string): Code =>
    scope.refuse(callee.name, `${method} cannot be compiled${reason}.`, hint);
  const items = itemSorts(scope, callee.expression);
  const source = second && TAKE_CALLBACK.includes(method) ? scope.after([argument(1)], list) : list;
  switch (method) {
    case "some":
    case "every": {
      if (!first) return UNDEFINED;
      if (!isUnordered(scope, callee.expression)) return each(scope, method, source, first);
      // Where JavaScript stops depends on the keys' order, so every item must have an answer.
      const item = scope.names.fresh("verdict");
      return {
        kind: "each",
        method,
        list: each(scope, "map", source, first),
        item,
        body: variable(item),
        at: spanOf(node),
      };
    }
    case "find":
    case "findIndex":
    case "filter":
    case "map":
      return first ? each(scope, method, source, first) : UNDEFINED;
    case "flatMap":
      return first ? builtin("flat", each(scope, "map", source, first)) : UNDEFINED;
    case "flat":
      return first ? refuse(" with a depth", "Call flat() once for each level.") : builtin("flat", list);
    case "includes":
    case "indexOf":
      if (second) return refuse(" with a start position", "Use slice first.");
      if (!first || !(isOnly(scope, first, ...PRIMITIVE) || within(items, ...PRIMITIVE))) {
        return refuse(" for objects, because it compares identity", "Use some or findIndex, and compare fields.");
      }
      if (method === "includes") return builtin("includes", list, argument(0));
      return scope.bind(list, "list", (bound) =>
        scope.bind(argument(0), "wanted", (wanted) => {
          const item = scope.names.fresh("item");
          return {
            kind: "each",
            method: "findIndex",
            list: bound,
            item,
            body: builtin("equal", variable(item), wanted),
          };
        }),
      );
    case "concat":
      return node.arguments.reduce(
        (left, _, position) => builtin("concat", left, builtin("flat", { kind: "array", args: [argument(position)] })),
        builtin("copy", list),
      );
    case "join":
      if (!within(items, "string")) return refuse(" for items that are not text", "Map them to text first.");
      return builtin("join", list, builtin("orDefault", argument(0), literal(",")));
    case "sort":
    case "reverse":
    case "toSorted":
      if (!method.startsWith("to") && !isNew(scope, callee.expression))
        return refuse(" here, because it changes the array", "Use toSorted or toReversed.");
      if (method === "reverse") return builtin("reverse", list);
      return first || !within(items, "string")
        ? refuse(" with a comparator, or for items that are not text", "Sort a list of strings with toSorted().")
        : builtin("sort", list);
    default:
      return (
        plainCall(scope, node, `array.${method}`, list) ??
        refuse("", `An array has ${OTHER_METHODS}, ${plainMethods("array")} and toSorted.`)
      );
  }
}

function isNew(scope: Scope, given: ts.Expression): boolean {
  const node = unwrap(given);
  if (ts.isArrayLiteralExpression(node)) return true;
  return (
    ts.isCallExpression(node) &&
    ts.isPropertyAccessExpression(node.expression) &&
    MAKE_NEW_LIST.includes(node.expression.name.text) &&
    !functionBehind(scope.unit, node.expression)
  );
}

/** An object's keys, values or entries, or what `filter` and `map` made of them. */
function isUnordered(scope: Scope, list: ts.Expression): boolean {
  const callee = ts.isCallExpression(list) && unwrap(list.expression);
  if (!callee || !ts.isPropertyAccessExpression(callee)) return false;
  const { expression: owner, name } = callee;
  return isGlobal(scope.unit, owner, "Object") || (["filter", "map"].includes(name.text) && isUnordered(scope, owner));
}

function each(scope: Scope, method: Each["method"], list: Code, given: ts.Expression): Code {
  const node = unwrap(given);
  const head = { kind: "each", method, list, at: spanOf(node) } as const;
  const callback = functionBehind(scope.unit, node);
  if (!callback) {
    if (!isGlobal(scope.unit, node, "Boolean"))
      return scope.refuse(
        node,
        "This callback cannot be compiled.",
        "Write an arrow function here, or name a function that the policy declares.",
      );
    const item = scope.names.fresh("item");
    return { ...head, item, body: builtin("truthy", variable(item)) };
  }
  if (parametersOf(callback).length > 2)
    return scope.refuse(node, "A callback can take only the item and its index.", "Name the array with a const.");
  if (isFunctionNode(node)) {
    const { params, body } = compileBody(scope, node);
    return { ...head, item: params[0] ?? scope.names.fresh("item"), index: params[1], body };
  }
  const callable = callableFor(scope.unit, callback, node, scope);
  const [item, index] = [scope.names.fresh("item"), scope.names.fresh("position")];
  return callable ? { ...head, item, index, body: callOf(callable, [variable(item), variable(index)]) } : UNDEFINED;
}
