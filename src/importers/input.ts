import type { DataFile } from "../files/data.js";
import { type Diagnostic, DiagnosticError } from "../model/diagnostic.js";
import { isRecord, kindOf, unknownKey } from "../model/json.js";
import type { Span } from "../model/model.js";
import type { Path } from "../model/problem.js";

export type Places = Pick<DataFile, "locate" | "diagnose"> & Partial<Pick<DataFile, "spelling">>;

/** A part of a data file whose shape is not yet known. Asking for the wrong shape is an error at its line. */
export class Input {
  constructor(
    private readonly file: Places,
    readonly value: unknown,
    private readonly path: Path = [],
  ) {}

  static of(file: DataFile): Input {
    return new Input(file, file.value);
  }

  get absent(): boolean {
    return this.value === undefined || this.value === null;
  }

  get at(): Span {
    return this.file.locate(this.path);
  }

  error(message: string, hint?: string): DiagnosticError {
    return new DiagnosticError([this.file.diagnose({ path: this.path, message, hint }, "invalid-import")]);
  }

  text(): string {
    if (typeof this.value === "string") return this.value;
    throw this.#expected("text");
  }

  /** Text, or a number as it was written: 007 stays "007". */
  label(): string | undefined {
    if (typeof this.value !== "number") return this.optionalText();
    return this.file.spelling?.(this.path) ?? String(this.value);
  }

  optionalText(): string | undefined {
    return this.absent || this.value === "" ? undefined : this.text();
  }

  boolean(): boolean {
    if (typeof this.value === "boolean") return this.value;
    throw this.#expected("true or false");
  }

  /** Empty when absent. */
  items(): Input[] {
    if (this.absent) return [];
    if (!Array.isArray(this.value)) throw this.#expected("a list");
    return this.value.map((item, index) => new Input(this.file, item, [...this.path, index]));
  }

  /** Empty when absent. */
  record(): Record<string, unknown> {
    if (this.absent) return {};
    if (isRecord(this.value)) return this.value;
    throw this.#expected("an object");
  }

  get(key: string): Input {
    const record = this.record();
    return new Input(this.file, Object.hasOwn(record, key) ? record[key] : undefined, [...this.path, key]);
  }

  entries(): [string, Input][] {
    return Object.keys(this.record()).map((key) => [key, this.get(key)]);
  }

  /** An error for each key that is not known. */
  strays(known: readonly string[]): Diagnostic[] {
    return Object.keys(this.record()).flatMap((key) => {
      const problem = unknownKey({ [key]: true }, known);
      return problem ? this.file.diagnose({ ...problem, path: [...this.path, key] }, "unknown-key") : [];
    });
  }

  only(known: readonly string[]): this {
    const strays = this.strays(known);
    if (strays.length > 0) throw new DiagnosticError(strays);
    return this;
  }

  #expected(what: string): DiagnosticError {
    return this.error(`Expected ${what}, but got ${kindOf(this.value)}.`);
  }
}
