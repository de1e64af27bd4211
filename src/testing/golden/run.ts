import { writeFileAtomically } from "../../files/write.js";
import type { Model } from "../../model/model.js";
import { type Progress, QUIET } from "../../model/progress.js";
import { type Engine, type EngineName, outcomeOf, type PerEngine } from "../engine.js";
import { abridged, goldenText, isTooLarge, type Recorded } from "./file.js";
import { planTable } from "./plan.js";
import { cellCount, MOST_CELLS, predictTable } from "./sample.js";
import { askTable, type Table } from "./table.js";
import { termsOf } from "./terms.js";
import { atTableTime } from "./time.js";

export interface Golden {
  readonly path: string;
  /** The lines to compare with. Without them the engines are only compared with each other. */
  readonly expected?: Recorded;
  readonly update?: boolean;
  /** Ask the engines every cell, however many there are. */
  readonly allCells?: boolean;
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
  /** The whole table was worked out from the Model, and each engine was asked this many of its cells. */
  readonly sampled?: { readonly cells: number; readonly asked: PerEngine<number> };
  /** The file has digests for its long groups of lines. */
  readonly abridged?: true;
}

export async function runGolden(
  model: Model,
  golden: Golden,
  engines: readonly Engine[],
  progress: Progress = QUIET,
): Promise<GoldenResult> {
  const { path, expected, update } = golden;
  const lacksTerms = !update && expected !== undefined && expected.terms === undefined;
  const { tables, errors, sampled } = await askEngines(model, golden, engines, progress);
  const terms = update || expected?.terms ? termsOf(model) : [];
  const asRecorded = (groups: Table): Table => (expected?.isAbridged ? abridged(groups) : groups);
  const differences = [
    ...compareTables(tables, expected?.table, asRecorded),
    ...(expected?.terms ? compareTerms(asRecorded(terms), expected.terms) : []),
  ];
  const failed = {
    path,
    passed: false,
    differences,
    errors,
    ...(lacksTerms && { lacksTerms }),
    ...(sampled && { sampled }),
    ...(expected?.isAbridged && { abridged: expected.isAbridged }),
  };
  if (tables.size < engines.length) return { ...failed, status: "engine-failed" };
  if (compareTables(tables).length > 0) return { ...failed, status: "engines-disagree" };
  if (update) {
    const table = [...tables.values()][0]!;
    writeFileAtomically(path, goldenText(table, terms));
    return { ...failed, passed: true, status: "updated", ...(isTooLarge([...table, ...terms]) && { abridged: true }) };
  }
  if (differences.length > 0) return { ...failed, status: "differs" };
  return { ...failed, passed: true, status: expected ? "matched" : "missing" };
}

async function askEngines(
  model: Model,
  { allCells }: Golden,
  engines: readonly Engine[],
  progress: Progress,
): Promise<Pick<GoldenResult, "errors" | "sampled"> & { tables: Map<EngineName, Table> }> {
  const plan = planTable(model);
  const cells = cellCount(plan);
  const predicted = cells > MOST_CELLS && !allCells ? predictTable(model, plan, progress) : undefined;
  const asked: Record<string, number> = Object.fromEntries(engines.map(({ name }) => [name, 0]));
  const ask = async (engine: Engine): Promise<Table> => {
    if (!predicted) return askTable(plan, engine, progress);
    asked[engine.name] = await predicted.verify(engine);
    return predicted.table;
  };
  const outcomes = await Promise.all(engines.map((engine) => outcomeOf(() => ask(atTableTime(model, engine)))));
  const tables = new Map<EngineName, Table>();
  const errors: Record<string, string> = {};
  for (const [index, outcome] of outcomes.entries()) {
    if ("value" in outcome) tables.set(engines[index]!.name, outcome.value);
    else errors[engines[index]!.name] = outcome.error;
  }
  return { tables, errors, sampled: predicted && { cells, asked } };
}

function compareTerms(terms: Table, expected: readonly string[]): CellDifference[] {
  const [now, recorded] = [new Set(terms.flat()), new Set(expected)];
  return [...now, ...recorded]
    .filter((line) => now.has(line) !== recorded.has(line))
    .sort()
    .map((cell) => ({ cell, expected: recorded.has(cell), actual: {} }));
}

function compareTables(
  tables: ReadonlyMap<EngineName, Table>,
  expected?: readonly string[],
  asRecorded = (table: Table): Table => table,
): CellDifference[] {
  // Engines that were held to one predicted table share it, and it may have millions of lines.
  const distinct = [...new Set(tables.values())];
  if (!expected && distinct.length === 1) return [];
  const lines = new Map(distinct.map((table) => [table, new Set(asRecorded(table).flat())]));
  const golden = expected && new Set(expected);
  const answers = [...tables].map(([name, table]) => ({ name, cells: lines.get(table)! }));
  const sources = [...lines.values(), ...(golden ? [golden] : [])];
  return [...new Set(sources.flatMap((cells) => [...cells]))]
    .filter((cell) => !sources.every((cells) => cells.has(cell)))
    .sort()
    .map((cell) => ({
      cell,
      expected: golden?.has(cell),
      actual: Object.fromEntries(answers.map(({ name, cells }) => [name, cells.has(cell)])),
    }));
}
