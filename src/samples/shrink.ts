import type { Json } from "../model/model.js";
import { entriesOf, withEntry } from "./edits.js";

/** The values that are one step smaller, the larger steps first. `ofScalar` gives those of a text or a number. */
export function* smallerThan(value: Json, ofScalar: (scalar: Json) => Json[] = () => []): Generator<Json> {
  const entries = entriesOf(value);
  if (entries.length === 0) yield* ofScalar(value);
  for (const [key] of entries) yield withEntry(value, key, undefined);
  for (const [key, entry] of entries)
    for (const inner of smallerThan(entry, ofScalar)) yield withEntry(value, key, inner);
}

export function simplerScalars(value: Json): Json[] {
  if (typeof value === "number") return [0, 1, 0.5].filter((_, rank, all) => !all.slice(0, rank + 1).includes(value));
  if (typeof value !== "string" || value === "") return [];
  const characters = [...value];
  const half = characters.length >> 1;
  const parts = [characters.slice(0, half), characters.slice(half || 1), characters.slice(1), characters.slice(0, -1)];
  return [...new Set(parts.map((part) => part.join("")))];
}

/** Drops fields and items for as long as the value still shows what it should. */
export function shrink(value: Json, stillShows: (smaller: Json) => boolean): Json {
  for (const smaller of smallerThan(value)) if (stillShows(smaller)) return shrink(smaller, stillShows);
  return value;
}
