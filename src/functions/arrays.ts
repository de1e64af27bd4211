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
import { isUnordered } from "./listings.js";
import { arrayOf } from "./literals.js";
import { reduce } from "./loops/callbacks.js";
import { isNew } from "./ownership.js";
import { plainCall, plainMethods } from "./plain-calls.js";
import { builtin, literal, type Scope, UNDEFINED, variable } from "./scope.js";
import { sorted } from "./sorting.js";
import { isOnly, itemSorts, PRIMITIVE, within } from "./sorts.js";

const OTHER_METHODS =
  "some, every, find, findIndex, findLast, filter, map, flatMap, reduce, flat, includes, indexOf, concat, join";
const TAKE_CALLBACK = ["some", "every", "find", "findIndex", "findLast", "filter", "map", "flatMap"];
const CONVERSIONS = { Boolean: "truthy", Number: "toNumber", String: "anyToText" } as const;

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
      if (!isUnordered(list)) return each(scope, method, source, first);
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
    case "findLast":
      if (!first || takesPosition(scope, first))
        return refuse(" with a position", "Give it a callback that takes the item alone.");
      return each(scope, "find", builtin("reverse", source), first);
    case "reduce":
      return reduce(scope, node, list);
    case "flatMap":
      return first ? builtin("flat", each(scope, "map", source, first)) : UNDEFINED;
    case "flat":
      return first ? refuse(" with a depth", "Call flat() once for each level.") : builtin("flat", list);
    case "includes":
    case "indexOf":
      if (second) return refuse(" with a start position", "Use slice first.");
      if (!first || !(isOnly(scope, first, ...PRIMITIVE, "any") || within(items, ...PRIMITIVE, "any"))) {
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
      return builtin("concat", builtin("copy", list), builtin("flat", arrayOf(scope, node.arguments)));
    case "join":
      if (!within(items, "string", "any")) return refuse(" for items that are not text", "Map them to text first.");
      return builtin("join", list, builtin("orDefault", argument(0), literal(",")));
    case "sort":
    case "reverse":
    case "toSorted":
      if (!method.startsWith("to") && !isNew(scope.unit, callee.expression))
        return refuse(" here, because it changes the array", "Use toSorted or toReversed.");
      return method === "reverse" ? builtin("reverse", list) : sorted(scope, node, callee, list);
    case "pop":
    case "shift":
      return isNew(scope.unit, callee.expression) && !first
        ? builtin("at", list, literal(method === "pop" ? -1 : 0))
        : refuse(" here, because it changes the array", "Read the item with at(-1) or at(0).");
    case "push":
    case "unshift":
    case "forEach":
      return refuse(" as part of an expression", "Make it a statement of its own.");
    default:
      return (
        plainCall(scope, node, `array.${method}`, list) ??
        refuse("", `An array has ${OTHER_METHODS}, ${plainMethods("array")} and toSorted.`)
      );
  }
}

function each(scope: Scope, method: Each["method"], list: Code, given: ts.Expression): Code {
  const node = unwrap(given);
  const head = { kind: "each", method, list, at: spanOf(node) } as const;
  const callback = functionBehind(scope.unit, node);
  if (!callback) {
    const [, conversion] = Object.entries(CONVERSIONS).find(([name]) => isGlobal(scope.unit, node, name)) ?? [];
    if (!conversion)
      return scope.refuse(
        node,
        "This callback cannot be compiled.",
        "Write an arrow function here, or name a function that the policy declares.",
      );
    const item = scope.names.fresh("item");
    return { ...head, item, body: builtin(conversion, variable(item)) };
  }
  if (parametersOf(callback).length > 2 || callback.parameters.at(-1)?.dotDotDotToken)
    return scope.refuse(node, "A callback can take only the item and its index.", "Name the array with a const.");
  if (isFunctionNode(node)) {
    const { params, body } = compileBody(scope, node);
    return { ...head, item: params[0] ?? scope.names.fresh("item"), index: params[1], body };
  }
  const callable = callableFor(scope.unit, callback, node, scope);
  const [item, index] = [scope.names.fresh("item"), scope.names.fresh("position")];
  return callable
    ? {
        ...head,
        item,
        index,
        body: callOf(scope, callable, { kind: "array", args: [variable(item), variable(index)] }),
      }
    : UNDEFINED;
}

export function takesPosition({ unit }: Scope, given: ts.Expression): boolean {
  const callback = functionBehind(unit, given);
  return callback !== undefined && parametersOf(callback).length > 1;
}
