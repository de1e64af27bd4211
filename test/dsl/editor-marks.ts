import { readFileSync } from "node:fs";
import { resolve } from "node:path";
import { ts } from "ts-morph";
import { clientFiles } from "../../src/build/client.js";
import type { Model } from "../../src/model/model.js";
import { compilerHost } from "../../src/program/host.js";

const { compilerOptions } = JSON.parse(readFileSync("tsconfig.json", "utf8"));
const { options } = ts.convertCompilerOptionsFromJson(compilerOptions, process.cwd());
const disk = compilerHost(new Map(), "");

export const clientOf = (model: Model) => new Map(clientFiles(model, new Uint8Array())).get("index.ts")!;

/** The compiler lists a union in the order that it first met each name, anywhere in the program. */
const withSortedChoices = (message: string) =>
  message.replace(/"[^" ]*"( \| "[^" ]*")+/g, (choices) => choices.split(" | ").sort().join(" | "));

/** What the editor underlines on each of `lines`, and what it says. Other errors are in `elsewhere`. */
export function marksOn(preamble: string, lines: readonly string[], files: Record<string, string> = {}) {
  const named = Object.entries({ ...files, "main.ts": [preamble, ...lines].join("\n") });
  const texts = new Map(named.map(([name, text]) => [resolve("test/dsl", name).replaceAll("\\", "/"), text]));
  const program = ts.createProgram([...texts.keys()], options, {
    ...disk,
    fileExists: (path) => texts.has(path) || disk.fileExists(path),
    getSourceFile: (path, target) =>
      texts.has(path) ? ts.createSourceFile(path, texts.get(path)!, target) : disk.getSourceFile(path, target),
  });
  const marks = new Map(lines.map((line) => [line, [] as [underlined: string, message: string][]]));
  const elsewhere: string[] = [];
  for (const path of texts.keys()) {
    for (const { file, start, length, messageText } of program.getSemanticDiagnostics(program.getSourceFile(path))) {
      const message = withSortedChoices(ts.flattenDiagnosticMessageText(messageText, "\n"));
      const line = file!.text.split("\n")[file!.getLineAndCharacterOfPosition(start!).line]!;
      if (marks.has(line)) marks.get(line)!.push([file!.text.slice(start, start! + length!), message]);
      else elsewhere.push(`${line}: ${message}`);
    }
  }
  return { marks, elsewhere, instantiations: program.getInstantiationCount() };
}
