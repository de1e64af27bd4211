import { readFileSync } from "node:fs";
import { DiagnosticError } from "../../src/model/diagnostic.js";
import { modelOf } from "./engines.js";

/** The errors that a policy's source gives, each with the text that it underlines. */
export function errorsOf(source: string, otherFiles?: Record<string, string>) {
  try {
    modelOf(source, otherFiles);
  } catch (error) {
    if (!(error instanceof DiagnosticError)) throw error;
    return error.diagnostics.map(({ code, message, hint, at }) => ({
      code,
      message,
      hint,
      file: at?.file.split("/").at(-1),
      line: at?.line,
      underlined:
        at &&
        readFileSync(at.file, "utf8")
          .split("\n")
          [at.line - 1]!.substr(at.column - 1, at.length),
    }));
  }
  return [];
}
