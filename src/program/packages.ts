import { createRequire } from "node:module";
import { ts } from "ts-morph";
import type { PolicyProgram } from "./program.js";

/** What a source gets for a module that is not one of the policy's. It is loaded only if code that runs may need it. */
export function packageFor({ modules, usage }: PolicyProgram, specifier: string, importer: ts.SourceFile): unknown {
  const { built } = modules.resolve(specifier, importer.fileName);
  const load = (): Record<PropertyKey, unknown> => createRequire(importer.fileName)(built ?? specifier);
  const statements = importer.statements.filter((statement) => {
    const name = (statement as ts.Statement & { moduleSpecifier?: ts.StringLiteral }).moduleSpecifier;
    return name?.text === specifier;
  });
  // The transpiler asks for this wherever a file has JSX.
  if (statements.length === 0 && specifier.endsWith("/jsx-runtime"))
    return new Proxy({}, { get: (_, key) => load()[key] });
  if (statements.length === 0 || statements.some((statement) => usage.runs(statement))) return load();
  if (statements.some((statement) => ts.isImportDeclaration(statement) && !statement.importClause)) {
    try {
      load();
    } catch {
      // A style sheet, or a marker such as "server-only", is meant for the app's bundler.
    }
  }
  return {};
}
