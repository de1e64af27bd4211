import { readdirSync } from "node:fs";
import { join } from "node:path";
import { withCompiledCel } from "../cel/index.js";
import { type DataFile, readDataFile } from "../files/data.js";
import { readRolesKey } from "../files/roles-file.js";
import { straySpaces } from "../files/stray-space.js";
import type { Catalog } from "../model/catalog.js";
import { type Diagnostic, DiagnosticError, error } from "../model/diagnostic.js";
import type { Fact } from "../model/facts.js";
import { isRecord } from "../model/json.js";
import type { Json, Model } from "../model/model.js";
import { problemText, under } from "../model/problem.js";
import type { CheckRequest, ListKind } from "../model/request.js";
import { Reference } from "../reference/index.js";
import { type Case, type CaseFile, expectsNo, listKindOf, type Question, questionText } from "./case.js";
import { contextDiagnostics } from "./case-context.js";
import { caseFileProblems } from "./case-problems.js";
import type { ListQuestion } from "./lists.js";
import { findRule, inputProblem } from "./rule-input.js";

/** A case as written, once its file is known to have no faults. */
type WrittenCase = { name?: string; now?: string; expect?: Json; invalid?: true; bad_context?: true } & (
  { check: CheckRequest } | { rule: string; input: Json } | { [Kind in ListKind]?: ListQuestion["request"] }
);

interface Written {
  readonly facts?: Fact[] | null;
  readonly roles?: unknown;
  readonly now?: string;
  readonly cases: WrittenCase[];
}

export function readCaseFile(path: string, catalog: Catalog): CaseFile {
  const file = readDataFile(path);
  const cel = withCompiledCel(isRecord(file.value) ? file.value.facts : undefined, ["facts"]);
  const value = cel.value ? { ...(file.value as object), facts: cel.value } : file.value;
  const faults = [...cel.problems, ...caseFileProblems(catalog, value)].map((problem) =>
    file.diagnose(problem, "bad-case-file"),
  );
  if (faults.length > 0) throw new DiagnosticError(faults.sort(byPosition));
  const written = value as Written;
  const { roles, warnings } = readRolesKey(file, catalog.model, written.roles);
  const read = written.cases.map((item, index) => readCase(file, catalog.model, { now: written.now, ...item }, index));
  const reference = new Reference(catalog.model, written.facts ?? [], roles);
  const ofContexts = read.flatMap(({ item: { question } }, index) =>
    question.kind === "rule"
      ? []
      : contextDiagnostics(file, catalog, reference, {
          question,
          index,
          onPurpose: written.cases[index]!.bad_context === true,
        }),
  );
  const slips = ofContexts.filter(({ severity }) => severity === "error");
  if (slips.length > 0) throw new DiagnosticError(slips);
  return {
    path: file.path,
    facts: written.facts ?? [],
    roles,
    now: written.now,
    cases: read.map(({ item }) => item),
    warnings: [...warnings, ...straySpaces(file), ...ofContexts, ...read.flatMap(({ warning }) => warning ?? [])].sort(
      byPosition,
    ),
  };
}

function readCase(
  file: DataFile,
  model: Model,
  written: WrittenCase,
  index: number,
): { item: Case; warning?: Diagnostic } {
  const question = questionOf(written);
  const { name = questionText(question), expect: expected, invalid } = written;
  const plain: Case = { name, at: file.locate(["cases", index]), question, expected, invalid };
  const problem = question.kind === "rule" && inputProblem(model, findRule(model, question.rule)!, question.input);
  if (!problem) return { item: plain };
  const item = { ...plain, illTyped: problemText(under(["input"], problem)) };
  if (!expectsNo(item)) return { item };
  const hint = "The rule never runs on this input. Correct it, or write invalid: true in place of expect.";
  const found = file.diagnose(under(["cases", index, "input"], problem), "ill-typed-input");
  return { item, warning: { ...found, severity: "warning", hint } };
}

function questionOf(written: WrittenCase): Question {
  const time = written.now === undefined ? {} : { now: written.now };
  if ("check" in written) return { kind: "check", request: { ...time, ...written.check } };
  if ("rule" in written) return { kind: "rule", rule: written.rule, input: written.input, ...time };
  const kind = listKindOf(written)!;
  return { kind, request: { ...time, ...written[kind] } } as ListQuestion;
}

function byPosition({ at: left }: Diagnostic, { at: right }: Diagnostic): number {
  return (left?.line ?? 0) - (right?.line ?? 0) || (left?.column ?? 0) - (right?.column ?? 0);
}

/** Reads all the files, or throws with the faults of them all. */
export function readCaseFiles(paths: readonly string[], catalog: Catalog): CaseFile[] {
  const faults: (readonly Diagnostic[])[] = [];
  const files = paths.flatMap((path) => {
    try {
      return readCaseFile(path, catalog);
    } catch (thrown) {
      if (!(thrown instanceof DiagnosticError)) throw thrown;
      faults.push(thrown.diagnostics);
      return [];
    }
  });
  if (faults.length > 0) throw new DiagnosticError(faults.flat());
  return files;
}

const CASE_FILE_NAME = /^[^.].*\.cases\.(ya?ml|json)$/;

/** A policy's own case files. Having none may be an error, since a run that tests nothing must not pass. */
export function findCaseFiles(folder: string, hasOtherTests = false): string[] {
  const names = readdirSync(folder).filter((name) => CASE_FILE_NAME.test(name));
  if (names.length > 0 || hasOtherTests) return names.sort().map((name) => join(folder, name));
  const hint =
    "Add a file such as roles.cases.yaml there, name one with --cases, or record the role table with --update.";
  throw new DiagnosticError([error("no-case-files", undefined, `${folder} has no *.cases.yaml file.`, hint)]);
}
