import { matches } from "../model/helpers/wildcards.js";
import { reach } from "../model/graph.js";

/** Whether a pattern surely matches all that another does. A `?` cannot stand for the other's `*`. */
export function covers(pattern: string, other: string): boolean {
  return !(pattern.includes("?") && other.includes("*")) && matches(pattern, other);
}

/** Whether some text matches both patterns. It walks the pairs of places that one text can bring them to. */
export function overlap(pattern: string, other: string): boolean {
  const [left, right] = [[...pattern], [...other]];
  const width = right.length + 1;
  const places = reach([0], (place) => {
    const [one, two] = [left[Math.floor(place / width)], right[place % width]];
    if (one === "*" || two === "*")
      return [...(one === undefined ? [] : [place + width]), ...(two === undefined ? [] : [place + 1])];
    const agree = one !== undefined && two !== undefined && (one === two || one === "?" || two === "?");
    return agree ? [place + width + 1] : [];
  });
  return places.has(left.length * width + right.length);
}
