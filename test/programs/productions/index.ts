import { ACCESS } from "./access.js";
import { ARRAYS } from "./arrays.js";
import { CALLBACKS } from "./callbacks.js";
import { CONSTANTS } from "./constants.js";
import { CALLS } from "./functions.js";
import { GUARDS } from "./guards.js";
import { HELPERS } from "./helpers.js";
import { LIES } from "./lies.js";
import { LITERALS, READS, SPREADS } from "./literals.js";
import { LOGIC } from "./logic.js";
import { NUMBERS } from "./numbers.js";
import { PATTERNS } from "./patterns.js";
import type { Table } from "./production.js";
import { RECORDS } from "./records.js";
import { REGEXES } from "./regexes.js";
import { ENDINGS, STATEMENTS } from "./statements.js";
import { SWITCHES } from "./switches.js";
import { TEXT } from "./text.js";

/** What ends the nesting. */
export const LEAVES: Table = { ...READS, ...LITERALS, ...CONSTANTS };

const FAMILIES = [LITERALS, SPREADS, LOGIC, NUMBERS, TEXT, REGEXES, ARRAYS, ACCESS, RECORDS, HELPERS, CALLS, LIES];

export const EXPRESSIONS: Table = Object.assign({}, ...FAMILIES);
export const BLOCKS = { ...ENDINGS, ...STATEMENTS, ...SWITCHES };

export const PRODUCTION_NAMES = [READS, CONSTANTS, ...FAMILIES, BLOCKS, GUARDS, CALLBACKS, PATTERNS].flatMap(
  Object.keys,
);
