import { ts } from "ts-morph";
import { isForEffect, isLoad, specifierOf } from "./imports.js";
import type { Modules } from "./modules.js";
import { isLink, isOnlyRun, type Need, References } from "./references.js";
import { Selection } from "./selection.js";

/** Imports that only a bundler understands: markers, style sheets and other assets. */
const FOR_BUNDLER = /^(server|client)-only$|\.(css|s[ac]ss|less|styl|svg|png|jpe?g|gif|webp|ico|woff2?|html)(\?.*)?$/;

/**
 * Which parts of its sources a policy uses. An app's file may hold much else, which is neither checked nor run. But a
 * statement that may change a value which the policy reads does run, since the value would differ without it.
 */
export class Usage {
  readonly #references: References;
  readonly #used = new Map<ts.Node, Need>();
  readonly #selection: Selection;
  /** The names of types in used code that lead nowhere. */
  readonly unresolved: readonly ts.Node[];
  /** The files with a used part. */
  readonly files: ReadonlySet<ts.SourceFile>;
  /** The paths of the sources that have something to run, or import one that has. */
  readonly #live = new Set<string>();

  constructor(
    program: ts.Program,
    private readonly sources: readonly ts.SourceFile[],
    private readonly modules: Modules,
  ) {
    const scripts = sources.filter(({ fileName }) => !fileName.endsWith(".json"));
    const [entry] = sources as [ts.SourceFile];
    const forEffect = importsIn(entry).flatMap((one) => (one.importClause ? [] : (this.#sourceOf(one) ?? [])));
    this.#references = new References(program, new Set(sources));
    const wholeOf = (file: ts.SourceFile): ts.Node[] => this.#references.wholeOf(file);
    this.#references.follow([entry, ...forEffect].flatMap(wholeOf), this.#used);
    this.unresolved = [...this.#references.unresolved];
    this.files = new Set([entry, ...[...this.#used.keys()].map((part) => part.getSourceFile())]);

    const needed = new Map(this.#used);
    const loaded = this.#loaded(scripts);
    this.#references.follow(loaded.filter((file) => this.#runsWhole(file)).flatMap(wholeOf), needed);
    const statements = loaded.flatMap((file) => [...file.statements]);
    this.#selection = new Selection(program.getTypeChecker(), modules, this.#references, needed, statements);
    this.#findLive(statements);
  }

  /** Whether an error at this node is in code that the policy uses. */
  covers(node: ts.Node): boolean {
    let isInBody = false;
    for (let outer = node; outer.parent; outer = outer.parent) {
      const need = this.#used.get(outer);
      if (need === "value" || (need && !isInBody)) return true;
      // An unused name is nothing to the others of its import, but the module's name is to them all.
      if (isLink(outer)) return false;
      if (linksOf(outer).some((link) => this.#used.has(link))) return true;
      isInBody ||= isOnlyRun(outer);
    }
    return node === this.sources[0];
  }

  /** Whether a statement runs. For an import or export, whether anything that runs takes a name from it. */
  runs(statement: ts.Node): boolean {
    return isIn(this.#selection.running, statement);
  }

  /** Whether the build stops if it fails. Other statements run only in case they matter. */
  isRequired(statement: ts.Node): boolean {
    return isIn(this.#selection.required, statement);
  }

  isUsed(statement: ts.Node): boolean {
    return isIn(this.#used, statement);
  }

  /** Whether an import of a package is followed for what loading it may do, though no name of it is needed. */
  loads(statement: ts.Statement): boolean {
    const specifier = specifierOf(statement);
    if (specifier === undefined || !isLoad(statement) || this.#sourceOf(statement)) return false;
    if (isForEffect(statement)) return !FOR_BUNDLER.test(specifier);
    return this.bearsOnPackages(specifier, statement.getSourceFile());
  }

  bearsOnPackages(specifier: string, importer: ts.SourceFile): boolean {
    return !FOR_BUNDLER.test(specifier) && this.#selection.bearsOnPackages(specifier, importer);
  }

  isLive({ fileName }: ts.SourceFile): boolean {
    return this.#live.has(fileName) || fileName.endsWith(".json");
  }

  #sourceOf(statement: ts.Statement): ts.SourceFile | undefined {
    const path = this.modules.resolve(specifierOf(statement) ?? "", statement.getSourceFile().fileName).source;
    return this.sources.find(({ fileName }) => fileName === path);
  }

  /** The files that JavaScript may load, which leaves out those that only `import type` leads to. */
  #loaded(scripts: readonly ts.SourceFile[]): ts.SourceFile[] {
    const loaded = new Set(scripts.slice(0, 1));
    for (const file of loaded) {
      for (const statement of file.statements) {
        const source = isLoad(statement) && this.#sourceOf(statement);
        if (source) loaded.add(source);
      }
    }
    for (const [part, need] of this.#used) if (need === "value") loaded.add(part.getSourceFile());
    return scripts.filter((file) => loaded.has(file));
  }

  /** In these scripts, names do not show what is used. */
  #runsWhole(file: ts.SourceFile): boolean {
    const isCommonJs = /\.c?js$/.test(file.fileName) && !ts.isExternalModule(file);
    return this.modules.hasTypesApart(file.fileName) || isCommonJs;
  }

  #findLive(statements: readonly ts.Statement[]): void {
    for (const one of statements) if (this.loads(one)) this.#live.add(one.getSourceFile().fileName);
    this.#live.add(this.modules.entry);
    for (const [part, need] of this.#selection.running)
      if (need === "value") this.#live.add(part.getSourceFile().fileName);
    for (let known = 0; known < this.#live.size;) {
      known = this.#live.size;
      for (const [path, imported] of this.modules.sources)
        if (imported.some((one) => this.#live.has(one))) this.#live.add(path);
    }
  }
}

function importsIn(file: ts.SourceFile): ts.ImportDeclaration[] {
  return file.statements.filter(ts.isImportDeclaration);
}

function isIn(needs: ReadonlyMap<ts.Node, Need>, statement: ts.Node): boolean {
  return [statement, ...linksOf(statement)].some((part) => needs.get(part) === "value");
}

function linksOf(node: ts.Node): ts.Node[] {
  const names = ts.isImportDeclaration(node)
    ? [node.importClause?.name, node.importClause?.namedBindings]
    : [ts.isExportDeclaration(node) ? node.exportClause : undefined];
  return names.flatMap<ts.Node>((one) => (one && "elements" in one ? one.elements : (one ?? [])));
}
