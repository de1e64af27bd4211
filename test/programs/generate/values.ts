import { isRecord } from "../../../src/model/json.js";
import type { Json } from "../../../src/model/model.js";
import type { Random } from "../../support/random.js";
import { someWireDate, timeOf } from "./moments.js";
import { FORMATTED, someInteger, someKey, someNumber, someText } from "./pools.js";
import { type Field, has, isJson, isList, isOptional, type Type, without } from "./types.js";

const JUNK: readonly Json[] = [null, true, false, 0, 1, 0.5, 2 ** 53, "", "1", "a", [], [null], ["a"], {}, { 0: "a" }];

export function anyJson(random: Random): Json {
  return random.pick([() => random.pick(JUNK), () => someText(random), () => someNumber(random)])();
}

/** A value of the type. Its objects may have keys that the type leaves out, above all those of `undeclared`. */
export function valueOf(random: Random, type: Type, undeclared: readonly Field[] = []): Json {
  const inner = (part: Type): Json => valueOf(random, without(part, "undefined"), undeclared);
  switch (type.kind) {
    case "null":
    case "undefined":
    case "foreign":
      return null;
    case "date":
      return someWireDate(random, true);
    case "boolean":
      return random.chance(0.5);
    case "unknown":
      return type.usually && random.chance(0.8) ? inner(type.usually) : anyJson(random);
    case "string":
      return type.format ? random.pick(FORMATTED[type.format]) : someText(random);
    case "number":
      return type.whole ? someInteger(random) : someNumber(random);
    case "literal":
      return type.value;
    case "union": {
      const member = random.pick(type.members);
      return member.kind === "date" ? someWireDate(random, !has(type, "string")) : inner(member);
    }
    case "set":
    case "array":
      return random.several(0, 4, () => inner(type.item));
    case "tuple":
      return type.items.map(inner);
    case "map":
    case "record":
      return Object.fromEntries(
        random.several(0, 4, () => [random.pick([someText, someKey])(random), inner(type.item)]),
      );
    case "object": {
      const { others } = type;
      const extras = others
        ? random.several(0, 3, () => [random.pick([someText, someKey])(random), inner(others)] as const)
        : [
            ...random.subset([someKey(random)], 0.2).map((name) => [name, anyJson(random)] as const),
            ...random
              .subset(undeclared, 0.5)
              .map(({ name, type }) => [name, random.chance(0.6) ? anyJson(random) : valueOf(random, type)] as const),
          ];
      return Object.fromEntries([
        ...type.fields
          .filter((field) => !isOptional(field.type) || random.chance(0.7))
          .map((field) => [field.name, inner(field.type)]),
        ...extras.filter(([name]) => type.fields.every((field) => field.name !== name)),
      ]);
    }
  }
}

/**
 * Written apart from the product's own check of a schema, so that a fault in that one shows. Fields that `isChecked`
 * turns down may hold anything.
 */
export function conforms(value: unknown, type: Type, isChecked: (type: Type) => boolean = () => true): boolean {
  switch (type.kind) {
    case "unknown":
    case "foreign":
      return true;
    case "set":
    case "map":
      return false;
    case "date":
      return timeOf(value) !== undefined;
    case "null":
      return value === null;
    case "undefined":
    case "boolean":
      return typeof value === type.kind;
    case "string":
      return typeof value === "string" && (!type.format || FORMATTED[type.format].includes(value));
    case "number":
      return type.whole ? Number.isSafeInteger(value) : typeof value === "number";
    case "literal":
      return value === type.value;
    case "union":
      return type.members.some((member) => conforms(value, member));
    case "array":
      return Array.isArray(value) && value.every((item) => conforms(item, type.item));
    case "tuple":
      return (
        Array.isArray(value) &&
        value.length === type.items.length &&
        type.items.every((item, position) => conforms(value[position], item))
      );
    case "record":
      return isRecord(value) && Object.values(value).every((item) => conforms(item, type.item));
    case "object":
      return (
        isRecord(value) &&
        type.fields.every((field) => !isChecked(field.type) || conforms(value[field.name], field.type)) &&
        Object.values(value).every((item) => !type.others || conforms(item, type.others))
      );
  }
}

class Row {
  describe(): string {
    return "a row";
  }
}

/** Turns a fresh copy of an input's JSON into what an app would hold, with real Dates and all else that JSON lacks. */
export function revived(value: unknown, type: Type | undefined, dateAt: (time: number) => Date): unknown {
  if (!type || isJson(type)) return value;
  if (type.kind === "foreign") return type.sample;
  if (type.kind === "date") return conforms(value, type) ? dateAt(timeOf(value)!) : value;
  if (type.kind === "union") {
    const fitting = type.members.filter((member) => conforms(value, member));
    const alike = type.members.find((member) => !isJson(member) && isList(member) === Array.isArray(value));
    return revived(value, fitting.find(isJson) ?? fitting[0] ?? alike, dateAt);
  }
  if (typeof value !== "object" || value === null) return value;
  const parts = value as Record<string, unknown>;
  for (const key of Object.keys(parts)) parts[key] = revived(parts[key], typeAt(type, key), dateAt);
  return type.kind === "object" && type.isInstance && isRecord(value)
    ? Object.setPrototypeOf(value, Row.prototype)
    : value;
}

function typeAt(type: Type, key: string): Type | undefined {
  if (type.kind === "object") return type.fields.find(({ name }) => name === key)?.type ?? type.others;
  return type.kind === "tuple" ? type.items[Number(key)] : "item" in type ? type.item : undefined;
}

/** Each copy of a value in which `change` has replaced one part, at any depth. Undefined leaves that part out. */
export function variants(value: Json, change: (part: Json) => (Json | undefined)[]): Json[] {
  if (typeof value !== "object" || value === null) return [];
  const entries = Object.entries(value) as [string, Json][];
  return entries.flatMap(([key, part], position) =>
    [...change(part), ...variants(part, change)].map((other) => {
      const changed = other === undefined ? entries.toSpliced(position, 1) : entries.with(position, [key, other]);
      return Array.isArray(value) ? changed.map(([, item]) => item) : Object.fromEntries(changed);
    }),
  );
}

/** The value with one part spoilt, if there is a way to. */
export function spoilt(random: Random, value: Json, type: Type): Json | undefined {
  const tries = variants(value, () => [undefined, random.pick(JUNK), random.pick(JUNK)]);
  return random.pick(tries.filter((other) => !conforms(other, type)));
}
