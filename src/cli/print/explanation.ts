import { resolve } from "node:path";
import type { Explanation, Reason } from "../../model/answers.js";
import type { Fact } from "../../model/facts.js";
import { escapeControls, type Palette, pathLabel } from "./terminal.js";

/** Past this, a line shows its depth as a number. Otherwise a long chain's output would grow with its square. */
const DEEPEST_INDENT = 24;

export interface FlatExplanation extends Pick<Explanation, "facts" | "enough"> {
  /** The tree from top to bottom. A reason rests on the deeper ones that follow it. */
  readonly reasons: readonly (Omit<Reason, "because"> & { readonly depth: number })[];
}

/** A chain may be thousands deep, which neither recursion nor a JSON reader can take. */
export function flatten({ reason, facts, enough }: Explanation, folder: string): FlatExplanation {
  const reasons: FlatExplanation["reasons"][number][] = [];
  const pending: [Reason, number][] = [[reason, 0]];
  for (let next = pending.pop(); next; next = pending.pop()) {
    const [{ because, at, ...rest }, depth] = next;
    reasons.push({ depth, ...rest, at: at && { ...at, file: resolve(folder, at.file) } });
    for (const inner of because.toReversed()) pending.push([inner, depth + 1]);
  }
  return { reasons, facts, enough };
}

export function explanationLines({ reasons, enough }: FlatExplanation, palette: Palette): string[] {
  const tree = reasons.map(({ depth, kind, text, at }) => {
    const indent = "  ".repeat(Math.min(depth, DEEPEST_INDENT)) + (depth > DEEPEST_INDENT ? `[${depth}] ` : "");
    const place = at ? palette.dim(` (${pathLabel(at.file)}:${at.line})`) : "";
    return indent + (kind === "blocked" ? palette.red(escapeControls(text)) : escapeControls(text)) + place;
  });
  if (enough.length === 0) return tree;
  const grants = enough.map((facts) => `  ${escapeControls(facts.map(factText).join(", and "))}`);
  return [...tree, enough.length > 1 ? "Any one of these would allow it:" : "This would allow it:", ...grants];
}

function factText({ subject, relation, resource }: Fact): string {
  return `${typeof subject === "string" ? subject : JSON.stringify(subject)} is ${relation} of ${resource}`;
}
