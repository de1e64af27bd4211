import { memo } from "./memo.js";

/** With more candidates than this, edits are counted only for those that begin and end most like the name. */
const FEW = 200;

/** The candidate that `name` is most likely a misspelling of. */
export function closest(name: string, candidates: Iterable<string>): string | undefined {
  const all = [...candidates];
  let best: string | undefined;
  let bestDistance = Math.max(1, Math.floor(name.length / 3)) + 1;
  let narrowest = Infinity;
  for (const candidate of all) {
    if (Math.abs(candidate.length - name.length) >= bestDistance) continue;
    if (all.length > FEW) {
      const width = differingWidth(name, candidate);
      if (width >= narrowest) continue;
      narrowest = width;
    }
    const distance = editDistance(name.toLowerCase(), candidate.toLowerCase());
    if (distance < bestDistance) [best, bestDistance] = [candidate, distance];
  }
  return best;
}

/** "Did you mean …?", or else the choices. */
export function suggest(name: string, candidates: Iterable<string>): string {
  return suggester(candidates)(name);
}

/** `suggest`, for many names among the same candidates. */
export function suggester(candidates: Iterable<string>): (name: string) => string {
  const choices = [...new Set(candidates)];
  const known = new Map<string, string>();
  const hintFor = memo((name: string) => {
    const match = closest(name, choices);
    if (match !== undefined) return `Did you mean ${quote(match)}?`;
    if (choices.length === 0) return "None is declared.";
    const more = choices.length > 8 ? `, and ${choices.length - 8} more` : "";
    return `Choose from ${choices.slice(0, 8).map(quote).join(", ")}${more}.`;
  }, known);
  return (name) => {
    const hint = hintFor(name);
    // Names come from requests too, so what is kept of them is bounded.
    if (known.size > choices.length + 1000 || name.length > 200) known.delete(name);
    return hint;
  };
}

/** Shows user text in a message: escaped, and cut when long. */
export function quote(text: string): string {
  return JSON.stringify(text.length > 80 ? `${text.slice(0, 80)}…` : text);
}

/** What is left of the longer text, once the start and the end that both have are taken off. */
function differingWidth(left: string, right: string): number {
  let [start, end, other] = [0, left.length, right.length];
  while (start < end && left.charCodeAt(start) === right.charCodeAt(start)) start++;
  for (; end > start && other > start && left.charCodeAt(end - 1) === right.charCodeAt(other - 1); other--) end--;
  return Math.max(end, other) - start;
}

/** Counts a swap of two neighbours as one edit, since that is the commonest slip. */
function editDistance(left: string, right: string): number {
  let beforeLast: number[] = [];
  let last = Array.from({ length: right.length + 1 }, (_, column) => column);
  for (let row = 1; row <= left.length; row++) {
    const current = [row];
    for (let column = 1; column <= right.length; column++) {
      const change = left[row - 1] === right[column - 1] ? 0 : 1;
      const swapped =
        row > 1 && column > 1 && left[row - 1] === right[column - 2] && left[row - 2] === right[column - 1];
      current[column] = Math.min(
        last[column]! + 1,
        current[column - 1]! + 1,
        last[column - 1]! + change,
        swapped ? beforeLast[column - 2]! + 1 : Infinity,
      );
    }
    [beforeLast, last] = [last, current];
  }
  return last[right.length]!;
}
