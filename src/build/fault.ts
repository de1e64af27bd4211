import type { Model, Span } from "../model/model.js";
import { DiagnosticError, error } from "../model/diagnostic.js";

/** The source of a generated rule, in the comment that the printer puts above it. */
const SOURCE = /^#\s+(?:From (.*):(\d+)\.|source: "(.*):(\d+)")$/;

/** Where in the Rego something went wrong. */
export interface Place {
  readonly text: string;
  readonly line: number;
}

/** The policy was valid and its Rego is not, so the author is told whose fault that is, and which code set it off. */
export function compilerFault({ name }: Model, what: string, place?: Place): DiagnosticError {
  const at = place && sourceOf(place);
  const cause = at ? ` It comes from the code at ${at.file}:${at.line}.` : "";
  return new DiagnosticError([
    error(
      "compiler-fault",
      undefined,
      `Rolesmith compiled ${name} wrongly, so nothing was built: ${what}.${cause}`,
      `This is a fault of Rolesmith, not of the policy. Please report it${at ? ", and meanwhile write that code another way" : ""}.`,
    ),
  ]);
}

function sourceOf({ text, line }: Place): Pick<Span, "file" | "line"> | undefined {
  const above = text.split("\n").slice(0, line);
  for (const comment of above.slice(above.lastIndexOf("") + 1)) {
    const [file, number] = SOURCE.exec(comment)?.slice(1).filter(Boolean) ?? [];
    if (file !== undefined) return { file, line: Number(number) };
  }
  return undefined;
}
