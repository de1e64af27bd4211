/** How JSON spells a Date: as RFC 3339 text, or as `{ "$date": … }` with such text or with milliseconds. */

import { parseInstant } from "./helpers/time.js";
import { isRecord } from "./json.js";
import { type Place, placeAt, placeOf, UNDECLARED } from "./places.js";
import { type NamedSchema, resolveSchema, type Schema, schemasIn } from "./schema.js";

type Named = readonly NamedSchema[] | undefined;

export const DATE_TAG = "$date";

/** The furthest from 1970 that a Date goes, in milliseconds. */
export const LAST_TIME = 8.64e15;

/** The milliseconds of the Date that this JSON spells, if it spells one. */
export function timeSpelt(value: unknown): number | undefined {
  const isTagged = isRecord(value) && Object.keys(value).join() === DATE_TAG;
  const time = isTagged ? value[DATE_TAG] : value;
  if (typeof time === "string") return parseInstant(time);
  return isTagged && Number.isInteger(time) && Math.abs(time as number) <= LAST_TIME ? (time as number) : undefined;
}

export function admitsDate(place: Place): boolean {
  return place.some(({ kind }) => kind === "date");
}

/** Where an instant's text is of the type as it stands, it stays text, and only the tagged form is a Date. */
export function keepsText(place: Place): boolean {
  return place.some(
    (schema) =>
      schema.kind === "string" ||
      (schema.kind === "json" && schema !== UNDECLARED) ||
      (schema.kind === "literal" && timeSpelt(schema.value) !== undefined),
  );
}

const holding = new WeakMap<Schema, boolean>();

/** Whether there is a Date anywhere in the type. */
export function holdsDate(given: Schema, named: Named): boolean {
  const schema = resolveSchema(given, named);
  let holds = holding.get(schema);
  if (holds === undefined)
    holding.set(schema, (holds = schema.kind === "date" || schemasIn(schema).some((part) => holdsDate(part, named))));
  return holds;
}

/** What the function is given for this JSON. The Rego does the same, in rego/code/dates.ts. */
export function withDates(json: unknown, schema: Schema, named: Named): unknown {
  const read = (value: unknown, place: Place): unknown => {
    if (!place.some((member) => holdsDate(member, named))) return value;
    const time = admitsDate(place) && !(typeof value === "string" && keepsText(place)) ? timeSpelt(value) : undefined;
    if (time !== undefined) return new Date(time);
    if (Array.isArray(value)) return value.map((item, position) => read(item, placeAt(place, position, named)));
    if (!isRecord(value)) return value;
    const fields = Object.entries(value).map(([key, field]) => [key, read(field, placeAt(place, key, named))]);
    return Object.setPrototypeOf(Object.fromEntries(fields), Object.getPrototypeOf(value) as object | null);
  };
  return read(json, placeOf(schema, named));
}
