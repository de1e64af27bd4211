import { compilerAt } from "./compare/compiler.js";
import { describe, programAt, type Report, runPrograms } from "./run.js";
import { shrink } from "./shrink.js";

export type Task = { readonly seed: number } & ({ readonly numbers: readonly number[] } | { readonly shrink: Report });

const bench = compilerAt(process.argv[2]).then((compiler) => ({ compiler }));

async function perform(task: Task): Promise<Report[] | string> {
  if ("numbers" in task) return runPrograms(await bench, task.seed, task.numbers);
  const { number, difference } = task.shrink;
  const failure = { program: programAt(task.seed, number), difference: difference! };
  return describe(task.seed, number, await shrink(await bench, failure));
}

process.on("message", async (task: Task) => process.send!(await perform(task)));
process.on("disconnect", () => process.exit());
