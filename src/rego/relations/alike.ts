import { append } from "../../model/catalog.js";
import type { Goal } from "./plan.js";
import { sizeOf, splitThrough } from "./shapes.js";

/** From this many, permissions that differ only in their roles become a catalogue. */
const LEAST_CATALOGUE = 64;

/** From this size, a goal that means the same as an earlier one names it. A smaller one is quicker to read again. */
const LEAST_SHARED = 16;

/** What a key has besides its roles, in terms of its own name. */
export function patternOf({ ways }: Goal): { custom: boolean; everyone: boolean; through: string[] } {
  return {
    custom: Boolean(ways.custom?.length),
    everyone: Boolean(ways.everyone?.length),
    through: ways.through?.map((way) => splitThrough(way)[0]).sort() ?? [],
  };
}

/** The largest group of one type's permissions that follow one pattern, if it is large. */
export function catalogueKeys(goals: Iterable<Goal>): Goal[] {
  const groups = new Map<string, Goal[]>();
  for (const goal of goals) {
    const { custom = [], through = [] } = goal.ways;
    const others = { ...goal.ways, roles: [], everyone: [], custom: [], through: [] };
    const names = [...custom, ...through.map((way) => splitThrough(way)[1])];
    if (goal.relation?.kind === "permission" && !goal.gate && sizeOf(others) === 0)
      if (names.every((name) => name === goal.name)) append(groups, JSON.stringify(patternOf(goal)), goal);
  }
  const [largest = []] = [...groups.values()].sort((one, other) => other.length - one.length);
  return largest.length >= LEAST_CATALOGUE ? largest : [];
}

/** Makes each large union of one type name the first that means the same. */
export function shareMeanings(goals: readonly Goal[]): void {
  const firsts = new Map<string, string>();
  for (const goal of goals) {
    const { also = [], ...meaning } = goal.ways;
    if (sizeOf(meaning) < LEAST_SHARED || goal.relation?.kind === "link") continue;
    const ways = Object.entries(meaning).filter(([, names]) => names.length > 0);
    const text = JSON.stringify(ways.map(([way, names]) => [way, ...names.toSorted()]).sort());
    const first = firsts.get(text);
    if (first !== undefined) goal.ways = { also, relations: [first] };
    // A stray that names the first must not count for those that name it.
    else if (also.length === 0 && goal.relation) firsts.set(text, goal.name);
  }
}
