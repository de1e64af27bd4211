import { BITS } from "./bits.js";
import { BOXES } from "./boxes.js";
import { CLOCK } from "./clock.js";
import { DATES } from "./dates.js";
import type { Entry } from "./entry.js";
import { FRACTIONS } from "./fractions.js";
import { HELPERS } from "./helpers.js";
import { LETTER_CASE } from "./letter-case.js";
import { LISTS } from "./lists.js";
import { LOOPS } from "./loops.js";
import { NUMBERS } from "./numbers.js";
import { NUMERALS } from "./numerals.js";
import { OBJECTS } from "./objects.js";
import { TEXT_PARTS } from "./text-parts.js";
import { TEXTS } from "./text.js";
import { VALUES } from "./values.js";

const TABLE = {
  ...VALUES,
  ...NUMBERS,
  ...FRACTIONS,
  ...BITS,
  ...NUMERALS,
  ...TEXTS,
  ...TEXT_PARTS,
  ...LETTER_CASE,
  ...LISTS,
  ...LOOPS,
  ...OBJECTS,
  ...BOXES,
  ...DATES,
  ...CLOCK,
  ...HELPERS,
};

export type Builtin = keyof typeof TABLE;

/** Every operation that compiled code is made of. Stored Models use these names, so none may go or change its meaning. */
export const BUILTINS: ReadonlyMap<string, Entry> = new Map(Object.entries(TABLE));

export function entryOf(name: string): Entry {
  const entry = BUILTINS.get(name);
  if (!entry) throw new Error(`The Model uses ${name}, which this Rolesmith does not have. Upgrade Rolesmith.`);
  return entry;
}

/** The built-in that a call such as `string.trim` stands for. */
export function builtinSpelt(spelling: string): Builtin | undefined {
  return [...BUILTINS].find(([, { spelt }]) => spelt.includes(spelling))?.[0] as Builtin | undefined;
}
