import { createRequire } from "node:module";
import { ts } from "ts-morph";
import { isForEffect, specifierOf } from "./imports.js";
import type { PolicyProgram } from "./program.js";

/** What a source gets for a module that is not one of the policy's. It is loaded only if code that runs may need it. */
export function packageFor(
  { modules, usage }: PolicyProgram,
  specifier: string,
  importer: ts.SourceFile,
  attempt: (action: () => unknown) => unknown,
): unknown {
  const { built } = modules.resolve(specifier, importer.fileName);
  const load = (): Record<PropertyKey, unknown> => createRequire(importer.fileName)(built ?? specifier);
  const statements = importer.statements.filter((statement) => specifierOf(statement) === specifier);
  // The transpiler asks for this wherever a file has JSX.
  if (statements.length === 0 && specifier.endsWith("/jsx-runtime"))
    return new Proxy({}, { get: (_, key) => load()[key] });
  const matters = statements.some(isForEffect) && usage.bearsOnPackages(specifier, importer);
  if (statements.length === 0 || matters || statements.some((statement) => usage.isUsed(statement))) return load();
  if (statements.some((statement) => usage.runs(statement))) {
    try {
      return load();
    } catch (failure) {
      return failingOnUse(failure);
    }
  }
  if (statements.some((statement) => usage.loads(statement))) attempt(load);
  return {};
}

/** So the statement that needs the package is the one that fails. */
function failingOnUse(failure: unknown): unknown {
  const get = (_: object, key: PropertyKey): boolean => {
    if (key === "__esModule") return true;
    throw failure;
  };
  return new Proxy({}, { get });
}
