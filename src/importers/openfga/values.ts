import { isRecord } from "../../model/json.js";
import { quote } from "../../model/suggest.js";
import { celDuration, isFinerThanMilliseconds } from "../cel/durations.js";
import { spellDuration } from "../cel/functions.js";
import { type CelType, isNumber, typeText } from "../cel/value.js";
import type { Input } from "../input.js";
import type { FgaCondition } from "./model.js";

const DECIMAL = /^[-+]?(?:\d+\.?\d*|\.\d+)(?:e[-+]?\d+)?$/i;

/** A tuple's or a request's context, with each value spelt as these conditions' TypeScript types want it. */
export function convertContext(
  context: Record<string, unknown>,
  conditions: readonly FgaCondition[],
  input: Input,
): Record<string, unknown> {
  return mapValues(context, (value, key) => {
    const types = conditions.flatMap(({ parameters }) => parameters.get(key) ?? []);
    return new Set(types.map(typeText)).size === 1 ? convert(value, types[0]!, input) : value;
  });
}

/** An inexact value is an error: rounding could widen a grant, and leaving its tuple out could lift a ban. */
function convert(value: unknown, type: CelType, input: Input): unknown {
  if (type.kind === "list" && Array.isArray(value)) return value.map((item) => convert(item, type.of, input));
  if (type.kind === "map" && isRecord(value)) return mapValues(value, (item) => convert(item, type.of, input));
  if (typeof value !== "string") return value;
  if (isNumber(type) && DECIMAL.test(value)) {
    const limit = type.kind === "double" ? Number.MAX_VALUE : Number.MAX_SAFE_INTEGER;
    if (Math.abs(Number(value)) > limit) throw input.error(`The number ${quote(value)} cannot be kept exactly.`);
    return Number(value);
  }
  const milliseconds = type.kind === "duration" ? celDuration(value) : undefined;
  if (
    milliseconds === undefined
      ? type.kind === "timestamp" && isFinerThanMilliseconds(value)
      : !Number.isInteger(milliseconds)
  ) {
    throw input.error(`The ${type.kind} ${quote(value)} is finer than a millisecond.`, "Round it.");
  }
  return milliseconds === undefined ? value : spellDuration(value);
}

function mapValues(record: object, change: (value: unknown, key: string) => unknown): Record<string, unknown> {
  return Object.fromEntries(Object.entries(record).map(([key, value]) => [key, change(value, key)]));
}
