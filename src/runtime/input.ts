import type { Catalog } from "../model/catalog.js";
import { forbiddenBy, type ParsedFact, parseFact, readFacts } from "../model/facts.js";
import { isRecord, kindOf, unknownKey } from "../model/json.js";
import { LIMITS } from "../model/limits.js";
import { isProblem, type Problem, under } from "../model/problem.js";
import { type CheckRequest, checkRequestProblems } from "../model/request.js";
import { InputError, refuse } from "./errors.js";
import { cellOf, hasFact, type ReadCell } from "./fact-index.js";
import type { ReplaceOptions } from "./types.js";

function expected(what: string, value: unknown, ...path: string[]): InputError {
  return new InputError([{ path, message: `Expected ${what}, but got ${kindOf(value)}.` }]);
}

/** Joins a question with what it brings along, so that the extras cannot replace part of the question. */
export function withExtras<Question extends object>(question: Question, extras: unknown): Question {
  if (extras === undefined) return question;
  if (!isRecord(extras)) throw expected("{ context, facts }", extras);
  const stray = unknownKey(extras, ["context", "facts"]);
  if (stray) throw new InputError([stray]);
  return { ...question, ...extras };
}

export function validChecks(catalog: Catalog, requests: unknown): readonly CheckRequest[] {
  if (!Array.isArray(requests)) throw expected("a list of requests", requests);
  refuse(
    Array.from(requests, (one, position) =>
      checkRequestProblems(catalog, one).map((problem) => under([position], problem)),
    ).flat(),
  );
  return requests as CheckRequest[];
}

export function requestText(request: unknown): string {
  const text = JSON.stringify(request);
  const { requestBytes } = LIMITS;
  // UTF-8 takes one to three bytes for each UTF-16 unit.
  if (
    text.length * 3 > requestBytes &&
    (text.length > requestBytes || new TextEncoder().encode(text).length > requestBytes)
  ) {
    refuse([{ path: [], message: `The request is larger than the limit of ${requestBytes / 2 ** 20} MiB.` }]);
  }
  return text;
}

export function validFacts(catalog: Catalog, list: unknown, { onRejected }: ReplaceOptions = {}): ParsedFact[] {
  const { facts, problems } = readFacts(catalog, list, ["facts"]);
  if (onRejected && Array.isArray(list)) problems.forEach((problem) => onRejected(problem));
  else refuse(problems);
  return facts;
}

export interface ParsedChange {
  readonly add: readonly ParsedFact[];
  readonly remove: readonly ParsedFact[];
}

export function parseChange(catalog: Catalog, change: unknown): ParsedChange {
  if (!isRecord(change)) throw expected("{ add, remove }", change);
  const { add = [], remove = [] } = change;
  if (!Array.isArray(remove)) throw expected("a list of facts", remove, "remove");
  const added = readFacts(catalog, add, ["add"]);
  const removed = Array.from(remove, parseFact);
  const malformed = removed.flatMap((fact, position) => (isProblem(fact) ? under(["remove", position], fact) : []));
  refuse([unknownKey(change, ["add", "remove"]) ?? [], added.problems, malformed].flat());
  return { add: added.facts, remove: removed as ParsedFact[] };
}

/** A misspelt removal would leave access in place, so it is refused. One left by an older Model can still go. */
export function removalProblems(catalog: Catalog, read: ReadCell, remove: readonly ParsedFact[]): Problem[] {
  return remove.flatMap((fact, position) => {
    const problem = forbiddenBy(catalog, fact);
    return problem && !hasFact(read(cellOf(catalog, fact)), fact) ? under(["remove", position], problem) : [];
  });
}
