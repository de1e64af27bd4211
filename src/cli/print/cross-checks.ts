import { questionText } from "../../testing/case.js";
import type { Probe } from "../../testing/cross-check/plan.js";
import type { FileResult } from "../../testing/run-cases.js";
import type { Style } from "./suite.js";
import { escapeControls } from "./terminal.js";

/** One fault in an engine shows in many lists. `--verbose` shows them all. */
const SHOWN_DISAGREEMENTS = 10;

export function crossChecksMade(files: readonly FileResult[]): number {
  return files.flatMap(({ crossChecks = {} }) => Object.values(crossChecks)).reduce((sum, { made }) => sum + made, 0);
}

export function disagreementLines({ crossChecks = {} }: FileResult, { palette, verbose }: Style): string[] {
  const all = Object.entries(crossChecks).flatMap(([engine, { disagreements }]) =>
    disagreements.map(({ question, message }) => [
      `    ${palette.red("FAIL")} cross-check on ${engine}: ${escapeControls(probeText(question))}`,
      `         ${escapeControls(message)}`,
    ]),
  );
  const shown = verbose ? all : all.slice(0, SHOWN_DISAGREEMENTS);
  const hidden = all.length - shown.length;
  return [...shown.flat(), ...(hidden > 0 ? [`    and ${hidden} more; --verbose shows all`] : [])];
}

function probeText(probe: Probe): string {
  const { context, facts, now } = probe.request;
  const asked = probe.kind === "explain" ? `explain ${questionText({ ...probe, kind: "check" })}` : questionText(probe);
  return context || facts || now ? `${asked} with ${JSON.stringify({ context, facts, now })}` : asked;
}
