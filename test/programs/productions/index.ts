import { ACCESS } from "./access.js";
import { ARRAYS } from "./arrays.js";
import { CALLBACKS } from "./callbacks.js";
import { CASTS } from "./casts.js";
import { CHANGES } from "./changes.js";
import { COLLECTION_LITERALS, COLLECTIONS } from "./collections.js";
import { CONSTANTS } from "./constants.js";
import { DATE_LITERALS, DATES } from "./dates.js";
import { CALLS } from "./functions.js";
import { GUARDS } from "./guards.js";
import { HELPERS } from "./helpers.js";
import { INPUTS } from "./inputs.js";
import { LIES } from "./lies.js";
import { LITERALS, READS, SPREADS } from "./literals.js";
import { LOGIC } from "./logic.js";
import { LOOPS } from "./loops.js";
import { NUMBERS } from "./numbers.js";
import { PATTERNS } from "./patterns.js";
import type { Table } from "./production.js";
import { RECORDS } from "./records.js";
import { REDUCTIONS } from "./reductions.js";
import { REGEXES } from "./regexes.js";
import { ENDINGS, STATEMENTS } from "./statements.js";
import { STEPS } from "./steps.js";
import { SWITCHES } from "./switches.js";
import { TEXT } from "./text.js";
import { BUILT_VALUES, VARIABLES } from "./variables.js";

const WRITTEN_OUT: Table = { ...LITERALS, ...DATE_LITERALS, ...COLLECTION_LITERALS };

/** What ends the nesting. */
export const LEAVES: Table = { ...READS, ...WRITTEN_OUT, ...CONSTANTS };

const FAMILIES = [
  ...[WRITTEN_OUT, SPREADS, LOGIC, NUMBERS, TEXT, REGEXES, ARRAYS, ACCESS, RECORDS, HELPERS, CALLS, LIES],
  ...[CASTS, DATES, COLLECTIONS, REDUCTIONS, BUILT_VALUES, INPUTS],
];

export const EXPRESSIONS: Table = Object.assign({}, ...FAMILIES);
export const BLOCKS = { ...ENDINGS, ...STATEMENTS, ...SWITCHES, ...VARIABLES };

export const PRODUCTION_NAMES = [
  READS,
  CONSTANTS,
  ...FAMILIES,
  BLOCKS,
  GUARDS,
  CALLBACKS,
  PATTERNS,
  CHANGES,
  STEPS,
  LOOPS,
].flatMap(Object.keys);
