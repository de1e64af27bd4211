import ts from "typescript";

/** What the project's own compiler settings find wrong in these files, as text. */
export function typeErrorsIn(files: readonly string[]): string {
  const { config } = ts.readConfigFile("tsconfig.json", ts.sys.readFile);
  const { options } = ts.parseJsonConfigFileContent(config, ts.sys, ".");
  const host = ts.createCompilerHost(options);
  const program = ts.createProgram(files, options, host);
  const errors = files.flatMap((file) => program.getSemanticDiagnostics(program.getSourceFile(file)));
  return ts.formatDiagnostics(errors, host);
}
