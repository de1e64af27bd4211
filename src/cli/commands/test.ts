import { type Command, InvalidArgumentError, Option } from "commander";
import { suggest } from "../../model/suggest.js";
import { ENGINE_NAMES, type EngineName } from "../../testing/engine.js";
import { DEFAULT_SAMPLING, type Sampling } from "../../testing/oracle/sampling.js";
import { cleanUpOnExit } from "../clean-up.js";
import { loadPolicies, policyFolders, watchPolicies } from "../policies.js";
import { coverageLines } from "../print/coverage.js";
import { suiteLines, summaryLine } from "../print/suite.js";
import { refusal, type Report } from "../report.js";

interface TestOptions extends Partial<Sampling> {
  readonly cases?: string[];
  readonly engine?: EngineName[];
  readonly update?: boolean;
  readonly allCells?: boolean;
  readonly coverage?: boolean;
  readonly watch?: boolean;
  readonly verbose?: boolean;
}

const MOST_SAMPLES = 100_000;
const MOST_SEED = 2 ** 32 - 1;

const EXAMPLES = `
Examples:
  rolesmith test                                    every policy, on all three engines
  rolesmith test meshagent --engine wasm,reference  with no sidecar
  rolesmith test meshagent --cases new.cases.yaml   one file, and no golden file
  rolesmith test meshagent --update                 accept the new role table
  rolesmith test meshagent --samples 5000 --seed 7  search harder for a fault in the compiled functions`;

export function addTestCommand(program: Command, report: Report): void {
  program
    .command("test")
    .description("run case files, the golden role table and sampled inputs on WASM, an OPA sidecar and the reference")
    .argument("[policy...]", "names under policies/, or policy folders (default: all)")
    .option("--cases <file...>", "run only these case files, and skip the golden file")
    .option("--engine <names>", `some of ${ENGINE_NAMES.join(",")} (default: all)`, parseEngines)
    .addOption(new Option("--update", "rewrite the golden file, if the engines agree").conflicts("cases"))
    .option(
      "--samples <n>",
      `inputs to make up for each rule and condition (default: ${DEFAULT_SAMPLING.samples})`,
      wholeNumber(MOST_SAMPLES),
    )
    .option("--seed <n>", `which inputs are made up (default: ${DEFAULT_SAMPLING.seed})`, wholeNumber(MOST_SEED))
    .option("--all-cells", "ask the engines every cell of a large role table, and not a sample")
    .option("--coverage", "also list the grants that no case depends on")
    .option("--watch", "run again whenever a policy or a case file changes")
    .option("--verbose", "show every case, not only those that fail")
    .option("--json", "print one JSON document")
    .addHelpText("after", EXAMPLES)
    .action((given: string[], options: TestOptions) => test(given, options, report));
}

function wholeNumber(most: number): (text: string) => number {
  return (text) => {
    if (/^\d+$/.test(text) && Number(text) <= most) return Number(text);
    throw new InvalidArgumentError(`Give a whole number from 0 to ${most}.`);
  };
}

function parseEngines(list: string, earlier: readonly EngineName[] = []): EngineName[] {
  const names = [...earlier, ...list.split(",").map((name) => name.trim())];
  const unknown = names.find((name) => !ENGINE_NAMES.some((known) => known === name));
  if (unknown !== undefined) throw new InvalidArgumentError(suggest(unknown, ENGINE_NAMES));
  return ENGINE_NAMES.filter((name) => names.includes(name));
}

async function test(given: readonly string[], options: TestOptions, report: Report): Promise<void> {
  const folders = await policyFolders(given, report);
  if (options.cases && folders.length > 1) {
    throw refusal(
      "usage",
      "--cases needs exactly one policy.",
      "Name it first: rolesmith test <policy> --cases <file>.",
    );
  }
  if (options.watch) return watchPolicies(folders, report, options.cases);
  const policies = await loadPolicies(folders, report);
  const { readSuite, runSuite } = await import("../../testing/suite.js");
  const suites = await report.each(policies, (policy) => readSuite(policy, options));
  report.diagnose(suites.flatMap((suite) => suite.warnings));
  // Nothing runs, and so no golden file is written, until every input has been read.
  if (report.failed) return;
  cleanUpOnExit();
  const style = { palette: report.palette, verbose: options.verbose ?? false };
  const results = await report.each(suites, async (suite) => {
    report.progress(`testing ${suite.model.name}`);
    const result = await runSuite(suite, options.engine, report.progress);
    const coverage = options.coverage
      ? await (await import("../../testing/coverage.js")).coverageOf(suite.model, suite.files, report.progress)
      : undefined;
    report.print([...suiteLines(result, style), ...(coverage ? coverageLines(coverage, style.verbose) : []), ""]);
    return { ...result, coverage };
  });
  if (!report.failed) report.print([summaryLine(results, style)]);
  const passed = results.every((result) => result.passed);
  report.answer(passed, { policies: results });
}
