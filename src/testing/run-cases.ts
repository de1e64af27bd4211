import { canonicalJson } from "../model/json.js";
import type { Json } from "../model/model.js";
import type { Case, CaseFile, Question } from "./case.js";
import { type Engine, type Outcome, outcomeOf, type PerEngine } from "./engine.js";

export interface CaseResult extends Case {
  readonly passed: boolean;
  readonly actual: PerEngine<Outcome<Json>>;
}

export interface FileResult {
  readonly path: string;
  readonly cases: readonly CaseResult[];
}

/** Gives each engine the file's facts, and no others, then asks it every case. */
export async function runCases(file: CaseFile, engines: readonly Engine[]): Promise<FileResult> {
  const outcomes = await Promise.all(engines.map((engine) => answerAll(engine, file)));
  const cases = file.cases.map((item, index): CaseResult => {
    const actual = Object.fromEntries(engines.map(({ name }, column) => [name, outcomes[column]![index]!]));
    return { ...item, passed: Object.values(actual).every((outcome) => meets(outcome, item.expected)), actual };
  });
  return { path: file.path, cases };
}

export function meets(outcome: Outcome<Json>, expected: Json): boolean {
  return "value" in outcome && canonicalJson(outcome.value) === canonicalJson(expected);
}

async function answerAll(engine: Engine, { facts, cases }: CaseFile): Promise<Outcome<Json>[]> {
  const loading = await outcomeOf(() => engine.replace(facts));
  if ("error" in loading) return cases.map(() => loading);
  const outcomes: Outcome<Json>[] = [];
  for (const { question } of cases) outcomes.push(await outcomeOf(() => ask(engine, question)));
  return outcomes;
}

async function ask(engine: Engine, question: Question): Promise<Json> {
  switch (question.kind) {
    case "check":
      return engine.check(question.request);
  }
}
