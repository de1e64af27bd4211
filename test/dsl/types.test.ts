import { readdirSync } from "node:fs";
import ts from "typescript";
import { expect, test } from "vitest";

test("the editor accepts what is right, and marks each line that is wrong", () => {
  const config = ts.parseJsonConfigFileContent(ts.readConfigFile("tsconfig.json", ts.sys.readFile).config, ts.sys, ".");
  const samples = readdirSync("test/dsl/editor").map((name) => `test/dsl/editor/${name}`);
  const program = ts.createProgram(samples, config.options);
  const errors = samples.flatMap((sample) => program.getSemanticDiagnostics(program.getSourceFile(sample)));
  // An expected error that does not come is an error too.
  expect(ts.formatDiagnostics(errors, ts.createCompilerHost(config.options))).toBe("");
});
