import { type Diagnostic, DiagnosticError, error } from "../model/diagnostic.js";
import type { Span } from "../model/model.js";

/** Offsets into a text. `end` is exclusive. */
export interface Range {
  readonly start: number;
  readonly end: number;
}

/** Something wrong at a place in a text. */
export interface Fault extends Range {
  readonly code: string;
  readonly message: string;
  readonly hint?: string;
}

const FAULTS_SHOWN = 20;

/** A file's text, with `\n` line ends. Its lines are counted only when a position is asked for. */
export class Source {
  #lineStarts: number[] | undefined;

  constructor(
    readonly file: string,
    readonly text: string,
  ) {}

  /** An underline cannot cross lines, so the span stops at the end of the range's first. */
  span({ start, end }: Range): Span {
    const starts = (this.#lineStarts ??= lineStarts(this.text));
    let [low, high] = [0, starts.length - 1];
    while (low < high) {
      const middle = Math.ceil((low + high) / 2);
      if (starts[middle]! <= start) low = middle;
      else high = middle - 1;
    }
    const lineEnd = (starts[low + 1] ?? Infinity) - 1;
    const length = Math.max(1, Math.min(end, lineEnd) - start);
    return { file: this.file, line: low + 1, column: start - starts[low]! + 1, length };
  }

  refusal(faults: readonly Fault[]): DiagnosticError {
    return refusal(this.file, faults, (fault) => error(fault.code, this.span(fault), fault.message, fault.hint));
  }
}

/** One error for all that is wrong in a file. Only the first few are placed and shown; the rest are counted. */
export function refusal<Item>(
  file: string,
  items: readonly Item[],
  diagnose: (item: Item) => Diagnostic,
): DiagnosticError {
  const shown = items.slice(0, FAULTS_SHOWN).map((item) => diagnose(item));
  const rest = items.length - shown.length;
  if (rest > 0) shown.push(error("more-errors", undefined, `${file} has ${rest} more error${rest > 1 ? "s" : ""}.`));
  return new DiagnosticError(shown);
}

function lineStarts(text: string): number[] {
  const starts = [0];
  for (let at = text.indexOf("\n"); at >= 0; at = text.indexOf("\n", at + 1)) starts.push(at + 1);
  return starts;
}
