import { readFileSync } from "node:fs";
import { ts } from "ts-morph";
import { compilerHost } from "../../src/program/host.js";

const disk = compilerHost(new Map(), "");
const installed = new Map<string, ts.SourceFile | undefined>();

const host: ts.CompilerHost = {
  ...disk,
  jsDocParsingMode: ts.JSDocParsingMode.ParseForTypeErrors,
  getSourceFile(path, options) {
    if (installed.has(path)) return installed.get(path);
    const text = disk.readFile(path);
    const source = text === undefined ? undefined : ts.createSourceFile(path, text, options);
    if (path.includes("/node_modules/")) installed.set(path, source);
    return source;
  },
};

/** What the project's own compiler settings find wrong in these files, as text. */
export function typeErrorsIn(files: readonly string[]): string {
  const { compilerOptions } = JSON.parse(readFileSync("tsconfig.json", "utf8"));
  const { options } = ts.convertCompilerOptionsFromJson(compilerOptions, process.cwd());
  const program = ts.createProgram(files, options, host);
  const errors = files.flatMap((file) => program.getSemanticDiagnostics(program.getSourceFile(file)));
  return ts.formatDiagnostics(errors, host);
}
