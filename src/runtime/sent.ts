import type { Catalog } from "../model/catalog.js";
import { readFacts, spellFact } from "../model/facts.js";
import { isDate, isRecord, jsonProblem } from "../model/json.js";
import { memo } from "../model/memo.js";
import type { Model } from "../model/model.js";
import { placeOf } from "../model/places.js";
import { type Problem, under } from "../model/problem.js";
import { partViews, sendable, type Source, type View } from "../model/sending.js";
import { CEL_CONTEXT } from "../model/unknowns.js";

/** For callers whose input is JSON already, as in a case file, so that a Date may be spelt as it is over HTTP. */
export interface JsonOption {
  readonly json?: boolean;
}

/** Of every condition, since a stray fact can bring any into a check. */
const contextViews = memo(
  ({ conditions = [], schemas }: Model): View[] => [
    { place: placeOf(CEL_CONTEXT, schemas), reads: [] },
    ...conditions.flatMap((condition) => partViews(condition, "context", schemas)),
  ],
  new WeakMap(),
);

export function sentNow(now: unknown): unknown {
  return isDate(now) ? (now.toJSON() ?? String(now)) : now;
}

/** A request with its context, facts and time as JSON, and what is wrong with it. */
export function sentRequest<Request>(
  catalog: Catalog,
  given: Request,
  source: Source,
  problemsOf: (catalog: Catalog, request: unknown) => Problem[],
): [Request, Problem[]] {
  if (!isRecord(given) || !(given.context ?? given.facts ?? given.now)) return [given, problemsOf(catalog, given)];
  const { context, facts, now } = given;
  const { model } = catalog;
  const { value, problem } = isRecord(context)
    ? sendable(context, contextViews(model), model.schemas, source)
    : { value: context };
  const request = { ...given, context: problem ? undefined : value, now: sentNow(now), facts };
  const problems = problemsOf(catalog, request);
  if (model.conditions && facts && jsonProblem(facts))
    request.facts = readFacts(catalog, facts, []).facts.map(spellFact);
  return [request, problem ? [...problems, under(["context"], problem)] : problems];
}
