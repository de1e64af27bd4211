import { ts } from "ts-morph";
import type { Scope } from "./scope.js";

/** The kinds of value that a type admits, as far as compiling cares. */
export type Sort =
  | "string"
  | "number"
  | "boolean"
  | "null"
  | "undefined"
  | "array"
  | "object"
  | "unknown"
  | "any"
  | "function"
  | "bigint"
  | "symbol"
  | "class";

const { TypeFlags } = ts;
const BY_FLAG: readonly (readonly [ts.TypeFlags, Sort])[] = [
  [TypeFlags.Any, "any"],
  [TypeFlags.Unknown, "unknown"],
  [TypeFlags.StringLike, "string"],
  [TypeFlags.NumberLike, "number"],
  [TypeFlags.BooleanLike, "boolean"],
  [TypeFlags.Null, "null"],
  [TypeFlags.VoidLike, "undefined"],
  [TypeFlags.BigIntLike, "bigint"],
  [TypeFlags.ESSymbolLike, "symbol"],
];

export function membersOf(checker: ts.TypeChecker, type: ts.Type): readonly ts.Type[] {
  if (type.flags & TypeFlags.Never) return [];
  if (type.isUnion()) return type.types.flatMap((member) => membersOf(checker, member));
  const constraint = type.flags & TypeFlags.Instantiable ? checker.getBaseConstraintOfType(type) : type;
  return constraint && constraint !== type ? membersOf(checker, constraint) : [type];
}

export function sortOf(checker: ts.TypeChecker, type: ts.Type): Sort {
  const parts = type.isIntersection() ? type.types : [type];
  for (const [flag, sort] of BY_FLAG) if (parts.some(({ flags }) => flags & flag)) return sort;
  if (parts.some((part) => checker.isArrayType(part) || checker.isTupleType(part))) return "array";
  if (type.flags & TypeFlags.Instantiable) return "unknown";
  if (type.getCallSignatures().length > 0) return "function";
  if (boxOf(type)) return "class";
  // Dates, Maps and the like: anything with methods is not JSON.
  if (type.getProperties().some(({ flags }) => flags & ts.SymbolFlags.Method)) return "class";
  // The type `{}` admits text and numbers too.
  return checker.typeToString(type) === "{}" && !(type.getSymbol()?.name === "__object") ? "unknown" : "object";
}

export function sortsOfType(checker: ts.TypeChecker, type: ts.Type): Set<Sort> {
  return new Set(membersOf(checker, type).map((member) => sortOf(checker, member)));
}

export function sortsOf({ unit: { checker } }: Scope, node: ts.Node): Set<Sort> {
  return sortsOfType(checker, checker.getTypeAtLocation(node));
}

export function within(sorts: ReadonlySet<Sort>, ...allowed: Sort[]): boolean {
  return [...sorts].every((sort) => allowed.includes(sort));
}

export function isOnly(scope: Scope, node: ts.Node, ...allowed: Sort[]): boolean {
  return within(sortsOf(scope, node), ...allowed);
}

export type Box = "date" | "set" | "map";

const BOXES: Readonly<Record<string, Box>> = {
  Date: "date",
  Set: "set",
  ReadonlySet: "set",
  Map: "map",
  ReadonlyMap: "map",
};

/** By name alone, which is enough to choose an operation. `Readonly<Date>` and a branded Date count too. */
function boxOf(type: ts.Type): Box | undefined {
  const inner = type.aliasSymbol?.name === "Readonly" ? type.aliasTypeArguments : type.isIntersection() && type.types;
  if (inner) return inner.map(boxOf).find(Boolean);
  const name = type.getSymbol()?.name ?? "";
  return Object.hasOwn(BOXES, name) && type.getProperty(name === "Date" ? "getTime" : "has") ? BOXES[name] : undefined;
}

/** Whether the value is one of these boxes, or else of one of these sorts. */
export function isBox({ unit: { checker } }: Scope, node: ts.Node, boxes: Box | Box[], ...others: Sort[]): boolean {
  return membersOf(checker, checker.getTypeAtLocation(node)).every((type) => {
    const box = boxOf(type);
    return box ? [boxes].flat().includes(box) : others.includes(sortOf(checker, type));
  });
}

/** The one kind of box that the value is, unless it is absent. */
export function boxKindOf(scope: Scope, node: ts.Node): Box | undefined {
  if (isOnly(scope, node, ...NULLISH)) return undefined;
  return (["date", "set", "map"] as const).find((box) => isBox(scope, node, box, ...NULLISH));
}

/** A plain object, or an instance such as an ORM's row. */
export function hasFields(scope: Scope, node: ts.Node): boolean {
  return isBox(scope, node, [], "object", "class", "any", "unknown", ...NULLISH);
}

export const NULLISH: readonly Sort[] = ["null", "undefined"];
export const PRIMITIVE: readonly Sort[] = ["string", "number", "boolean", ...NULLISH];

/** What the items of a list can be. */
export function itemSorts({ unit: { checker } }: Scope, list: ts.Node): Set<Sort> {
  const items = membersOf(checker, checker.getTypeAtLocation(list)).flatMap((type) => type.getNumberIndexType() ?? []);
  return new Set(items.flatMap((type) => [...sortsOfType(checker, type)]));
}

/** The mark that `Integer`, `Instant` and their like carry. */
export function markOf(checker: ts.TypeChecker, type: ts.Type): string | undefined {
  const mark = type.isIntersection() ? type.getProperty("__format") : undefined;
  return mark && membersOf(checker, checker.getTypeOfSymbol(mark)).find((member) => member.isStringLiteral())?.value;
}
