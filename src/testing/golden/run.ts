import { writeFileAtomically } from "../../files/write.js";
import type { Model } from "../../model/model.js";
import { type Engine, type EngineName, outcomeOf, type PerEngine } from "../engine.js";
import { goldenText, type Recorded } from "./file.js";
import { planTable } from "./plan.js";
import { askTable, type Table } from "./table.js";
import { termsOf } from "./terms.js";

export interface Golden {
  readonly path: string;
  /** The lines to compare with. Without them the engines are only compared with each other. */
  readonly expected?: Recorded;
  readonly update?: boolean;
}

/** A line that the golden file and the engines do not all have. No engine is asked about the terms, so those have no `actual`. */
export interface CellDifference {
  readonly cell: string;
  readonly expected?: boolean;
  readonly actual: PerEngine<boolean>;
}

export interface GoldenResult {
  readonly path: string;
  readonly status: "matched" | "missing" | "updated" | "differs" | "engines-disagree" | "engine-failed";
  readonly passed: boolean;
  readonly differences: readonly CellDifference[];
  readonly errors: PerEngine<string>;
  /** The file is in format 1, so the terms were not compared. */
  readonly lacksTerms?: true;
}

export async function runGolden(model: Model, golden: Golden, engines: readonly Engine[]): Promise<GoldenResult> {
  const { path, expected, update } = golden;
  const lacksTerms = !update && expected !== undefined && expected.terms === undefined;
  const { tables, errors } = await askEngines(model, engines);
  const differences = [
    ...compareTables(tables, expected?.table),
    ...(expected?.terms ? compareTerms(termsOf(model), expected.terms) : []),
  ];
  const failed = { path, passed: false, differences, errors, ...(lacksTerms && { lacksTerms }) };
  if (tables.size < engines.length) return { ...failed, status: "engine-failed" };
  if (compareTables(tables).length > 0) return { ...failed, status: "engines-disagree" };
  if (update) {
    writeFileAtomically(path, goldenText([...tables.values()][0]!, termsOf(model)));
    return { ...failed, passed: true, status: "updated" };
  }
  if (differences.length > 0) return { ...failed, status: "differs" };
  return { ...failed, passed: true, status: expected ? "matched" : "missing" };
}

async function askEngines(
  model: Model,
  engines: readonly Engine[],
): Promise<{ tables: Map<EngineName, Table>; errors: PerEngine<string> }> {
  const plan = planTable(model);
  const outcomes = await Promise.all(engines.map((engine) => outcomeOf(() => askTable(plan, engine))));
  const tables = new Map<EngineName, Table>();
  const errors: Record<string, string> = {};
  for (const [index, outcome] of outcomes.entries()) {
    if ("value" in outcome) tables.set(engines[index]!.name, outcome.value);
    else errors[engines[index]!.name] = outcome.error;
  }
  return { tables, errors };
}

function compareTerms(terms: Table, expected: readonly string[]): CellDifference[] {
  const [now, recorded] = [new Set(terms.flat()), new Set(expected)];
  return [...now, ...recorded]
    .filter((line) => now.has(line) !== recorded.has(line))
    .sort()
    .map((cell) => ({ cell, expected: recorded.has(cell), actual: {} }));
}

function compareTables(tables: ReadonlyMap<EngineName, Table>, expected?: readonly string[]): CellDifference[] {
  const golden = expected && new Set(expected);
  const answers = [...tables].map(([name, table]) => ({ name, cells: new Set(table.flat()) }));
  const sources = [...answers.map(({ cells }) => cells), ...(golden ? [golden] : [])];
  return [...new Set(sources.flatMap((cells) => [...cells]))]
    .filter((cell) => !sources.every((cells) => cells.has(cell)))
    .sort()
    .map((cell) => ({
      cell,
      expected: golden?.has(cell),
      actual: Object.fromEntries(answers.map(({ name, cells }) => [name, cells.has(cell)])),
    }));
}
