import { compilerAt } from "./compare/compiler.js";
import { describe, pretty, type Report, runPrograms, trialAt } from "./run.js";
import { shrink } from "./shrink.js";

export type Task = { readonly seed: number } & (
  { readonly run: readonly number[] } | { readonly print: number } | { readonly shrink: Report }
);

const loading = compilerAt(process.argv[2]);

async function perform(task: Task): Promise<Report[] | string> {
  const { seed } = task;
  const compiler = await loading;
  if ("run" in task) return runPrograms({ compiler }, seed, task.run);
  if ("print" in task) return pretty((await trialAt(compiler, seed, task.print)).program);
  const { number, difference } = task.shrink;
  const { program } = await trialAt(compiler, seed, number);
  return describe(seed, number, await shrink({ compiler }, { program, difference: difference! }));
}

process.on("message", async (task: Task) => process.send!(await perform(task)));
process.on("disconnect", () => process.exit());
