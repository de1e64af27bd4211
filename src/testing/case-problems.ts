import type { Catalog } from "../model/catalog.js";
import { readCustomRoles } from "../model/custom-roles.js";
import { readFacts } from "../model/facts.js";
import { isRecord, kindOf, unknownKey } from "../model/json.js";
import type { Model } from "../model/model.js";
import { type Problem, under } from "../model/problem.js";
import {
  CHECK_KEYS,
  checkRequestProblems,
  LIST_KEYS,
  type ListKind,
  listRequestProblems,
  nowProblem,
} from "../model/request.js";
import { closest } from "../model/suggest.js";
import { listKindOf, type Question } from "./case.js";
import { listedProblems } from "./list-expectation.js";
import { findRule, inputProblem, isMisspelling, unknownRule } from "./rule-input.js";

const CASE_FILE_FORMAT = 1;
const FILE_KEYS = ["format", "facts", "roles", "now", "cases"];
const QUESTION_KEYS = ["check", ...Object.keys(LIST_KEYS)];
const RULE_CASE_KEYS = ["name", "now", "rule", "input", "expect", "invalid"];

/** Every fault in the value of a case file. */
export function caseFileProblems(catalog: Catalog, file: unknown): Problem[] {
  if (file === null || file === undefined) return [{ ...NO_CASES, path: [] }];
  if (!isRecord(file)) return [{ path: [], message: `Expected { facts, cases }, but got ${kindOf(file)}.` }];
  // Another format may give any key another meaning, so further faults would be guesses.
  if (file.format !== undefined && file.format !== CASE_FILE_FORMAT) {
    const message = `This Rolesmith reads case files of format ${CASE_FILE_FORMAT}, but got ${kindOf(file.format)}.`;
    return [{ path: ["format"], message, hint: `Write format: ${CASE_FILE_FORMAT}, or upgrade Rolesmith.` }];
  }
  return withUnknownKeys(file, FILE_KEYS, () => [
    ...readFacts(catalog, file.facts ?? [], ["facts"]).problems,
    ...readCustomRoles(catalog.model, file.roles ?? {}).problems,
    ...[nowProblem(file.now) ?? []].flat(),
    ...casesProblems(catalog, file.cases ?? []),
  ]);
}

const NO_CASES: Problem = {
  path: ["cases"],
  message: "The file has no cases.",
  hint: "Under cases, list at least one { check: { subject, permission, resource }, expect } or { rule, input, expect }.",
};

function casesProblems(catalog: Catalog, cases: unknown): Problem[] {
  if (!Array.isArray(cases))
    return [{ path: ["cases"], message: `Expected a list of cases, but got ${kindOf(cases)}.` }];
  if (cases.length === 0) return [NO_CASES];
  return cases.flatMap((item, index) => caseProblems(catalog, item).map((problem) => under(["cases", index], problem)));
}

function caseProblems(catalog: Catalog, item: unknown): Problem[] {
  if (!isRecord(item)) {
    return [{ path: [], message: `Expected { check, expect } or { rule, input, expect }, but got ${kindOf(item)}.` }];
  }
  const kind = kindOfCase(item);
  return withUnknownKeys(
    item,
    kind === "rule" ? RULE_CASE_KEYS : ["name", "now", kind, "expect", "bad_context"],
    () => {
      const problems =
        kind === "rule"
          ? ruleCaseProblems(catalog.model, item)
          : kind === "check"
            ? checkCaseProblems(catalog, item)
            : listCaseProblems(catalog, kind, item);
      if (kind !== "rule" && item.bad_context !== undefined && item.bad_context !== true) {
        const message = `"bad_context" can only be true, but got ${kindOf(item.bad_context)}.`;
        problems.push({ path: ["bad_context"], message });
      }
      if (item.name !== undefined && typeof item.name !== "string") {
        const message = `A case's name must be text, but got ${kindOf(item.name)}.`;
        problems.push({ path: ["name"], message, hint: "Put it in quotes." });
      }
      return problems.concat(nowProblem(item.now) ?? []);
    },
  );
}

