import {
  A_DATE,
  A_TEXT,
  listOf,
  type Member,
  NOTHING,
  objectOf,
  type Possible,
  slotOf,
  tupleOf,
  union,
} from "../builtins/possible.js";
import { admitsDate, DATE_TAG, holdsDate, keepsText } from "../model/dates.js";
import { keysOf, type Place, placeAt, positionsOf } from "../model/places.js";
import type { NamedSchema } from "../model/schema.js";

/**
 * What a checked input can be once its Dates are read. They are read by their place, whichever member of a union the
 * value is, so one member's Date may turn up in another, and another's text where the one has a Date.
 */
export function withDatesRead(possible: Possible, place: Place, named?: readonly NamedSchema[]): Possible {
  if (!place.some((schema) => holdsDate(schema, named))) return possible;
  const inner = (holds: Possible, key: string | number | null): Possible =>
    withDatesRead(holds, placeAt(place, key, named), named);
  const read = (member: Member): Possible => {
    if (member.kind === "date") return keepsText(place) ? [member, ...A_TEXT] : [member];
    if (member.kind === "array") {
      if (member.tuple) return tupleOf(member.tuple.map(inner));
      return listOf(union(positionsOf(place).map((position) => inner(member.items, position))));
    }
    if (member.kind !== "object") return [member];
    const keys = new Set([...member.fields.keys(), ...keysOf(place).flatMap((key) => key ?? [])]);
    const fields = [...keys].map((key) => {
      const { holds, optional } = slotOf(member, key);
      return [key, { holds: inner(holds, key), optional }] as const;
    });
    const mayBeTag = [...member.fields].every(([key, { optional }]) => optional || key === DATE_TAG);
    return union([objectOf(fields, inner(member.others, null)), mayBeTag && admitsDate(place) ? A_DATE : NOTHING]);
  };
  return union(possible.map(read));
}
