import type { Catalog } from "../model/catalog.js";
import type { RuleDef } from "../model/code.js";
import { schemaProblem } from "../model/conform.js";
import { readCustomRoles, type ReadRoles } from "../model/custom-roles.js";
import { forbiddenBy, type ParsedFact, parseFact, permittedFacts, readFacts } from "../model/facts.js";
import { isRecord, jsonProblem, kindOf, unknownKey } from "../model/json.js";
import { LIMITS } from "../model/limits.js";
import { isProblem, type Problem, problemText, under } from "../model/problem.js";
import { type CheckRequest, checkRequestProblems } from "../model/request.js";
import { InputError, refuse } from "./errors.js";
import { cellOf, type Contents, hasFact, type ParsedChange, type ReadCell } from "./fact-index.js";
import type { ReplaceOptions, Warnings } from "./types.js";

function expected(what: string, value: unknown, ...path: string[]): InputError {
  return new InputError([{ path, message: `Expected ${what}, but got ${kindOf(value)}.` }]);
}

/** Joins a question with what it brings along, so that the extras cannot replace part of the question. */
export function withExtras<Question extends object>(
  question: Question,
  extras: unknown,
  keys = ["context", "facts"],
): Question {
  if (extras === undefined) return question;
  if (!isRecord(extras)) throw expected(`{ ${keys.join(", ")} }`, extras);
  const stray = unknownKey(extras, keys);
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

export function validRuleInput(catalog: Catalog, rule: RuleDef, input: unknown): void {
  const problem = jsonProblem(input) ?? schemaProblem(input, rule.input, catalog.model.schemas);
  if (problem) throw new InputError([problem]);
}

type Warn = Warnings["onWarning"];

function validRoles(
  catalog: Catalog,
  given: unknown,
  warn: Warn = (problem) => console.warn(problemText(problem)),
): ReadRoles {
  const read = readCustomRoles(catalog.model, given);
  if (read.problems.length === 0) read.warnings.forEach((problem) => warn(problem));
  return read;
}

export function validContents(catalog: Catalog, list: unknown, options: ReplaceOptions): Contents {
  const { roles, problems: roleProblems } = validRoles(catalog, options.roles, options.onWarning);
  function* facts(): Generator<ParsedFact> {
    const problems: Problem[] = [];
    yield* permittedFacts(catalog, list, ["facts"], problems);
    const { onRejected } = options;
    refuse([...(onRejected && Array.isArray(list) ? [] : problems), ...roleProblems]);
    for (const problem of problems) onRejected!(problem);
  }
  return { facts: facts(), roles };
}

export function parseChange(catalog: Catalog, change: unknown, warn: Warn): ParsedChange {
  if (!isRecord(change)) throw expected("{ add, remove }", change);
  const { add = [], remove = [] } = change;
  if (!Array.isArray(remove)) throw expected("a list of facts", remove, "remove");
  const added = readFacts(catalog, add, ["add"]);
  const removed = Array.from(remove, parseFact);
  const malformed = removed.flatMap((fact, position) => (isProblem(fact) ? under(["remove", position], fact) : []));
  const { roles, problems } = validRoles(catalog, change.roles, warn);
  refuse([unknownKey(change, ["add", "remove", "roles"]) ?? [], added.problems, malformed, problems].flat());
  return { add: added.facts, remove: removed as ParsedFact[], roles };
}

/** A misspelt removal would leave access in place, so it is refused. One left by an older Model can still go. */
export function removalProblems(catalog: Catalog, read: ReadCell, remove: readonly ParsedFact[]): Problem[] {
  return remove.flatMap((fact, position) => {
    const problem = forbiddenBy(catalog, fact, fact.condition === undefined);
    return problem && !hasFact(read(cellOf(catalog, fact)), fact) ? under(["remove", position], problem) : [];
  });
}
