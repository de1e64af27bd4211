import { existsSync, realpathSync } from "node:fs";
import { join, resolve } from "node:path";
import { type Policy, POLICY } from "../dsl/policy.js";
import { readPolicy } from "../dsl/read-policy.js";
import { Reader } from "../dsl/reader.js";
import { type Diagnostic, DiagnosticError, error } from "../model/diagnostic.js";
import type { Model, Span } from "../model/model.js";
import { validate } from "../model/validate/index.js";
import { AuthoredFunctions } from "./authored.js";
import { PolicyFunctions } from "../functions/index.js";
import { Locator } from "../program/locator.js";
import { portable } from "./portable.js";
import { openProgram, type PolicyProgram, spanAt, withGlobalTypes } from "../program/program.js";
import { PolicyRun } from "../program/run.js";
import { slipsOnTerms } from "./slips/index.js";
import { lacksNames, syntaxErrors, typeErrors } from "./type-errors.js";

export interface LoadedPolicy {
  readonly folder: string;
  readonly model: Model;
  readonly functions: AuthoredFunctions;
  readonly warnings: readonly Diagnostic[];
  readonly sourceFiles: readonly string[];
  /** The declarations and built JavaScript that they import. */
  readonly importedFiles: readonly string[];
}

/** Runs and checks `folder/policy.ts`. Throws a `DiagnosticError` with every error that it finds. */
export function loadPolicy(given: string): LoadedPolicy {
  // Packages are found at their real paths, and the Model has the way from here to them.
  const folder = existsSync(given) ? realpathSync(given) : given;
  const program = openProgram(join(folder, "policy.ts"));
  try {
    return load(folder, program);
  } catch (failure) {
    // A project's global types are slow to read, and few policies need them.
    if (!(failure instanceof DiagnosticError) || !mayLackGlobals(program, failure)) throw failure;
    return loadWithGlobals(folder, program, failure.diagnostics);
  }
}

function mayLackGlobals(program: PolicyProgram, { diagnostics }: DiagnosticError): boolean {
  const { configs, entry } = program.modules;
  const isAboutTypes = diagnostics.some(({ code }) => code === "type" || code === "unsupported");
  return isAboutTypes && (configs.of(entry).length > 0 || lacksNames(program));
}

function loadWithGlobals(folder: string, program: PolicyProgram, before: readonly Diagnostic[]): LoadedPolicy {
  try {
    return load(folder, withGlobalTypes(program));
  } catch (failure) {
    if (!(failure instanceof DiagnosticError)) throw failure;
    // Where `Request` or `name` was never imported, to say so beats a complaint about the browser's.
    const startOf = ({ at }: Diagnostic): string => `${at?.file}:${at?.line}:${at?.column}`;
    const plainer = (found: Diagnostic): Diagnostic =>
      before.find((one) => one.code === "type" && isError(found) && startOf(one) === startOf(found)) ?? found;
    throw new DiagnosticError([...new Set(failure.diagnostics.map(plainer))]);
  }
}

function load(folder: string, program: PolicyProgram): LoadedPolicy {
  throwOnErrors(syntaxErrors(program));
  const run = new PolicyRun(program);
  const draft = (defaultExport(program, run) as Partial<Policy> | undefined)?.[POLICY];
  if (!draft) {
    const hint = 'End it with: export default policy("name", { types: [...] });';
    throw new DiagnosticError([
      error("no-policy", spanAt(program.sources[0]!, 0, 1), "The file exports no policy.", hint),
    ]);
  }

  const locator = new Locator(program, run);
  const functions = new PolicyFunctions(program, run, locator);
  const reader = new Reader(locator.locate, functions);
  const model = functions.addTo(readPolicy(reader, draft), draft.options?.statements);
  const slips = slipsOnTerms(program, run, model.functions);
  const own = [...slips, ...apartFrom(slips, reader.diagnostics), ...validate(model)];
  // One misspelt name sets off a chain of type errors, which our own message says better.
  const fromTypes = typeErrors(program).filter(({ code }) => code === "duplicate" || !own.some(isError));
  // Where the types are wrong, what the compiler of functions made of them says little.
  const fromFunctions = apartFrom([...fromTypes, ...slips], functions.diagnostics);
  const warnings = throwOnErrors([
    ...program.modules.warnings,
    ...run.warnings,
    ...own,
    ...fromTypes,
    ...fromFunctions,
  ]);
  return {
    folder: resolve(folder),
    model: portable(model, resolve(folder)),
    functions: new AuthoredFunctions(draft.options, functions.tests),
    warnings,
    sourceFiles: program.sources.map(({ fileName }) => resolve(fileName)),
    importedFiles: [...program.modules.others].map((path) => resolve(path)),
  };
}

function defaultExport(program: PolicyProgram, run: PolicyRun): unknown {
  try {
    return run.defaultExport();
  } catch (thrown) {
    // A slip, or a type error such as a missing import, usually names the cause better than the crash does.
    throwOnErrors(slipsOnTerms(program, run));
    throwOnErrors([...program.modules.warnings, ...typeErrors(program)]);
    throw thrown;
  }
}

/** Those that are not on a line where one of `causes` is an error already. */
function apartFrom(causes: readonly Diagnostic[], diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const lineOf = ({ at }: Diagnostic): string => `${at?.file}:${at?.line}`;
  const lines = new Set(causes.filter(isError).map(lineOf));
  return diagnostics.filter((found) => !lines.has(lineOf(found)));
}

function isError({ severity }: Diagnostic): boolean {
  return severity === "error";
}

/** Returns the warnings, in source order. A shared list of holders reports each of its faults once. */
function throwOnErrors(diagnostics: readonly Diagnostic[]): Diagnostic[] {
  const unique = [...new Map(diagnostics.map((found) => [JSON.stringify([found.at, found.message]), found])).values()];
  const place = ({ at }: Diagnostic): Span => at ?? { file: "", line: 0, column: 0, length: 0 };
  unique.sort(
    (a, b) =>
      place(a).file.localeCompare(place(b).file) || place(a).line - place(b).line || place(a).column - place(b).column,
  );
  if (unique.some(isError)) throw new DiagnosticError(unique);
  return unique;
}
