/** Turns an app's values into the JSON that the engines take, wherever that can change no answer. */

import type { ConditionDef, RuleDef } from "./code.js";
import { admitsDate, DATE_TAG, holdsDate, keepsText, timeSpelt } from "./dates.js";
import { isDate, isPlain, isRecord, jsonProblem, kindOf, textProblem } from "./json.js";
import { LIMITS } from "./limits.js";
import { lossIn } from "./losses.js";
import { type Place, placeAt, placeOf, UNDECLARED } from "./places.js";
import { type Path, type Problem, under } from "./problem.js";
import { type Reads, readsAt } from "./reads.js";
import type { NamedSchema } from "./schema.js";

type Named = readonly NamedSchema[] | undefined;

/** What one function expects at a place, and what it can observe there. */
export interface View {
  readonly place: Place;
  readonly reads: readonly Reads[];
}

/** An app gives real Dates. JSON may also spell them. A fact is the same, and is stored, so its Dates should read well. */
export type Source = "app" | "json" | "fact";

/** A Model from before `reads` was recorded may observe anything. */
export function viewOf({ input, reads = true }: RuleDef | ConditionDef, named: Named): View {
  return { place: placeOf(input, named), reads: [reads] };
}

/** Of the part `context` or `values`, which `params` is made of too. */
export function partViews(condition: ConditionDef, part: string, named: Named): View[] {
  return condition.input.fields.flatMap(({ name }) =>
    name === part || name === "params" ? viewAt(viewOf(condition, named), name, named) : [],
  );
}

function viewAt({ place, reads }: View, key: string | number, named: Named): View {
  return { place: placeAt(place, key, named), reads: readsAt(reads, String(key)) };
}

/** What is not JSON is left out if no view can observe it, and is otherwise a problem, unless it is a declared Date. */
export function sendable(
  given: unknown,
  all: readonly View[],
  named: Named,
  source: Source,
): { readonly value?: unknown; readonly problem?: Problem } {
  let problem: Problem | undefined;

  function send(value: unknown, views: readonly View[], path: Path): unknown {
    const refuse = (message: string, hint?: string): void => void (problem ??= { path, message, hint });
    const place = views.flatMap((view) => view.place);
    const reads = views.flatMap((view) => view.reads);
    if (problem) return undefined;
    if (path.length > 0 && reads.length === 0 && place.every(({ kind }) => kind === "json")) {
      if (!jsonProblem(value, path.length)) return value;
      // A fact's values are closed, so a misspelt one must stay to be found.
      const isStray = source === "fact" && path.length === 1 && place.every((schema) => schema === UNDECLARED);
      return isStray && value !== undefined ? null : undefined;
    }
    if (admitsDate(place)) {
      if (isDate(value) && !views.some(takesTagForObject)) return spelt(value, source === "fact", views);
      if (source === "app" && timeSpelt(value) !== undefined && (isRecord(value) || !keepsText(place)))
        return refuse(`Expected a Date, but got ${kindOf(value)}.`, "Pass a real Date.");
    }
    const inner = (part: unknown, key: string | number): unknown =>
      send(
        part,
        views.map((view) => viewAt(view, key, named)),
        [...path, key],
      );
    if (path.length < LIMITS.jsonDepth) {
      if (Array.isArray(value)) return Array.from(value, (item, position) => inner(item, position) ?? null);
      if (isRecord(value) && (isPlain(value) || isRow(value, place, reads))) {
        const fields = Object.keys(value).flatMap((key) => {
          const field = value[key] === undefined ? undefined : inner(value[key], key);
          if (textProblem(key)) refuse(textProblem(key)!.message);
          return field === undefined ? [] : [[key, field]];
        });
        return Object.fromEntries(fields);
      }
    }
    const found = jsonProblem(value, path.length);
    problem ??= found && under(path, found);
    return value;
  }

  const isAsItIs =
    !jsonProblem(given) &&
    (source !== "app" || !all.some(({ place }) => place.some((schema) => holdsDate(schema, named))));
  const value = isAsItIs ? given : send(given, all, []);
  if (source === "app") for (const view of all) for (const reads of view.reads) problem ??= lossIn(given, reads);
  return { value, problem };
}

function takesTagForObject({ place, reads }: View): boolean {
  const isObject = place.some(({ kind }) => kind === "json" || kind === "object" || kind === "record");
  return isObject && reads.length > 0 && !admitsDate(place);
}

/** An instance of a class stands for its own fields, where those are declared and the code reads them by name. */
function isRow(value: object, place: Place, reads: readonly Reads[]): boolean {
  return (
    Object.prototype.toString.call(value) === "[object Object]" &&
    place.some(({ kind }) => kind === "object") &&
    readsAt(reads, null).length === 0
  );
}

/** An invalid Date is sent as what no Date's check admits. */
function spelt(date: Date, isStored: boolean, views: readonly View[]): unknown {
  const text = date.toJSON() as string | null;
  if (!isStored || timeSpelt(text) === undefined) return { [DATE_TAG]: text && date.getTime() };
  return views.every(({ place }) => admitsDate(place) && !keepsText(place)) ? text : { [DATE_TAG]: text };
}
