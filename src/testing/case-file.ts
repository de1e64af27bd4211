import { readdirSync } from "node:fs";
import { join } from "node:path";
import { readDataFile } from "../files/data.js";
import type { Catalog } from "../model/catalog.js";
import { type Diagnostic, DiagnosticError, error } from "../model/diagnostic.js";
import type { Fact } from "../model/facts.js";
import type { CheckRequest } from "../model/request.js";
import { type CaseFile, type Question, questionText } from "./case.js";
import { caseFileProblems } from "./case-problems.js";

/** A case file as written, once it is known to have no faults. */
interface Written {
  readonly facts?: Fact[] | null;
  readonly cases: { name?: string; check: CheckRequest; expect: boolean }[];
}

export function readCaseFile(path: string, catalog: Catalog): CaseFile {
  const file = readDataFile(path);
  const faults = caseFileProblems(catalog, file.value).map((problem) => file.diagnose(problem, "bad-case-file"));
  if (faults.length > 0) throw new DiagnosticError(faults.sort(byPosition));
  const { facts, cases } = file.value as Written;
  return {
    path: file.path,
    facts: facts ?? [],
    cases: cases.map(({ name, check, expect }, index) => {
      const question: Question = { kind: "check", request: check };
      return { name: name ?? questionText(question), at: file.locate(["cases", index]), question, expected: expect };
    }),
  };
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

/** A policy's own case files. Having none is an error, since a run that tests nothing must not pass. */
export function findCaseFiles(folder: string): string[] {
  const names = readdirSync(folder).filter((name) => CASE_FILE_NAME.test(name));
  if (names.length > 0) return names.sort().map((name) => join(folder, name));
  const hint = "Add a file such as roles.cases.yaml there, or name one with --cases.";
  throw new DiagnosticError([error("no-case-files", undefined, `${folder} has no *.cases.yaml file.`, hint)]);
}
