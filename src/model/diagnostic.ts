import type { Span } from "./model.js";

/** Something wrong in a user's file, as data. The command line draws it with the source line underlined. */
export interface Diagnostic {
  readonly severity: "error" | "warning";
  /** A stable name, such as `unknown-name`. */
  readonly code: string;
  readonly message: string;
  /** What to do about it. */
  readonly hint?: string;
  readonly at?: Span;
}

export function error(code: string, at: Span | undefined, message: string, hint?: string): Diagnostic {
  return { severity: "error", code, message, hint, at };
}

export function warning(code: string, at: Span | undefined, message: string, hint?: string): Diagnostic {
  return { severity: "warning", code, message, hint, at };
}

/** Carries every fault found in one pass. Here `at.file` is a path that can be opened. */
export class DiagnosticError extends Error {
  override readonly name = "DiagnosticError";

  constructor(readonly diagnostics: readonly Diagnostic[]) {
    super(diagnostics.map(describe).join("\n"));
  }
}

function describe({ at, message, hint }: Diagnostic): string {
  return `${at ? `${at.file}:${at.line}:${at.column}: ` : ""}${message}${hint ? ` ${hint}` : ""}`;
}
