import type { Model } from "../../model/model.js";
import type { Progress } from "../../model/progress.js";
import { joined, type Space, spread } from "../cross-check/spread.js";
import type { Engine, EngineName } from "../engine.js";
import type { Row, TablePlan, Target } from "./plan.js";
import { predictor } from "./predict.js";
import { askCells, type Cell, cellText, type Table, tableOf } from "./table.js";

/** Past this, the table is worked out from the Model, and the engines are asked a sample of it. */
export const MOST_CELLS = 100_000;

/** Half are allowed cells. These are counts and not times, so that every run asks the same. */
const SAMPLES: Record<EngineName, number> = { wasm: 10_000, sidecar: 1000, reference: 1000 };

/** The allowed columns of one row and target, as ascending positions. */
interface Stretch {
  readonly row: Row;
  readonly target: Target;
  readonly allowed: readonly number[];
}

export function cellCount({ rows, columns }: TablePlan): number {
  let count = 0;
  for (const { targets } of rows) for (const { type } of targets) count += columns.get(type)!.length;
  return count;
}

/** The whole table with no engine, and a way to hold an engine to it that gives the number of cells asked. */
export function predictTable(
  model: Model,
  plan: TablePlan,
  progress: Progress,
): { table: Table; verify: (engine: Engine) => Promise<number> } {
  const { rows, columns } = plan;
  const predict = predictor(model);
  const places = new Map([...columns].map(([type, names]) => [type, new Map(names.map((name, at) => [name, at]))]));
  const byRow = rows.map((row, done) => {
    progress("working out the role table", done, rows.length);
    const held = predict(row);
    return row.targets.map((target): Stretch => {
      const allowed = [...(held.get(target.resource) ?? [])].flatMap(
        (name) => places.get(target.type)!.get(name) ?? [],
      );
      return { row, target, allowed: allowed.sort((left, right) => left - right) };
    });
  });
  const cellAt = ({ row, target }: Stretch, at: number): Cell => ({
    row,
    target,
    name: columns.get(target.type)![at]!,
  });

  /** Each row's stretches are joined first, since finding a place in a joined space takes a step for each part. */
  const spaceOf = (isWhole: boolean): Space<[Stretch, number]> =>
    joined(
      byRow.map((stretches) =>
        joined(
          stretches.map((stretch) => ({
            length: isWhole ? columns.get(stretch.target.type)!.length : stretch.allowed.length,
            at: (index): [Stretch, number] => [stretch, isWhole ? index : stretch.allowed[index]!],
          })),
        ),
      ),
    );
  const spaces = [spaceOf(false), spaceOf(true)];

  async function verify(engine: Engine): Promise<number> {
    const sample = spaces.flatMap((space) => spread(space, SAMPLES[engine.name] / 2));
    await engine.replace([...new Set(sample.flatMap(([{ row, target }]) => [...row.facts, ...target.links]))]);
    const cells = sample.map(([stretch, at]) => cellAt(stretch, at));
    const answers = await askCells(cells, engine, (done) => progress(`asking ${engine.name}`, done, cells.length));
    const wrong = sample.findIndex(([{ allowed }, at], index) => answers[index] !== allowed.includes(at));
    if (wrong >= 0)
      throw new Error(`It ${answers[wrong] ? "allows" : "denies"} ${cellText(cells[wrong]!)}, against the policy.`);
    return cells.length;
  }

  const allowedIn = (index: number): Cell[] =>
    byRow[index]!.flatMap((stretch) => stretch.allowed.map((at) => cellAt(stretch, at)));
  return { table: tableOf(plan, allowedIn), verify };
}