/** A misspelt question is taken for the one it is nearest to, so that the hint names that one. */
function kindOfCase(item: Record<string, unknown>): Question["kind"] {
  if ("check" in item) return "check";
  if ("rule" in item || "input" in item) return "rule";
  const meant = Object.keys(item).flatMap((key) => closest(key, QUESTION_KEYS) ?? []);
  return listKindOf(item) ?? (meant[0] as ListKind | undefined) ?? "check";
}

function listCaseProblems(catalog: Catalog, kind: ListKind, item: Record<string, unknown>): Problem[] {
  const request = item[kind];
  // A case is about the whole list, so it has no pages.
  const keys = LIST_KEYS[kind].filter((key) => key !== "after" && key !== "limit");
  const problems = isRecord(request)
    ? withUnknownKeys(request, keys, (known) => listRequestProblems(catalog, kind, known))
    : listRequestProblems(catalog, kind, request);
  return [
    ...problems.map((problem) => under([kind], problem)),
    ...listedProblems(catalog, kind, request, item.expect).map((problem) => under(["expect"], problem)),
  ];
}

function ruleCaseProblems(model: Model, item: Record<string, unknown>): Problem[] {
  const problems = expectationProblems(item);
  const rule = findRule(model, item.rule);
  if (!rule) problems.push(under(["rule"], unknownRule(model, item.rule)));
  if (item.input === undefined) problems.push({ path: ["input"], message: 'The case has no "input".' });
  else if (rule && item.invalid === undefined) {
    // A slip in a key would otherwise pass as expect: false.
    const problem = inputProblem(model, rule, item.input);
    if (problem && isMisspelling(problem, item.input)) problems.push(under(["input"], problem));
  }
  return problems;
}

function expectationProblems({ expect, invalid }: Record<string, unknown>): Problem[] {
  if (invalid === undefined) {
    const hint = "Add the result to expect, or invalid: true for input that must be refused.";
    return expect === undefined ? [{ path: ["expect"], message: 'The case has no "expect".', hint }] : [];
  }
  if (invalid !== true)
    return [{ path: ["invalid"], message: `"invalid" can only be true, but got ${kindOf(invalid)}.` }];
  return expect === undefined
    ? []
    : [{ path: ["expect"], message: "An invalid input has no result to expect.", hint: "Keep one of the two." }];
}

function checkCaseProblems(catalog: Catalog, { check, expect }: Record<string, unknown>): Problem[] {
  const problems = checkProblems(catalog, check).map((problem) => under(["check"], problem));
  if (typeof expect !== "boolean") {
    problems.push({ path: ["expect"], message: `"expect" must be true or false, but got ${kindOf(expect)}.` });
  }
  return problems;
}

function checkProblems(catalog: Catalog, check: unknown): Problem[] {
  if (check === undefined) {
    return [
      {
        path: [],
        message: 'The case has no "check" or "rule".',
        hint: "Add check: { subject, permission, resource }, or rule and input, or list_resources, list_subjects or list_permissions.",
      },
    ];
  }
  if (!isRecord(check)) return checkRequestProblems(catalog, check);
  return withUnknownKeys(check, CHECK_KEYS, (known) => checkRequestProblems(catalog, known));
}

/** Reports each unknown key, then the faults of the known ones. A misspelt key is not also reported as missing. */
function withUnknownKeys(
  record: Record<string, unknown>,
  keys: readonly string[],
  problemsOf: (known: Record<string, unknown>) => Problem[],
): Problem[] {
  const strays = Object.keys(record).filter((key) => !keys.includes(key));
  const absent = keys.filter((key) => !(key in record));
  const misspelt = new Set<unknown>(strays.flatMap((key) => closest(key, absent) ?? []));
  const known = Object.fromEntries(Object.entries(record).filter(([key]) => keys.includes(key)));
  return [
    ...strays.flatMap((key) => unknownKey({ [key]: record[key] }, keys) ?? []),
    ...problemsOf(known).filter(({ path }) => !misspelt.has(path[0])),
  ];
}
