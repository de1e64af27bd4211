import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { onTestFinished } from "vitest";
import { type Diagnostic, DiagnosticError } from "../../src/model/diagnostic.js";

export function scratchFolder(): string {
  const folder = mkdtempSync(join(tmpdir(), "rolesmith-files-"));
  onTestFinished(() => rmSync(folder, { recursive: true }));
  return folder;
}

export function fileWith(content: string | Uint8Array, name = "data.yaml"): string {
  const path = join(scratchFolder(), name);
  writeFileSync(path, content);
  return path;
}

export function refusalOf(action: () => unknown): readonly Diagnostic[] {
  try {
    action();
  } catch (failure) {
    if (failure instanceof DiagnosticError) return failure.diagnostics;
    throw failure;
  }
  throw new Error("Expected a DiagnosticError, but nothing was thrown.");
}

export function brief({ code, at }: Diagnostic): string {
  return at ? `${code} ${at.line}:${at.column}` : code;
}
