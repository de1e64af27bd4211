import type { Coverage } from "../../testing/coverage.js";
import { counted, escapeControls } from "./terminal.js";

const MOST_SHOWN = 200;

export function coverageLines({ grants, uncovered }: Coverage, verbose = false): string[] {
  const shown = verbose ? uncovered : uncovered.slice(0, MOST_SHOWN);
  const lines = shown.map(({ text, at }) => escapeControls(`    ${text}${at ? ` (${at.file}:${at.line})` : ""}`));
  if (shown.length < uncovered.length)
    lines.push(`    and ${uncovered.length - shown.length} more; --verbose shows all`);
  return [
    `  Cases depend on ${grants - uncovered.length} of ${counted(grants, "grant")}.${lines.length > 0 ? " None depends on:" : ""}`,
    ...lines,
  ];
}
