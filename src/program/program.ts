import { statSync } from "node:fs";
import { dirname, extname, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { ts } from "ts-morph";
import { readText } from "../files/text.js";
import { DiagnosticError } from "../model/diagnostic.js";
import type { Span } from "../model/model.js";
import { compilerHost } from "./host.js";

/** The policy's own files, parsed and ready to type-check. */
export interface PolicyProgram {
  readonly program: ts.Program;
  readonly checker: ts.TypeChecker;
  /** The entry first, then every file that it imports by a relative path. */
  readonly sources: readonly ts.SourceFile[];
}

// A policy is checked against the Rolesmith that builds it, so it needs no node_modules beside it.
const OWN_TYPES = fileURLToPath(
  new URL(extname(import.meta.url) === ".ts" ? "../index.ts" : "../index.d.ts", import.meta.url),
);

// Fixed rather than read from a tsconfig, so that a policy means the same wherever it is built.
const OPTIONS: ts.CompilerOptions = {
  target: ts.ScriptTarget.ES2023,
  lib: ["lib.es2023.d.ts"],
  module: ts.ModuleKind.ESNext,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  paths: { rolesmith: [OWN_TYPES] },
  types: [],
  strict: true,
  noUncheckedIndexedAccess: true,
  allowImportingTsExtensions: true,
  resolveJsonModule: true,
  allowJs: true,
  skipLibCheck: true,
  noEmit: true,
};

/** The entry and every file that it imports by a relative path. One that cannot be read is listed, and not followed. */
export function sourcePaths(entry: string): string[] {
  const paths = new Set([resolve(entry)]);
  for (const path of paths) {
    if (path.endsWith(".json")) continue;
    try {
      for (const { fileName } of ts.preProcessFile(readText(path)).importedFiles)
        paths.add(resolveImport(fileName, path) ?? path);
    } catch (failure) {
      if (!(failure instanceof DiagnosticError)) throw failure;
    }
  }
  return [...paths];
}

export function openProgram(entry: string): PolicyProgram {
  const texts = new Map(sourcePaths(entry).map((path) => [withSlashes(path), readText(path)]));
  const names = [...texts.keys()];
  const program = ts.createProgram(names, OPTIONS, compilerHost(texts, withSlashes(dirname(OWN_TYPES))));
  return { program, checker: program.getTypeChecker(), sources: names.map((name) => program.getSourceFile(name)!) };
}

/** The compiler spells paths this way on Windows too. */
function withSlashes(path: string): string {
  return path.replaceAll(sep, "/");
}

/** The file behind a relative import, where `./roles.js` may mean `./roles.ts`. */
export function resolveImport(specifier: string, importer: string): string | undefined {
  if (!specifier.startsWith(".")) return undefined;
  const path = resolve(dirname(importer), specifier);
  return [path.replace(/\.(m?)js$/, ".$1ts"), `${path}.ts`, path, resolve(path, "index.ts")].find(isFile);
}

function isFile(path: string): boolean {
  return statSync(path, { throwIfNoEntry: false })?.isFile() ?? false;
}

/** A span covers one line at most. */
export function spanAt(source: ts.SourceFile, start: number, length: number): Span {
  const { line, character } = source.getLineAndCharacterOfPosition(start);
  const restOfLine = source.getLineEndOfPosition(start) - start;
  return {
    file: source.fileName,
    line: line + 1,
    column: character + 1,
    length: Math.max(1, Math.min(length, restOfLine)),
  };
}

export function spanOf(node: ts.Node): Span {
  return spanAt(node.getSourceFile(), node.getStart(), node.getWidth());
}

/** The declaration that a name refers to, through any imports. */
export function declarationOf(checker: ts.TypeChecker, name: ts.Node): ts.Declaration | undefined {
  const symbol = ts.isShorthandPropertyAssignment(name.parent)
    ? checker.getShorthandAssignmentValueSymbol(name.parent)
    : checker.getSymbolAtLocation(name);
  return (symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol)?.valueDeclaration;
}
