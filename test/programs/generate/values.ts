import { isRecord } from "../../../src/model/json.js";
import type { Json } from "../../../src/model/model.js";
import type { Random } from "../../support/random.js";
import { FORMATTED, someInteger, someKey, someNumber, someText } from "./pools.js";
import { type Field, isOptional, type Type, without } from "./types.js";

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
      return null;
    case "boolean":
      return random.chance(0.5);
    case "unknown":
      return anyJson(random);
    case "string":
      return type.format ? random.pick(FORMATTED[type.format]) : someText(random);
    case "number":
      return type.whole ? someInteger(random) : someNumber(random);
    case "literal":
      return type.value;
    case "union":
      return inner(random.pick(type.members));
    case "array":
      return random.several(0, 4, () => inner(type.item));
    case "tuple":
      return type.items.map(inner);
    case "record":
      return Object.fromEntries(
        random.several(0, 4, () => [random.pick([someText, someKey])(random), inner(type.item)]),
      );
    case "object": {
      const extras = [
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

/** Written apart from the product's own check of a schema, so that a fault in that one shows. */
export function conforms(value: unknown, type: Type): boolean {
  switch (type.kind) {
    case "unknown":
      return true;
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
      return isRecord(value) && type.fields.every((field) => conforms(value[field.name], field.type));
  }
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
