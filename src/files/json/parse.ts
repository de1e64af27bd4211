import { isKeptExactly, MAX_NESTING } from "../data-faults.js";
import type { Parsed } from "../parsed.js";
import type { Source } from "../source.js";
import { jsonFaults } from "./faults.js";
import { jsonFinder } from "./find.js";
import { stringEnd, wordEnd } from "./scan.js";

export function parseJson(source: Source): Parsed {
  const parsed = parseIfJson(source);
  if (!parsed) throw source.refusal(jsonFaults(source));
  return parsed;
}

/** The fast path: `JSON.parse`, and one quick pass for what it lets by. Undefined when the text is not JSON. */
export function parseIfJson(source: Source): Parsed | undefined {
  let value: unknown;
  try {
    value = JSON.parse(source.text);
  } catch {
    return undefined;
  }
  if (!isFaithful(source.text, value)) throw source.refusal(jsonFaults(source));
  return { value, find: jsonFinder(source.text) };
}

/** Each colon outside a string follows a key, so more colons than keys means that a duplicate was dropped. */
function isFaithful(text: string, value: unknown): boolean {
  let colons = 0;
  let depth = 0;
  for (let at = 0; at < text.length; at++) {
    const character = text[at]!;
    if (character === '"') at = stringEnd(text, at) - 1;
    else if (character === ":") colons++;
    else if (character === "[" || character === "{") depth++;
    else if (character === "]" || character === "}") depth--;
    else if (character >= "0" && character <= "9") {
      const spelling = text.slice(at, wordEnd(text, at));
      if (!isKeptExactly(spelling, Number(spelling))) return false;
      at += spelling.length - 1;
    }
    if (depth > MAX_NESTING) return false;
  }
  return colons === countKeys(value);
}

function countKeys(value: unknown): number {
  if (typeof value !== "object" || value === null) return 0;
  const children: unknown[] = Array.isArray(value) ? value : Object.values(value);
  let count = Array.isArray(value) ? 0 : children.length;
  for (const child of children) count += countKeys(child);
  return count;
}
