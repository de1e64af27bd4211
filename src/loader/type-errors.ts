import { ts } from "ts-morph";
import { type Diagnostic, error } from "../model/diagnostic.js";
import { type PolicyProgram, spanAt } from "../program/program.js";

/** A key written twice, or overwritten by a spread: running the file would hide the first in silence. */
const DUPLICATE_KEY = new Set([1117, 2783]);

/** Node's globals, modules and `console` exist when the policy runs, though their types are not loaded. */
const HOST_TYPES = new Set([2580, 2584, 2591]);

export function syntaxErrors({ program, sources }: PolicyProgram): Diagnostic[] {
  return sources.flatMap((source) => program.getSyntacticDiagnostics(source)).map((found) => convert("syntax", found));
}

export function typeErrors({ program, sources }: PolicyProgram): Diagnostic[] {
  return sources
    .flatMap((source) => program.getSemanticDiagnostics(source))
    .filter(({ code }) => !HOST_TYPES.has(code))
    .map((found) =>
      DUPLICATE_KEY.has(found.code)
        ? { ...convert("duplicate", found), message: "This name is declared twice.", hint: "Rename or remove one." }
        : convert("type", found),
    );
}

function convert(code: string, { file, start = 0, length = 1, messageText }: ts.Diagnostic): Diagnostic {
  return error(code, file && spanAt(file, start, length), ts.flattenDiagnosticMessageText(messageText, " "));
}
