import { type Diagnostic, error } from "../model/diagnostic.js";
import { isRecord, kindOf, unknownKey } from "../model/json.js";
import type { Span } from "../model/model.js";
import type { Locate, Site } from "./site.js";
import type { ConditionDraft } from "./terms.js";

/** Compiles the function that was passed to `when` or `rule` at a site. The loader provides it. */
export interface FunctionCompiler {
  /** Returns the condition's name. Facts store the name of one that is `carried`. */
  condition(draft: ConditionDraft, carried?: boolean): string;
  rule(name: string, site: Site): void;
}

/** Reads what a policy passed to the DSL. Nothing is trusted, since the policy runs even when its types are wrong. */
export class Reader {
  readonly diagnostics: Diagnostic[] = [];

  constructor(
    readonly locate: Locate,
    readonly functions: FunctionCompiler,
  ) {}

  fail(code: string, at: Span | undefined, message: string, hint?: string): void {
    this.diagnostics.push(error(code, at, message, hint));
  }

  expected(what: string, value: unknown, at: Span | undefined, hint?: string): void {
    this.fail("bad-declaration", at, `Expected ${what}, but got ${kindOf(value)}.`, hint);
  }

  entries(value: unknown, at: Span | undefined): [string, unknown][] {
    if (isRecord(value)) return Object.entries(value);
    this.expected("an object", value, at);
    return [];
  }

  list(value: unknown, at: Span | undefined): unknown[] {
    if (Array.isArray(value)) return value;
    if (value !== undefined) this.expected("a list", value, at);
    return [];
  }

  texts(value: unknown, at: Span | undefined): string[] {
    return this.list(value, at).filter((item): item is string => {
      if (typeof item !== "string") this.expected("a name in quotes", item, at);
      return typeof item === "string";
    });
  }

  /** Whether every key is known. */
  checkKeys(value: object, known: readonly string[], place: (key: string) => Span | undefined): boolean {
    const stray = unknownKey(value, known);
    if (stray) this.fail("unknown-key", place(String(stray.path[0])), stray.message, stray.hint);
    return !stray;
  }
}
