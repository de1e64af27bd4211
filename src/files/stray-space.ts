/** An id may be any text, so white space in one is kept. But it is hard to see, and names someone else. */
import { type Diagnostic, warning } from "../model/diagnostic.js";
import { isRecord } from "../model/json.js";
import type { Span } from "../model/model.js";
import type { Path } from "../model/problem.js";
import { quote } from "../model/suggest.js";
import type { DataFile } from "./data.js";

const WARNINGS_SHOWN = 20;
const NAME = /^\s*[\w-]+:\S/;
/** At either end, or before the `#` of a userset. `\s` leaves out the two that have no width. */
const STRAY_SPACE = /^[\s\u200B\u2060]|[\s\u200B\u2060](?:#\w+)?$/;

/** A `type:id`, or the id of a `{ type, id }`. */
export function isName(text: string, key?: string | number): boolean {
  return key === "id" || NAME.test(text);
}

export function hasStraySpace(text: string): boolean {
  return STRAY_SPACE.test(text);
}

/** Quoted, with the spaces that look like ordinary ones, or like nothing, written as escapes. */
export function showSpaces(text: string): string {
  return quote(text).replace(
    /[^\S ]|[\u200B\u2060]/g,
    (space) => `\\u${space.charCodeAt(0).toString(16).padStart(4, "0")}`,
  );
}

export function straySpaceWarning(text: string, at: Span): Diagnostic {
  const message = `The white space in ${showSpaces(text)} is part of the id.`;
  return warning("stray-space", at, message, "Remove it, unless the id really has it.");
}

/** A warning for each of the first few such names in a file. */
export function straySpaces(file: DataFile): Diagnostic[] {
  const warnings: Diagnostic[] = [];
  const path: Path[number][] = [];
  function visit(value: unknown, key: Path[number]): void {
    if (warnings.length === WARNINGS_SHOWN) return;
    // A rule's input is any text, and holds no ids.
    if (key === "input" && path[0] === "cases" && path.length === 2) return;
    path.push(key);
    if (typeof value !== "string") visitParts(value);
    else if (hasStraySpace(value) && isName(value, key)) warnings.push(straySpaceWarning(value, file.locate(path)));
    path.pop();
  }
  function visitParts(value: unknown): void {
    if (Array.isArray(value)) value.forEach(visit);
    else if (isRecord(value)) for (const key of Object.keys(value)) visit(value[key], key);
  }
  visitParts(file.value);
  return warnings;
}
