import { writeFileAtomically } from "../../files/write.js";
import type { Model } from "../../model/model.js";
import { type Engine, type EngineName, outcomeOf, type PerEngine } from "../engine.js";
import { goldenText } from "./file.js";
import { planTable } from "./plan.js";
import { askTable, type Table } from "./table.js";

export interface Golden {
  readonly path: string;
  /** The lines to compare with. Without them the engines are only compared with each other. */
  readonly expected?: readonly string[];
  readonly update?: boolean;
}

/** A line of the table that the golden file and the engines do not all have. */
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
}

export async function runGolden(model: Model, golden: Golden, engines: readonly Engine[]): Promise<GoldenResult> {
  const { path, expected, update } = golden;
  const { tables, errors } = await askEngines(model, engines);
  const differences = compareTables(tables, expected);
  const failed = { path, passed: false, differences, errors };
  if (tables.size < engines.length) return { ...failed, status: "engine-failed" };
  if (compareTables(tables).length > 0) return { ...failed, status: "engines-disagree" };
  if (update) {
    writeFileAtomically(path, goldenText([...tables.values()][0]!));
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
