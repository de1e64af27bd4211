import { LIMITS } from "./limits.js";
import { type Problem, under } from "./problem.js";
import { quote, suggest } from "./suggest.js";

export function isRecord(value: unknown): value is Record<string, unknown> {
  return typeof value === "object" && value !== null && !Array.isArray(value);
}

export function isDate(value: unknown): value is Date {
  return Object.prototype.toString.call(value) === "[object Date]";
}

/** Made by a literal or `JSON.parse`, in any realm, and not by a class. */
export function isPlain(value: object): boolean {
  const prototype: unknown = Object.getPrototypeOf(value);
  return prototype === null || Object.getPrototypeOf(prototype) === null;
}

/** Names a value's kind for a message. */
export function kindOf(value: unknown): string {
  if (value === undefined) return "nothing";
  if (value === null) return "null";
  if (Array.isArray(value)) return "a list";
  if (typeof value === "string") return `the text ${quote(value)}`;
  if (typeof value === "number" || typeof value === "boolean") return `the ${typeof value} ${value}`;
  return typeof value === "object" ? "an object" : `a ${typeof value}`;
}

export function unknownKey(value: object, known: readonly string[]): Problem | undefined {
  for (const key of Object.keys(value)) {
    if (!known.includes(key)) return { path: [key], message: `Unknown key ${quote(key)}.`, hint: suggest(key, known) };
  }
  return undefined;
}

const LONE_SURROGATE = /\p{Surrogate}/u;

/** WASM traps on a lone surrogate and Go turns it into U+FFFD, so both paths refuse it. */
export function textProblem(text: string): Problem | undefined {
  return LONE_SURROGATE.test(text) ? { path: [], message: "The text holds half of a surrogate pair." } : undefined;
}

/** Finds what `JSON.stringify` would change in silence: NaN, a Date, a Map, a function. An undefined field is absent. */
export function jsonProblem(value: unknown, depth = 0): Problem | undefined {
  if (typeof value === "string") return textProblem(value);
  if (value === null || typeof value === "boolean" || Number.isFinite(value)) return undefined;
  if (typeof value !== "object") return { path: [], message: `Expected a JSON value, but got ${kindOf(value)}.` };
  if (depth >= LIMITS.jsonDepth) return { path: [], message: `Nested deeper than ${LIMITS.jsonDepth} levels.` };
  if (typeof (value as { toJSON?: unknown }).toJSON === "function" && (Array.isArray(value) || isPlain(value)))
    return { path: [], message: "Expected plain JSON, but got a value with toJSON." };
  if (Array.isArray(value)) {
    for (let index = 0; index < value.length; index++) {
      const problem = jsonProblem(value[index], depth + 1);
      if (problem) return under([index], problem);
    }
    return undefined;
  }
  if (!isPlain(value)) return { path: [], message: `Expected plain JSON, but got a ${value.constructor.name}.` };
  for (const key of Object.keys(value)) {
    const field = (value as Record<string, unknown>)[key];
    const problem = textProblem(key) ?? (field === undefined ? undefined : jsonProblem(field, depth + 1));
    if (problem) return under([key], problem);
  }
  return undefined;
}

/** JSON with sorted keys, so that equal values have equal text. */
export function canonicalJson(value: unknown): string {
  return JSON.stringify(value, (_, inner: unknown) =>
    isRecord(inner) ? Object.fromEntries(Object.entries(inner).sort(([a], [b]) => (a < b ? -1 : 1))) : inner,
  );
}
