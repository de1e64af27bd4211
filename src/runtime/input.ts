import type { Catalog } from "../model/catalog.js";
import type { RuleDef } from "../model/code.js";
import { schemaProblem } from "../model/conform.js";
import { readCustomRoles, type ReadRoles } from "../model/custom-roles.js";
import { forbiddenBy, notAList, type ParsedFact, parseFactFor } from "../model/facts.js";
import { isRecord, kindOf, unknownKey } from "../model/json.js";
import { LIMITS } from "../model/limits.js";
import { isProblem, type Problem, problemText, under } from "../model/problem.js";
import { type CheckRequest, checkRequestProblems, EXTRAS, nowProblem } from "../model/request.js";
import { sendable, type Source, type View, viewOf } from "../model/sending.js";
import { storedFact } from "../model/strays.js";
import { InputError, refuse } from "./errors.js";
import { cellsToClear, type Contents, hasFact, type ParsedChange, type ReadCell, roleCell } from "./fact-index.js";
import { sentNow, sentRequest } from "./sent.js";
import type { ReplaceOptions, WriteOptions } from "./types.js";

function expected(what: string, value: unknown, ...path: string[]): InputError {
  return new InputError([{ path, message: `Expected ${what}, but got ${kindOf(value)}.` }]);
}

/** Joins a question with what it brings along, so that the extras cannot replace part of the question. */
export function withExtras<Question extends object>(question: Question, extras: unknown, keys = EXTRAS): Question {
  if (extras === undefined) return question;
  if (!isRecord(extras)) throw expected(`{ ${keys.join(", ")} }`, extras);
  const stray = unknownKey(extras, keys);
  if (stray) throw new InputError([stray]);
  return { ...question, ...extras };
}

/** A policy as one client asks it. */
export interface Asking {
  readonly catalog: Catalog;
  readonly source: Source;
}

/** Gives the request as JSON. */
export function validRequest<Request>(
  { catalog, source }: Asking,
  given: Request,
  problemsOf: (catalog: Catalog, request: unknown) => Problem[] = checkRequestProblems,
): Request {
  const [request, problems] = sentRequest(catalog, given, source, problemsOf);
  refuse(problems);
  return request;
}

export function validChecks({ catalog, source }: Asking, requests: unknown): readonly CheckRequest[] {
  if (!Array.isArray(requests)) throw expected("a list of requests", requests);
  const sent = Array.from(requests as CheckRequest[], (one) => sentRequest(catalog, one, source, checkRequestProblems));
  refuse(sent.flatMap(([, problems], position) => problems.map((problem) => under([position], problem))));
  return sent.map(([request]) => request);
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

const ruleViews = new WeakMap<RuleDef, View[]>();

/** Gives the input and the time as JSON. */
export function validRuleCall(
  { catalog, source }: Asking,
  rule: RuleDef,
  given: unknown,
  options: unknown,
): { input: unknown; now?: string } {
  const { schemas } = catalog.model;
  if (!ruleViews.has(rule)) ruleViews.set(rule, [viewOf(rule, schemas)]);
  const sent = sendable(given, ruleViews.get(rule)!, schemas, source);
  // As a callback of `map` or `filter`, a rule is given a position too.
  const now = isRecord(options) ? sentNow(withExtras<{ now?: unknown }>({}, options, ["now"]).now) : undefined;
  const problem = sent.problem ?? schemaProblem(sent.value, rule.input, schemas) ?? nowProblem(now);
  if (problem) throw new InputError([problem]);
  return { input: sent.value, now: now as string };
}

/** Gathers the problems of one call. With `onRejected` they are reported, and otherwise they refuse the call. */
class Reading {
  readonly #problems: Problem[] = [];

  constructor(
    private readonly catalog: Catalog,
    private readonly options: WriteOptions,
  ) {}

  /** One at a time, since keeping a million parsed facts alive would cost more than reading them. */
  *facts(list: unknown, key: string): Generator<ParsedFact> {
    if (!Array.isArray(list)) throw new InputError([notAList(list, [key])]);
    let position = 0;
    const report = (problem: Problem): unknown => this.#problems.push(under([key, position], problem));
    for (; position < list.length; position++) {
      const fact = storedFact(this.catalog, list[position], report);
      if (fact) yield fact;
    }
  }

  /** Only their shape is judged here, since a stray can be removed. */
  removals(list: unknown): ParsedFact[] {
    if (!Array.isArray(list)) throw new InputError([notAList(list, ["remove"])]);
    return Array.from(list, (given, position) => {
      const fact = parseFactFor(this.catalog, given);
      if (!isProblem(fact)) return fact;
      return storedFact(this.catalog, given, () => this.#problems.push(under(["remove", position], fact))) ?? [];
    }).flat();
  }

  finish({ roles, problems, warnings }: ReadRoles): void {
    const { onRejected, onWarning = (problem) => console.warn(problemText(problem)) } = this.options;
    const all = [...this.#problems, ...problems];
    // A role with no name that it can be kept under may hide a deny.
    refuse(onRejected ? problems.filter(({ path }) => !roles.has(path[1] as string)) : all);
    for (const problem of all) onRejected!(problem);
    for (const problem of warnings) onWarning(problem);
  }
}

export function validContents(catalog: Catalog, list: unknown, options: ReplaceOptions): Contents {
  const reading = new Reading(catalog, options);
  const read = readCustomRoles(catalog.model, options.roles);
  function* facts(): Generator<ParsedFact> {
    yield* reading.facts(list, "facts");
    reading.finish(read);
  }
  return { facts: facts(), roles: read.roles };
}

export function parseChange(catalog: Catalog, change: unknown, options: WriteOptions): ParsedChange {
  if (!isRecord(change)) throw expected("{ add, remove }", change);
  const unknown = unknownKey(change, ["add", "remove", "roles"]);
  if (unknown) throw new InputError([unknown]);
  const { add = [], remove = [] } = change;
  const reading = new Reading(catalog, options);
  const read = readCustomRoles(catalog.model, change.roles);
  const parsed = { add: [...reading.facts(add, "add")], remove: reading.removals(remove), roles: read.roles };
  const isDeletion = ({ path }: Problem): boolean => read.roles.get(path[1] as string) === null;
  reading.finish({ ...read, problems: read.problems.filter((problem) => !isDeletion(problem)) });
  return { ...parsed, oddDeletions: read.problems.filter(isDeletion) };
}

/** A misspelt removal would leave access in place, so it is refused. One left by an older Model can still go. */
export function removalProblems(
  catalog: Catalog,
  read: ReadCell,
  { remove, oddDeletions = [] }: ParsedChange,
): Problem[] {
  const facts = remove.flatMap((fact, position) => {
    const problem = !fact.stray && forbiddenBy(catalog, fact, fact.condition === undefined);
    if (!problem || cellsToClear(catalog, fact).some((cell) => hasFact(read(cell), fact))) return [];
    return under(["remove", position], problem);
  });
  return [...facts, ...oddDeletions.filter(({ path }) => !read(roleCell(path[1] as string)))];
}

export function checkRemovals(catalog: Catalog, read: ReadCell, change: ParsedChange, options: WriteOptions): void {
  const problems = removalProblems(catalog, read, change);
  if (options.onRejected) for (const problem of problems) options.onRejected(problem);
  else refuse(problems);
}
