import { LIMITS } from "../limits.js";
import { Unanswerable } from "./helpers.js";

/** Matches the whole text: `*` is any run of characters, and `?` is one code point. It never backtracks past one `*`. */
export function matches(pattern: string, text: string): boolean {
  const [wanted, given] = [[...pattern], [...text]];
  if (wanted.length > LIMITS.patternLength)
    throw new Unanswerable(`A pattern is longer than ${LIMITS.patternLength} characters.`);
  let [position, star, resume] = [0, -1, 0];
  for (let index = 0; index < given.length;) {
    if (wanted[position] === "*") [star, resume] = [position++, index];
    else if (wanted[position] === "?" || wanted[position] === given[index])
      [position, index] = [position + 1, index + 1];
    else if (star >= 0) [position, index] = [star + 1, ++resume];
    else return false;
  }
  return wanted.slice(position).every((character) => character === "*");
}
