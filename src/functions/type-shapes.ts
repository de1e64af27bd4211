import { ts } from "ts-morph";
import { markOf, membersOf, sortOf } from "./sorts.js";

/** What one member of a union is to a schema. An instance has methods beside its fields. */
export type Shape =
  | "string"
  | "number"
  | "boolean"
  | "null"
  | "undefined"
  | "unknown"
  | "array"
  | "object"
  | "date"
  | "template"
  | "instance"
  | "foreign";

/** A type that goes deeper is taken to go on for ever. */
export const MOST_LEVELS = 32;

export function itemTypesOf(checker: ts.TypeChecker, list: ts.Type): readonly ts.Type[] {
  return checker.isTupleType(list) ? checker.getTypeArguments(list as ts.TypeReference) : [list.getNumberIndexType()!];
}

/** What every key that the type does not name holds. A signature for only some of them says nothing of that. */
export function indexTypeOf(checker: ts.TypeChecker, type: ts.Type): ts.Type | undefined {
  const indexes = checker.getIndexInfosOfType(type);
  if (indexes.length === 0) return undefined;
  if (indexes.length === 1 && type.getProperties().length === 0) return indexes[0]!.type;
  return type.getStringIndexType() ?? checker.getUnknownType();
}

/** Neither private nor keyed by a symbol. */
export function isPublic({ escapedName, valueDeclaration }: ts.Symbol): boolean {
  const flags = valueDeclaration ? ts.getCombinedModifierFlags(valueDeclaration) : 0;
  return !/^__[@#]/.test(escapedName as string) && !(flags & ts.ModifierFlags.NonPublicAccessibilityModifier);
}

export class TypeShapes {
  readonly #json = new Map<ts.Type, boolean>();

  constructor(private readonly checker: ts.TypeChecker) {}

  of(type: ts.Type): Shape {
    const sort: string = sortOf(this.checker, type);
    if (sort === "any") return "unknown";
    if (sort === "string")
      return type.flags & (ts.TypeFlags.TemplateLiteral | ts.TypeFlags.StringMapping) ? "template" : "string";
    if (["number", "boolean", "null", "undefined", "unknown", "array", "object"].includes(sort)) return sort as Shape;
    if (["function", "bigint", "symbol"].includes(sort)) return "foreign";
    if (["getTime", "setUTCFullYear", "toISOString"].every((name) => type.getProperty(name))) return "date";
    // Such as Prisma's JsonArray, an interface that extends Array.
    if (this.checker.isArrayLikeType(type)) return "array";
    // Maps, Sets, Buffers and their like keep what they hold out of their fields.
    const isBuiltIn = type
      .getProperties()
      .some(({ escapedName }) => /^__@(toStringTag|iterator)@/.test(`${escapedName}`));
    return isBuiltIn ? "foreign" : "instance";
  }

  /** Whether one schema describes all of it, whatever the code reads. */
  isJson(type: ts.Type, level = 0): boolean {
    if (!this.#json.has(type)) {
      // A type that comes upon itself finds this.
      this.#json.set(type, false);
      this.#json.set(type, level <= MOST_LEVELS && this.#partsAreJson(type, level + 1));
    }
    return this.#json.get(type)!;
  }

  #partsAreJson(type: ts.Type, level: number): boolean {
    const { checker } = this;
    const isJson = (part: ts.Type): boolean => membersOf(checker, part).every((member) => this.isJson(member, level));
    const shape = this.of(type);
    if (shape === "array") {
      const isDefined = (item: ts.Type): boolean =>
        membersOf(checker, item).every((one) => this.of(one) !== "undefined");
      return (
        hasSchemaLength(checker, type) && itemTypesOf(checker, type).every((item) => isDefined(item) && isJson(item))
      );
    }
    if (shape !== "object") return !["date", "template", "instance", "foreign"].includes(shape);
    if (markOf(checker, type) === "statement") return true;
    const index = indexTypeOf(checker, type);
    return (
      (!index || isJson(index)) &&
      type
        .getProperties()
        .filter(isPublic)
        .every((property) => !(property.flags & ts.SymbolFlags.Accessor) && isJson(checker.getTypeOfSymbol(property)))
    );
  }
}

/** An array, a tuple of fixed length, or `[T, ...T[]]`. */
function hasSchemaLength(checker: ts.TypeChecker, list: ts.Type): boolean {
  if (!checker.isTupleType(list)) return true;
  const { elementFlags, combinedFlags } = (list as ts.TupleTypeReference).target;
  const [first, rest] = itemTypesOf(checker, list);
  if (!(combinedFlags & ~ts.ElementFlags.Required)) return true;
  return elementFlags.length === 2 && Boolean(combinedFlags & ts.ElementFlags.Rest) && first === rest;
}

/** A member of an enum of bits, where all of that enum is admitted. Any mask of them then has the type too. */
export function isFlag(checker: ts.TypeChecker, type: ts.Type, among: readonly ts.Type[]): boolean {
  const member = type.isNumberLiteral() ? type.getSymbol()?.valueDeclaration : undefined;
  if (!member || !ts.isEnumMember(member)) return false;
  const { members } = member.parent;
  const bits = members.map((one) => checker.getConstantValue(one)).filter((value) => value !== 0);
  const isShifted = members.some(({ initializer }) => initializer?.getText().includes("<<"));
  const areBits = bits.length > 2 && bits.every((value) => Number.isInteger(Math.log2(Number(value))));
  const whole = checker.getTypeAtLocation(member.parent);
  return (isShifted || areBits) && whole.isUnion() && whole.types.every((one) => among.includes(one));
}
