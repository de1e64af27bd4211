import { type Problem, under } from "./problem.js";
import type { Reads } from "./reads.js";

type Fields = Record<string, unknown>;

const { propertyIsEnumerable } = Object.prototype;

/** Finds a key that the code would see in JavaScript, and that JSON would lose. */
export function lossIn(value: unknown, reads: Reads): Problem | undefined {
  if (reads === true || typeof value !== "object" || value === null) return undefined;
  const isList = Array.isArray(value);
  for (const [read, inner, counted] of reads) {
    for (const key of read !== null ? [read] : isList ? value.keys() : namesIn(value)) {
      const part = (value as Fields)[key];
      const isOwn = isList || propertyIsEnumerable.call(value, key);
      if (isOwn && part === undefined && counted && !isList)
        return {
          path: [key],
          message: "This key holds undefined, which JSON cannot.",
          hint: "Leave it out, or use null.",
        };
      if (!isOwn && (part !== undefined || (counted && key in value)) && !(key in {})) {
        const message = `The field ${key} is a getter, a method or hidden.`;
        return { path: [], message, hint: "Copy it into a plain object." };
      }
      const loss = lossIn(part, inner);
      if (loss) return under([key], loss);
    }
  }
  return undefined;
}

function namesIn(value: object): string[] {
  return [...Object.getOwnPropertyNames(value), ...Object.keys(Object.getPrototypeOf(value) ?? {})];
}
