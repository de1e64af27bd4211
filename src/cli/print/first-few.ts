import { type Diagnostic, warning } from "../../model/diagnostic.js";

const SHOWN = 5;

/** Every error, the first few warnings of each kind, so that one kind cannot bury another, and a count of the rest. */
export function firstFew(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const counts = new Map<string, number>();
  const shown = diagnostics.filter(
    ({ severity, code }) => severity === "error" || counts.set(code, (counts.get(code) ?? 0) + 1).get(code)! <= SHOWN,
  );
  const rest = diagnostics.length - shown.length;
  if (rest === 0) return shown;
  const message = rest === 1 ? "There is 1 more warning like these." : `There are ${rest} more warnings like these.`;
  return [...shown, warning("more-warnings", undefined, message, "Pass --json to list them all.")];
}
