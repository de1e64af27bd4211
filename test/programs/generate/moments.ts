import { isRecord } from "../../../src/model/json.js";
import type { Json } from "../../../src/model/model.js";
import type { Random } from "../../support/random.js";
import { FORMATTED } from "./pools.js";

const LAST_TIME = 8.64e15;

export const NOWS = [
  "2030-01-31T09:00:00Z",
  "2030-01-31T09:00:00.002Z",
  "2029-12-31T23:30:00-01:00",
  "1970-01-01T00:00:00Z",
];

const TEXTS = [...FORMATTED.Instant, ...NOWS, "2100-03-01T00:00:00Z", "9999-12-31T23:59:59.999Z"];
const TIMES = [
  0,
  1,
  -1,
  Date.UTC(2030, 0, 31, 9),
  Date.UTC(2000, 1, 29, 23, 59),
  -62_198_755_200_001,
  LAST_TIME,
  -LAST_TIME,
];

/** What `new Date` may be given. */
export function someMoment(random: Random): string | number {
  return random.chance(0.7) ? random.pick(TEXTS) : random.pick(TIMES);
}

/** A Date as JSON spells it. Plain text will do only where the type has no string. */
export function someWireDate(random: Random, mayBeText: boolean): Json {
  const moment = someMoment(random);
  return mayBeText && typeof moment === "string" && random.chance(0.6) ? moment : { $date: moment };
}

/** The milliseconds of the Date that this JSON spells, if it spells one. */
export function timeOf(value: unknown): number | undefined {
  const isTagged = isRecord(value) && Object.keys(value).join() === "$date";
  const moment = isTagged ? value.$date : value;
  if (typeof moment === "string") return TEXTS.includes(moment) ? Date.parse(moment) : undefined;
  return isTagged && Number.isInteger(moment) && Math.abs(moment as number) <= LAST_TIME
    ? (moment as number)
    : undefined;
}
