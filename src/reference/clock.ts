import { parseInstant } from "../model/helpers/time.js";

/** The milliseconds of a valid request's time. */
export function timeOf(now: string | undefined): number {
  return now === undefined ? Date.now() : parseInstant(now)!;
}

/** The time to ask every part of one request at. */
export function fixedTime(now: string | undefined): string {
  return now ?? new Date(Date.now()).toISOString();
}
