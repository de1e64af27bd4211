import type { Parsed, Place } from "../parsed.js";
import { skipSpace, stringEnd, valueEnd } from "./scan.js";

/** Where each child starts: an item of a list, or the key of a field. */
type Children = number[] | Map<string, number>;

/** Finds values in valid JSON. A list or object is scanned once, the first time that a path passes through it. */
export function jsonFinder(text: string): Parsed["find"] {
  const scanned = new Map<number, Children>();
  const childAt = (start: number, step: string | number): number | undefined => {
    if (text[start] !== "[" && text[start] !== "{") return undefined;
    const children = scanned.get(start) ?? scanChildren(text, start);
    scanned.set(start, children);
    return Array.isArray(children) ? children[Number(step)] : children.get(String(step));
  };
  return (path) => {
    let start = skipSpace(text, 0);
    let key: Place["key"];
    for (const step of path) {
      const child = childAt(start, step);
      key = child !== undefined && text[start] === "{" ? { start: child, end: stringEnd(text, child) } : undefined;
      if (child === undefined) break;
      start = key ? afterSeparator(text, key.end) : child;
    }
    return { key, value: { start, end: valueEnd(text, start) } };
  };
}

function scanChildren(text: string, start: number): Children {
  const children: Children = text[start] === "[" ? [] : new Map<string, number>();
  let at = skipSpace(text, start + 1);
  while (text[at] !== "]" && text[at] !== "}") {
    if (Array.isArray(children)) {
      children.push(at);
    } else {
      const keyEnd = stringEnd(text, at);
      children.set(JSON.parse(text.slice(at, keyEnd)) as string, at);
      at = afterSeparator(text, keyEnd);
    }
    at = afterSeparator(text, valueEnd(text, at));
  }
  return children;
}

function afterSeparator(text: string, from: number): number {
  const at = skipSpace(text, from);
  return text[at] === "," || text[at] === ":" ? skipSpace(text, at + 1) : at;
}
