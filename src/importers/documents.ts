import { parseData } from "../files/data.js";
import { displayName, readText } from "../files/text.js";
import { type Diagnostic, DiagnosticError } from "../model/diagnostic.js";
import { LIMITS } from "../model/limits.js";
import type { Span } from "../model/model.js";
import { Input } from "./input.js";

/** Before YAML's `---`, and between JSON values that a shell loop printed one after another. */
const YAML_BREAK = /^(?=---(?:\s|$))/m;
const JSON_BREAK = /^(?=[{[])(?<=[}\]]\s+)/m;

/** Each document of a JSON or YAML file that may hold several. Empty ones are skipped. */
export function readDocuments(path: string): Input[] {
  const text = readText(path, LIMITS.jsonFileBytes);
  let linesBefore = 0;
  const isJson = /^(?:\s*^---\s*$)?\s*[{[]/m.exec(text)?.index === 0;
  return (isJson ? text.replace(/^---[ \t]*$/gm, "").split(JSON_BREAK) : text.split(YAML_BREAK)).flatMap((part) => {
    const document = readDocument(part, displayName(path), linesBefore);
    linesBefore += part.split("\n").length - 1;
    return document.absent ? [] : document;
  });
}

function readDocument(text: string, name: string, linesBefore: number): Input {
  const inFile = (at: Span): Span => ({ ...at, line: at.line + linesBefore });
  const placed = (found: Diagnostic): Diagnostic => ({ ...found, at: found.at && inFile(found.at) });
  try {
    const { value, locate, diagnose } = parseData(text, name);
    return new Input(
      { locate: (...where) => inFile(locate(...where)), diagnose: (...what) => placed(diagnose(...what)) },
      value,
    );
  } catch (failure) {
    throw failure instanceof DiagnosticError ? new DiagnosticError(failure.diagnostics.map(placed)) : failure;
  }
}
