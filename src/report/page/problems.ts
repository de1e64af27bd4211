import { type Path, type Problem, problemText } from "../../model/problem.js";
import { InputError } from "../../runtime/index.js";

const PROBLEMS_SHOWN = 10;

/** Runs `work`, and gives each problem with its input the line on which it was typed. */
export function withLines<Result>(label: string, lineOf: (path: Path) => number, work: () => Result): Result {
  try {
    return work();
  } catch (thrown) {
    if (!(thrown instanceof InputError)) throw thrown;
    const text = (problem: Problem): string => {
      // The line says which fact it is.
      const path = problem.path[0] === "facts" ? problem.path.slice(2) : problem.path;
      return `${label}, line ${lineOf(problem.path)}: ${problemText({ ...problem, path })}`;
    };
    const more = thrown.problems.length - PROBLEMS_SHOWN;
    const lines = [...thrown.problems.slice(0, PROBLEMS_SHOWN).map(text), ...(more > 0 ? [`And ${more} more.`] : [])];
    throw new Error(lines.join("\n"), { cause: thrown });
  }
}
