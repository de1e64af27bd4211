import { type Diagnostic, DiagnosticError, error } from "../model/diagnostic.js";
import type { Model } from "../model/model.js";
import { DiagnosticPrinter } from "./print/diagnostic.js";
import { firstFew } from "./print/first-few.js";
import { escapeControls, paletteFor, terminalJson } from "./print/terminal.js";
import { progressTo } from "./progress.js";

export const EXIT = { yes: 0, no: 1, error: 2 } as const;
export type ExitCode = (typeof EXIT)[keyof typeof EXIT];

/** All that one run says: as lines while it runs or, with `--json`, as one document at the end. */
export class Report {
  readonly palette = paletteFor(process.stdout);
  readonly #printer = new DiagnosticPrinter(paletteFor(process.stderr));
  readonly #diagnostics: Diagnostic[] = [];
  readonly progress = progressTo(
    (text) => this.note([paletteFor(process.stderr).dim(escapeControls(text))]),
    process.stderr.isTTY,
  );
  #answer?: { readonly yes: boolean; readonly fields: object };

  constructor(private readonly json: boolean) {}

  get failed(): boolean {
    return this.#diagnostics.some(({ severity }) => severity === "error");
  }

  /** Users' text in these lines must already be escaped. */
  print(lines: readonly string[]): void {
    if (!this.json) process.stdout.write(lines.map((line) => `${line}\n`).join(""));
  }

  /** Remarks on an answer, kept off stdout so that the answer can be piped. They must be escaped too. */
  note(lines: readonly string[]): void {
    if (!this.json) process.stderr.write(lines.map((line) => `${line}\n`).join(""));
  }

  diagnose(diagnostics: readonly Diagnostic[]): void {
    for (const diagnostic of diagnostics) this.#diagnostics.push(diagnostic);
    if (!this.json) for (const shown of firstFew(diagnostics)) process.stderr.write(`${this.#printer.draw(shown)}\n`);
  }

  fail(thrown: unknown, policy?: string): void {
    this.diagnose(diagnosticsOf(thrown, policy));
  }

  /** Works on every item even when some fail, so that one run shows every error. */
  async each<Item, Result>(items: readonly Item[], work: (item: Item) => Result | Promise<Result>): Promise<Result[]> {
    const results: Result[] = [];
    for (const item of items) {
      try {
        results.push(await work(item));
      } catch (thrown) {
        this.fail(thrown, (item as { model?: Model }).model?.name);
      }
    }
    return results;
  }

  /** The command's yes or no, and the fields of its JSON document. */
  answer(yes: boolean, fields: object): void {
    this.#answer = { yes, fields };
  }

  finish(): ExitCode {
    const code = this.failed || !this.#answer ? EXIT.error : this.#answer.yes ? EXIT.yes : EXIT.no;
    const document = { ok: code === EXIT.yes, ...this.#answer?.fields, diagnostics: this.#diagnostics };
    if (this.json) process.stdout.write(`${terminalJson(document)}\n`);
    return code;
  }
}

/** An error that has no place in a file. */
export function refusal(code: string, message: string, hint?: string): DiagnosticError {
  return new DiagnosticError([error(code, undefined, message, hint)]);
}

/** An error from OPA or an engine has no place in a file, so it is given the name of its policy. */
function diagnosticsOf(thrown: unknown, policy?: string): readonly Diagnostic[] {
  if (thrown instanceof DiagnosticError) return thrown.diagnostics;
  if (!(thrown instanceof Error)) return [error("failed", undefined, String(thrown))];
  const { code } = thrown as { code?: unknown };
  return [
    error(typeof code === "string" ? code : "failed", undefined, `${policy ? `${policy}: ` : ""}${thrown.message}`),
  ];
}
