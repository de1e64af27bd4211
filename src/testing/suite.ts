import { existsSync } from "node:fs";
import { join } from "node:path";
import type { AuthoredFunctions } from "../loader/authored.js";
import { Catalog } from "../model/catalog.js";
import type { Diagnostic } from "../model/diagnostic.js";
import type { Model } from "../model/model.js";
import { type Progress, QUIET } from "../model/progress.js";
import type { CaseFile } from "./case.js";
import { findCaseFiles, readCaseFiles } from "./case-file.js";
import { crossCheck } from "./cross-check/run.js";
import { ENGINE_NAMES, type EngineName } from "./engine.js";
import { withEngines } from "./engines.js";
import { GOLDEN_FILE_NAME, readGolden } from "./golden/file.js";
import { type Golden, type GoldenResult, runGolden } from "./golden/run.js";
import { declaredIn, type OraclePlan, type OracleResult, runOracle } from "./oracle/run.js";
import { DEFAULT_SAMPLING, type Sampling } from "./oracle/sampling.js";
import { type FileResult, filePassed, runCases } from "./run-cases.js";

/** All that there is to run for one policy, read and checked before any engine starts. */
export interface Suite {
  readonly model: Model;
  readonly files: readonly CaseFile[];
  readonly warnings: readonly Diagnostic[];
  readonly golden?: Golden;
  readonly oracle?: OraclePlan;
}

export interface SuiteOptions extends Partial<Sampling> {
  /** Run these files alone, with no golden file. */
  readonly cases?: readonly string[];
  readonly update?: boolean;
  readonly allCells?: boolean;
}

export interface SuiteResult {
  readonly name: string;
  readonly passed: boolean;
  readonly engines: readonly EngineName[];
  readonly files: readonly FileResult[];
  readonly golden?: GoldenResult;
  /** Absent if the policy has no rule or condition. */
  readonly oracle?: OracleResult;
}

export function readSuite(
  { folder, model, functions }: { folder: string; model: Model; functions?: AuthoredFunctions },
  options: SuiteOptions = {},
): Suite {
  const { cases, update, allCells, samples = DEFAULT_SAMPLING.samples, seed = DEFAULT_SAMPLING.seed } = options;
  const hasResources = model.types.some(({ relations }) => relations.length > 0);
  const path = join(folder, GOLDEN_FILE_NAME);
  const hasGolden = hasResources && (update || existsSync(path));
  const files = readCaseFiles(cases ?? findCaseFiles(folder, hasGolden), new Catalog(model));
  const warnings = files.flatMap((file) => file.warnings ?? []);
  const oracle = functions && declaredIn(model).length > 0 ? { folder, functions, samples, seed } : undefined;
  if (cases || !hasResources) return { model, files, warnings, oracle };
  return {
    model,
    files,
    warnings,
    oracle,
    golden: { path, allCells, ...(update ? { update } : { expected: readGolden(path) }) },
  };
}

export function runSuite(
  suite: Suite,
  names: readonly EngineName[] = ENGINE_NAMES,
  progress: Progress = QUIET,
): Promise<SuiteResult> {
  return withEngines(suite.model, names, async (engines) => {
    const files: FileResult[] = [];
    const catalog = new Catalog(suite.model);
    for (const file of suite.files) {
      progress("running case files", files.length, suite.files.length);
      files.push({
        ...(await runCases(file, engines)),
        crossChecks: await crossCheck(catalog, file, engines, progress),
      });
    }
    const golden = suite.golden && (await runGolden(suite.model, suite.golden, engines, progress));
    const oracle = suite.oracle && (await runOracle(suite.model, suite.oracle, suite.files, engines));
    const passed = files.every(filePassed) && (golden?.passed ?? true) && (oracle?.passed ?? true);
    return { name: suite.model.name, passed, engines: names, files, golden, oracle };
  });
}
