import { canonicalJson } from "../model/json.js";
import type { Json } from "../model/model.js";
import { type Case, type CaseFile, expectsNo, type Question } from "./case.js";
import type { CrossChecks } from "./cross-check/run.js";
import { type Answer, type Engine, type Outcome, outcomeOf, type PerEngine } from "./engine.js";
import { type Listed, listed, listMeets } from "./list-expectation.js";

export type CaseOutcome = Answer | Outcome<Json>;

export interface CaseResult extends Case {
  readonly passed: boolean;
  readonly actual: PerEngine<CaseOutcome>;
}

export interface FileResult {
  readonly path: string;
  readonly cases: readonly CaseResult[];
  readonly crossChecks?: PerEngine<CrossChecks>;
}

export function disagreementCount({ crossChecks = {} }: FileResult): number {
  return Object.values(crossChecks).flatMap(({ disagreements }) => disagreements).length;
}

export function filePassed(file: FileResult): boolean {
  return file.cases.every(({ passed }) => passed) && disagreementCount(file) === 0;
}

/** Gives each engine the file's facts and roles, and no others, then asks it every case. */
export async function runCases(file: CaseFile, engines: readonly Engine[]): Promise<FileResult> {
  const outcomes = await Promise.all(engines.map((engine) => answerAll(engine, file)));
  const cases = file.cases.map((item, index): CaseResult => {
    const actual = Object.fromEntries(engines.map(({ name }, column) => [name, outcomes[column]![index]!]));
    return { ...item, passed: Object.values(actual).every((outcome) => meets(outcome, item)), actual };
  });
  return { path: file.path, cases };
}

export function meets(outcome: CaseOutcome, item: Case): boolean {
  if (item.invalid) return "refused" in outcome;
  if (item.illTyped !== undefined) return "refused" in outcome && expectsNo(item);
  if (!("value" in outcome)) return false;
  const { kind } = item.question;
  return kind === "check" || kind === "rule"
    ? canonicalJson(outcome.value) === canonicalJson(item.expected)
    : listMeets(outcome.value as Listed, item.expected as Listed);
}

async function answerAll(engine: Engine, { facts, roles, cases }: CaseFile): Promise<CaseOutcome[]> {
  const loading = await outcomeOf(() => engine.replace(facts, roles));
  if ("error" in loading) return cases.map(() => loading);
  const outcomes: CaseOutcome[] = [];
  for (const { question } of cases) {
    const outcome = await outcomeOf(() => ask(engine, question));
    outcomes.push("error" in outcome ? outcome : outcome.value);
  }
  return outcomes;
}

async function ask(engine: Engine, question: Question): Promise<Answer> {
  switch (question.kind) {
    case "check":
      return { value: await engine.check(question.request) };
    case "rule":
      return engine.rule(question.rule, question.input, question.now);
    default:
      return { value: listed(await engine.list(question)) };
  }
}
