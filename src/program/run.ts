import { SourceMap } from "node:module";
import { compileFunction } from "node:vm";
import { ts } from "ts-morph";
import * as dsl from "../index.js";
import { type Diagnostic, DiagnosticError, error, warning } from "../model/diagnostic.js";
import { CLOSE, Closures } from "./closures.js";
import { packageFor } from "./packages.js";
import { declarationOf, type PolicyProgram } from "./program.js";
import { ATTEMPT, pruning, STEP, withoutModuleSyntax } from "./pruning.js";
import { withShortSites } from "./short-sites.js";
import { spanOf, tokenAt } from "./spans.js";
import { WATCH, Watch } from "./watch.js";

// A made-up file name keeps source-map hooks of test runners from rewriting these frames.
const FILE = "rolesmith-source-";
const FRAME = new RegExp(`${FILE}(\\d+):(\\d+):(\\d+)`);

const MOVE_IT =
  "This runs since it may change or check a value that the policy reads. Move that value to a file of its own, and import it from there.";
const CHECK_IT =
  "If it changes a value that the policy reads, the app has another value. If not, import that value from a file of its own.";

/** Runs a policy's files afresh, with no module cache, and maps stack traces back to their source. */
export class PolicyRun {
  readonly watch = new Watch();
  readonly closures = new Closures();
  /** About the first statement that ran in case it mattered, and failed. Later ones tend to follow from it. */
  readonly warnings: Diagnostic[] = [];
  #step: [source: ts.SourceFile, position: number] | undefined;
  readonly #modules = new Map<ts.SourceFile, { exports: unknown }>();
  readonly #maps: SourceMap[] = [];
  readonly #constants = new Map<ts.SourceFile, Record<string, unknown>>();
  private readonly sources: readonly ts.SourceFile[];

  constructor(private readonly program: PolicyProgram) {
    this.sources = program.sources;
  }

  defaultExport(): unknown {
    try {
      return (withShortSites(FILE, () => this.#load(this.sources[0]!)) as { default?: unknown }).default;
    } catch (thrown) {
      const node = this.nodeAt((thrown as Error | undefined)?.stack ?? "") ?? this.#lastStep();
      const hint = this.program.usage.covers(node) ? undefined : MOVE_IT;
      const message = `Running the policy failed: ${causeOf(thrown)}`;
      throw new DiagnosticError([error("policy-threw", spanOf(node), message, hint)]);
    } finally {
      this.watch.stop();
    }
  }

  exportsOf(source: ts.SourceFile): unknown {
    return this.#modules.get(source)?.exports;
  }

  /** The value of a top-level const, function, class or enum, or of a package's constant by its import, once the policy has run. */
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

  #lastStep(): ts.Node {
    return this.#step ? tokenAt(...this.#step) : this.sources[0]!;
  }

  /** A failure gives an empty list, which a pattern can still take apart. */
  readonly #attempt = (action: () => unknown): unknown => {
    try {
      return action();
    } catch (thrown) {
      const message = `The build goes on without this statement, which failed: ${causeOf(thrown)}`;
      if (this.warnings.length === 0)
        this.warnings.push(warning("left-out", spanOf(this.#lastStep()), message, CHECK_IT));
      return [];
    }
  };

  #load(source: ts.SourceFile): unknown {
    const loaded = this.#modules.get(source);
    if (loaded) return loaded.exports;
    const module = { exports: source.fileName.endsWith(".json") ? JSON.parse(source.text) : {} };
    this.#modules.set(source, module);
    if (source.fileName.endsWith(".json")) return module.exports;

    const { usage, program, checker } = this.program;
    const index = this.sources.indexOf(source);
    const running = source.statements.filter((statement) => usage.runs(statement));
    const names = [
      ...topLevelNames(running),
      ...this.#importedConstants(running).map((name) => `get ${name}() { return ${name}; }`),
    ];
    const { outputText, sourceMapText } = ts.transpileModule(
      `${source.text}\n;__rolesmithConstants({ ${names.join(", ")} });`,
      {
        fileName: source.languageVariant === ts.LanguageVariant.JSX ? "module.tsx" : "module.ts",
        compilerOptions: {
          module: ts.ModuleKind.CommonJS,
          target: ts.ScriptTarget.ES2023,
          jsx: ts.JsxEmit.ReactJSX,
          experimentalDecorators: program.getCompilerOptions().experimentalDecorators,
          sourceMap: true,
        },
        transformers: {
          before: [
            this.watch.transformer(source),
            this.closures.transformer(source, checker),
            withoutModuleSyntax,
            pruning(source, usage),
          ],
        },
      },
    );
    this.#maps[index] = new SourceMap(JSON.parse(sourceMapText!));
    const body = compileFunction(
      outputText,
      ["module", "exports", "require", "__rolesmithConstants", WATCH, CLOSE, STEP, ATTEMPT],
      {
        filename: `${FILE}${index}`,
      },
    );
    body(
      module,
      module.exports,
      (specifier: string) => this.#import(specifier, source),
      (values: Record<string, unknown>) => this.#constants.set(source, values),
      this.watch.see,
      this.closures.see,
      (position: number) => (this.#step = [source, position]),
      this.#attempt,
    );
    return module.exports;
  }

  /** Those from packages. They are read only when asked for, since a module may still be loading. */
  #importedConstants(statements: readonly ts.Statement[]): string[] {
    return statements
      .filter(ts.isImportDeclaration)
      .flatMap(({ importClause: clause }) =>
        clause?.namedBindings && ts.isNamedImports(clause.namedBindings) ? clause.namedBindings.elements : [],
      )
      .filter((specifier) => !ts.isTypeOnlyImportDeclaration(specifier))
      .filter(({ name }) => {
        const declared = declarationOf(this.program.checker, name);
        const isConstant = declared && (ts.isVariableDeclaration(declared) || ts.isEnumDeclaration(declared));
        return isConstant && !this.sources.includes(declared.getSourceFile());
      })
      .map(({ name }) => name.text);
  }

  #import(specifier: string, importer: ts.SourceFile): unknown {
    if (specifier === "rolesmith") return dsl;
    const path = this.program.modules.resolve(specifier, importer.fileName).source;
    const source = this.sources.find(({ fileName }) => fileName === path);
    if (!source) return packageFor(this.program, specifier, importer, this.#attempt);
    return this.program.usage.isLive(source) ? this.#load(source) : {};
  }
}

function causeOf(thrown: unknown): string {
  const message = String((thrown as Error | undefined)?.message ?? thrown);
  const [first] = message.split("\n") as [string];
  // A validator's message may be JSON, whose first line is a bracket.
  return /\w/.test(first) ? first : message.replace(/\s+/g, " ").slice(0, 200);
}

function topLevelNames(statements: readonly ts.Statement[]): string[] {
  const namesIn = (name: ts.BindingName): string[] =>
    ts.isIdentifier(name)
      ? [name.text]
      : name.elements.flatMap((element) => (ts.isOmittedExpression(element) ? [] : namesIn(element.name)));
  const variables = statements
    .filter(ts.isVariableStatement)
    .flatMap(({ declarationList }) => declarationList.declarations)
    .flatMap(({ name, initializer }) => (initializer ? namesIn(name) : []));
  const declared = statements
    .filter(
      (statement) =>
        ts.isFunctionDeclaration(statement) || ts.isClassDeclaration(statement) || ts.isEnumDeclaration(statement),
    )
    .filter((statement) => !(ts.getCombinedModifierFlags(statement) & ts.ModifierFlags.Ambient));
  return [...variables, ...declared.flatMap(({ name }) => name?.text ?? [])];
}
