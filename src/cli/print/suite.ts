import { basename } from "node:path";
import { questionText } from "../../testing/case.js";
import type { EngineName } from "../../testing/engine.js";
import type { CellDifference, GoldenResult } from "../../testing/golden/run.js";
import {
  type CaseOutcome,
  type CaseResult,
  disagreementCount,
  type FileResult,
  filePassed,
  meets,
} from "../../testing/run-cases.js";
import type { SuiteResult } from "../../testing/suite.js";
import { crossChecksMade, disagreementLines } from "./cross-checks.js";
import { oracleLines } from "./functions.js";
import { counted, escapeControls, type Palette, pathLabel } from "./terminal.js";

/** One changed role can change thousands of cells. `--verbose` shows them all. */
const SHOWN_DIFFERENCES = 50;

export interface Style {
  readonly palette: Palette;
  readonly verbose: boolean;
}

export function suiteLines({ name, engines, files, golden, oracle }: SuiteResult, style: Style): string[] {
  return [
    style.palette.bold(name),
    ...files.flatMap((file) => fileLines(file, engines, style)),
    ...(golden ? goldenLines(golden, engines, style) : []),
    ...(oracle ? oracleLines(oracle, (passed) => mark(passed, style), style) : []),
  ];
}

export function summaryLine(results: readonly SuiteResult[], { palette }: Style): string {
  const files = results.flatMap((result) => result.files);
  const cases = files.flatMap((file) => file.cases);
  const disagreed = files.reduce((sum, file) => sum + disagreementCount(file), 0);
  const agreed = crossChecksMade(files) - disagreed;
  const failed = cases.filter(({ passed }) => !passed).length;
  const goldens = results.filter(({ golden }) => golden?.passed === false).length;
  const functions = results
    .flatMap(({ oracle }) => oracle?.functions ?? [])
    .filter(({ difference }) => difference).length;
  const failures = [
    failed && counted(failed, "case"),
    disagreed && counted(disagreed, "cross-check"),
    goldens && counted(goldens, "golden file"),
    functions && counted(functions, "function"),
  ].filter(Boolean);
  const passed = `${counted(cases.length - failed, "case")}${agreed > 0 ? ` and ${counted(agreed, "cross-check")}` : ""} passed`;
  return failures.length > 0
    ? palette.red(`${failures.join(" and ")} failed; ${passed}.`)
    : palette.green(`${passed}.`);
}

function mark(passed: boolean, { palette }: Style): string {
  return passed ? palette.green("ok  ") : palette.red("FAIL");
}

function fileLines(file: FileResult, engines: readonly EngineName[], style: Style): string[] {
  const { path, cases } = file;
  const scores = engines.map((engine) => {
    const met = cases.filter((result) => meets(result.actual[engine]!, result));
    return `${engine} ${met.length}/${cases.length}`;
  });
  const made = crossChecksMade([file]);
  const crossChecks = made > 0 ? `; ${counted(made, "cross-check")}` : "";
  return [
    `  ${mark(filePassed(file), style)} ${escapeControls(basename(path))}: ${scores.join(", ")}${crossChecks}`,
    ...cases.filter((result) => style.verbose || !result.passed).flatMap((result) => caseLines(result, style)),
    ...disagreementLines(file, style),
  ];
}

function caseLines(result: CaseResult, style: Style): string[] {
  const { name, at, question, expected = null, invalid, illTyped, actual, passed } = result;
  const place = at ? style.palette.dim(` (${pathLabel(at.file)}:${at.line})`) : "";
  const asked = questionText(question);
  const answers = Object.entries(actual).map(([engine, outcome]) => {
    const text = `${engine} ${outcomeText(outcome)}`;
    return meets(outcome, result) ? text : style.palette.red(text);
  });
  const reason = illTyped ?? Object.values(actual).find((outcome) => "refused" in outcome)?.refused;
  return [
    `    ${mark(passed, style)} ${escapeControls(name)}${place}`,
    ...(asked === name ? [] : [`         ${escapeControls(asked)}`]),
    `         expected ${invalid ? "a refusal" : outcomeText({ value: expected })}; ${answers.join(", ")}`,
    ...(reason === undefined ? [] : [`         ${escapeControls(reason)}`]),
  ];
}

function outcomeText(outcome: CaseOutcome): string {
  if ("refused" in outcome) return "refused";
  return escapeControls("value" in outcome ? JSON.stringify(outcome.value) : `failed (${outcome.error})`);
}

function goldenLines(golden: GoldenResult, engines: readonly EngineName[], style: Style): string[] {
  const { path, status, passed, differences, errors, lacksTerms, sampled, abridged } = golden;
  const note = (text: string): string => `  ${style.palette.yellow("note")} ${basename(path)}: ${text}`;
  const asked = Object.entries(sampled?.asked ?? {}).map(([engine, count]) => `${engine} ${count}`);
  const verdicts: Record<GoldenResult["status"], string> = {
    matched: `matches on ${engines.join(", ")}`,
    missing: "not there yet; --update writes it",
    updated: `written from ${engines.join(", ")}`,
    differs: `differs in ${counted(differences.length, "cell")}; if that is intended, run with --update`,
    "engines-disagree": "the engines disagree, so the file is left as it is",
    "engine-failed": "an engine failed, so the file is left as it is",
  };
  const shown = style.verbose ? differences : differences.slice(0, SHOWN_DIFFERENCES);
  const hidden = differences.length - shown.length;
  return [
    `  ${status === "missing" ? style.palette.yellow("note") : mark(passed, style)} ${basename(path)}: ${verdicts[status]}`,
    ...(lacksTerms ? [note("it is in format 1; --update adds conditional grants, exceptions and holders")] : []),
    ...(sampled
      ? [
          note(
            `its ${sampled.cells} cells were worked out from the policy, and a sample asked of ${asked.join(", ")}; --all-cells asks them all`,
          ),
        ]
      : []),
    ...(abridged
      ? [note("long groups of lines are kept as digests; `rolesmith diff` says what a changed one means")]
      : []),
    ...Object.entries(errors).map(([engine, error]) => `    ${engine} ${outcomeText({ error })}`),
    ...shown.flatMap(differenceLines),
    ...(hidden > 0 ? [`    and ${hidden} more; --verbose shows all`] : []),
  ];
}

function differenceLines({ cell, expected, actual }: CellDifference): string[] {
  const answers = Object.entries(actual).map(([engine, listed]) => `${engine} ${listed}`);
  const lead = expected === undefined ? "" : `expected ${expected}; `;
  const inWords = expected ? "in the file, but no longer in the policy" : "in the policy, but not in the file";
  return [`    ${escapeControls(cell)}`, `         ${answers.length > 0 ? lead + answers.join(", ") : inWords}`];
}
