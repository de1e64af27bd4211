import { type Alias, isScalar, type Pair, type ParsedNode } from "yaml";
import type { Range } from "../source.js";

export type Field = Pair<ParsedNode, ParsedNode | null>;

/** The anchored node that each alias stands for. */
export type AliasTargets = Map<Alias, ParsedNode>;

export function rangeOf({ range }: ParsedNode): Range {
  return { start: range[0], end: range[1] };
}

/** The parser is told to read every key as text, and to refuse any that is not a scalar. */
export function keyOf({ key }: Field): string {
  return isScalar(key) ? String(key.value) : "";
}

export function isMerge({ key }: Field): boolean {
  return isScalar(key) && key.type === "PLAIN" && key.value === "<<" && key.tag === undefined;
}
