import type { Coverage } from "../../testing/coverage.js";
import { counted, escapeControls } from "./terminal.js";

export function coverageLines({ grants, uncovered }: Coverage): string[] {
  const lines = uncovered.map(({ text, at }) => escapeControls(`    ${text}${at ? ` (${at.file}:${at.line})` : ""}`));
  return [
    `  Cases depend on ${grants - uncovered.length} of ${counted(grants, "grant")}.${lines.length > 0 ? " None depends on:" : ""}`,
    ...lines,
  ];
}
