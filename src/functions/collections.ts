/** Sets, Maps, and all that can be gone through as a list. */

import { ts } from "ts-morph";
import type { Code } from "../model/code.js";
import { expression } from "./expressions.js";
import { functionBehind, unwrap } from "./functions.js";
import { isUnordered } from "./listings.js";
import { builtin, list, literal, negate, type Scope } from "./scope.js";
import { boxKindOf, isBox, isOnly, NULLISH, PRIMITIVE, sortsOf, sortsOfType, within } from "./sorts.js";

type Kind = "set" | "map";

const part = (position: number) => (entry: Code) => builtin("get", entry, literal(position));

/** `keys()`, `values()` and `entries()` are live views, so they are compiled only here, where they are used up at once. */
export function listOf(scope: Scope, given: ts.Expression): Code {
  const node = unwrap(given);
  const callee =
    ts.isCallExpression(node) && !ts.isOptionalChain(node) && node.arguments.length === 0 && node.expression;
  if (callee && ts.isPropertyAccessExpression(callee) && !functionBehind(scope.unit, callee)) {
    const { expression: owner, name } = callee;
    if (["keys", "values", "entries"].includes(name.text)) {
      const entries = entriesOf(scope, owner);
      return name.text === "entries" ? entries : scope.each("map", entries, part(name.text === "keys" ? 0 : 1));
    }
  }
  if (isOnly(scope, given, "array")) return builtin("copy", expression(scope, given));
  if (isIterable(scope, given)) return itemsIn(expression(scope, given));
  return scope.refuse(given, "Only an array, a Set, a Map or text can be gone through.", "Use an array.");
}

function isIterable(scope: Scope, node: ts.Node): boolean {
  return isBox(scope, node, ["set", "map"], "array", "string", "any", ...NULLISH);
}

export function itemsIn(value: Code): Code {
  return value.kind === "builtin" && value.name === "setOf"
    ? builtin("unique", value.args[0]!)
    : builtin("iterate", value);
}

/** Pairs of a key and a value, as `entries()` and `forEach` give them. */
export function entriesOf(scope: Scope, owner: ts.Expression, mayBeAbsent = false): Code {
  const kind = boxKindOf(scope, owner);
  const given = expression(scope, owner);
  const empty = kind === "set" || kind === "map" ? builtin(`${kind}Of`, list()) : list();
  const value = mayBeAbsent && !isUnordered(given) ? builtin("coalesce", given, empty) : given;
  if (kind === "map") return builtin("mapEntries", value);
  if (kind === "set") return scope.each("map", builtin("setMembers", value), (item) => list(item, item));
  if (isOnly(scope, owner, "array", "any", ...NULLISH)) return scope.each("map", value, (item, at) => list(at, item));
  return scope.refuse(owner, "This must be one of an array, a Set and a Map.", "Spread it into an array first.");
}

export function newCollection(scope: Scope, node: ts.NewExpression, kind: Kind): Code {
  const { checker } = scope.unit;
  const [key] = checker.getTypeArguments(checker.getTypeAtLocation(node) as ts.TypeReference);
  if (key && !within(sortsOfType(checker, key), ...PRIMITIVE, "unknown", "any")) {
    const message = "A Set or a Map tells objects apart by identity, which JSON does not have.";
    return scope.refuse(node, message, "Keep their ids in it.");
  }
  const [source, extra] = node.arguments ?? [];
  if (extra) return scope.refuse(extra, "This takes one list.", "Put the items in an array.");
  if (!source) return builtin(`${kind}Of`, list());
  const mayBeAbsent = [...NULLISH, "any" as const].some((sort) => sortsOf(scope, source).has(sort));
  const items = mayBeAbsent ? itemsIn(builtin("coalesce", expression(scope, source), list())) : listOf(scope, source);
  return builtin(`${kind}Of`, items);
}

export function collectionMethod(
  scope: Scope,
  node: ts.CallExpression,
  callee: ts.PropertyAccessExpression,
  kind: Kind,
): Code {
  const method = callee.name.text;
  const [first, second] = node.arguments;
  const receiver = expression(scope, callee.expression);
  if (first && !second && (method === "has" || (method === "get" && kind === "map"))) {
    if (!isOnly(scope, first, ...PRIMITIVE, "unknown", "any"))
      return scope.refuse(first, "This would be looked up by identity, which JSON does not have.", "Look up its id.");
    const key = expression(scope, first);
    if (kind === "map") return builtin(method === "has" ? "inMap" : "fromMap", receiver, key);
    const [members] = receiver.kind === "builtin" && receiver.name === "setOf" ? receiver.args : [];
    return members?.kind === "constant" ? builtin("includes", members, key) : builtin("inSet", receiver, key);
  }
  return scope.refuse(
    callee.name,
    `${method} cannot be compiled here.`,
    "Use has, get or size, or spread it into an array. Make add, set, delete and forEach statements of their own.",
  );
}

export function sizeOf(kind: Kind, collection: Code): Code {
  return builtin("length", builtin(kind === "set" ? "setMembers" : "mapEntries", collection));
}

/** What `delete` leaves. */
export function without(scope: Scope, kind: Kind, collection: Code, key: Code): Code {
  const items = builtin(kind === "set" ? "setMembers" : "mapEntries", collection);
  return scope.bind(key, "key", (gone) =>
    builtin(
      `${kind}Of`,
      scope.each("filter", items, (item) => negate(builtin("equal", kind === "set" ? item : part(0)(item), gone))),
    ),
  );
}

/** As `Object.fromEntries` reads its pairs. */
export function withTextKeys(scope: Scope, pairs: Code): Code {
  return scope.each("map", pairs, (pair) => list(builtin("toText", part(0)(builtin("copy", pair))), part(1)(pair)));
}
