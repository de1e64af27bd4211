import { createRequire, SourceMap } from "node:module";
import { resolve } from "node:path";
import { compileFunction } from "node:vm";
import { ts } from "ts-morph";
import * as dsl from "../index.js";
import { DiagnosticError, error } from "../model/diagnostic.js";
import { resolveImport, spanOf } from "./program.js";
import { withShortSites } from "./short-sites.js";
import { WATCH, Watch } from "./watch.js";

// A made-up file name keeps source-map hooks of test runners from rewriting these frames.
const FILE = "rolesmith-source-";
const FRAME = new RegExp(`${FILE}(\\d+):(\\d+):(\\d+)`);

/** Runs a policy's files afresh, with no module cache, and maps stack traces back to their source. */
export class PolicyRun {
  readonly watch = new Watch();
  readonly #modules = new Map<ts.SourceFile, { exports: unknown }>();
  readonly #maps: SourceMap[] = [];
  readonly #constants = new Map<ts.SourceFile, Record<string, unknown>>();

  constructor(private readonly sources: readonly ts.SourceFile[]) {}

  defaultExport(): unknown {
    try {
      return (withShortSites(FILE, () => this.#load(this.sources[0]!)) as { default?: unknown }).default;
    } catch (thrown) {
      const node = this.nodeAt((thrown as Error | undefined)?.stack ?? "") ?? this.sources[0]!;
      const cause = String((thrown as Error | undefined)?.message ?? thrown).split("\n")[0];
      throw new DiagnosticError([error("policy-threw", spanOf(node), `Running the policy failed: ${cause}`)]);
    } finally {
      this.watch.stop();
    }
  }

  exportsOf(source: ts.SourceFile): unknown {
    return this.#modules.get(source)?.exports;
  }

  /** The value of a top-level const, function or class, once the policy has run. */
  constant(declaration: ts.NamedDeclaration): unknown {
    const name = declaration.name && ts.isIdentifier(declaration.name) ? declaration.name.text : "";
    return this.#constants.get(declaration.getSourceFile())?.[name];
  }

  /** The token at the innermost frame of a stack trace that lies in the policy's own files. */
  nodeAt(stack: string): ts.Node | undefined {
    const [, index, line, column] = (FRAME.exec(stack) ?? []).map(Number);
    if (index === undefined) return undefined;
    const origin = this.#maps[index]?.findEntry(line! - 1, column! - 1);
    if (!origin || !("originalLine" in origin)) return undefined;
    const source = this.sources[index]!;
    return tokenAt(source, source.getPositionOfLineAndCharacter(origin.originalLine, origin.originalColumn));
  }

  #load(source: ts.SourceFile): unknown {
    const loaded = this.#modules.get(source);
    if (loaded) return loaded.exports;
    const module = { exports: source.fileName.endsWith(".json") ? JSON.parse(source.text) : {} };
    this.#modules.set(source, module);
    if (source.fileName.endsWith(".json")) return module.exports;

    const index = this.sources.indexOf(source);
    const { outputText, sourceMapText } = ts.transpileModule(
      `${source.text}\n;__rolesmithConstants({ ${topLevelNames(source).join(", ")} });`,
      {
        compilerOptions: { module: ts.ModuleKind.CommonJS, target: ts.ScriptTarget.ES2023, sourceMap: true },
        transformers: { before: [this.watch.transformer(source)] },
      },
    );
    this.#maps[index] = new SourceMap(JSON.parse(sourceMapText!));
    const body = compileFunction(outputText, ["module", "exports", "require", "__rolesmithConstants", WATCH], {
      filename: `${FILE}${index}`,
    });
    body(
      module,
      module.exports,
      (specifier: string) => this.#import(specifier, source),
      (values: Record<string, unknown>) => this.#constants.set(source, values),
      this.watch.see,
    );
    return module.exports;
  }

  #import(specifier: string, importer: ts.SourceFile): unknown {
    if (specifier === "rolesmith") return dsl;
    const path = resolveImport(specifier, importer.fileName);
    const source = this.sources.find(({ fileName }) => resolve(fileName) === path);
    return source ? this.#load(source) : createRequire(importer.fileName)(specifier);
  }
}

function topLevelNames(source: ts.SourceFile): string[] {
  const namesIn = (name: ts.BindingName): string[] =>
    ts.isIdentifier(name)
      ? [name.text]
      : name.elements.flatMap((element) => (ts.isOmittedExpression(element) ? [] : namesIn(element.name)));
  const variables = source.statements
    .filter(ts.isVariableStatement)
    .flatMap(({ declarationList }) => declarationList.declarations)
    .flatMap(({ name, initializer }) => (initializer ? namesIn(name) : []));
  const declared = source.statements
    .filter((statement) => ts.isFunctionDeclaration(statement) || ts.isClassDeclaration(statement))
    .filter((statement) => !(ts.getCombinedModifierFlags(statement) & ts.ModifierFlags.Ambient));
  return [...variables, ...declared.flatMap(({ name }) => name?.text ?? [])];
}

function tokenAt(node: ts.Node, position: number): ts.Node {
  const child = node.forEachChild(
    (inner) => (position < inner.end ? inner : undefined),
    (list) => (position < list.end ? firstEndingAfter(list, position) : undefined),
  );
  return child && child.pos <= position ? tokenAt(child, position) : node;
}

/** A binary search, since one object can declare thousands of roles. */
function firstEndingAfter(list: readonly ts.Node[], position: number): ts.Node | undefined {
  let [low, high] = [0, list.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (position < list[middle]!.end) high = middle;
    else low = middle + 1;
  }
  return list[low];
}
