import { isRecord, kindOf, unknownKey } from "../model/json.js";
import { type Path, under } from "../model/problem.js";
import { InputError } from "../runtime/errors.js";
import { invalid } from "./status.js";

export function camelCase(name: string): string {
  return name.replace(/_([a-z])/g, (_, letter: string) => letter.toUpperCase());
}

/** A message's fields as proto3 JSON has them: either spelling of a name, null for absent, and none unknown. */
export function readFields<Name extends string>(
  message: unknown,
  names: readonly Name[],
  path: Path = [],
): Partial<Record<Name, unknown>> {
  if (!isRecord(message)) throw invalid(path, `Expected an object, but got ${kindOf(message)}.`);
  const entries = Object.entries(message).map(([key, value]) => [camelCase(key), value ?? undefined] as const);
  const fields = Object.fromEntries(entries);
  const stray = unknownKey(fields, names);
  if (stray) throw new InputError([under(path, stray)]);
  if (Object.keys(fields).length < entries.length) throw invalid(path, "A field is given in both of its spellings.");
  return fields as Partial<Record<Name, unknown>>;
}

export function readList(value: unknown, path: Path): unknown[] {
  if (value === undefined || Array.isArray(value)) return value ?? [];
  throw invalid(path, `Expected a list, but got ${kindOf(value)}.`);
}

export function readString(value: unknown, path: Path): string {
  if (typeof value === "string") return value;
  throw invalid(path, `Expected text, but got ${kindOf(value)}.`);
}

/** The size of a request, as JSON. */
export function sizeOf(request: unknown): number {
  return Buffer.byteLength(JSON.stringify(request));
}
