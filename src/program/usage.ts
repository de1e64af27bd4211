import { ts } from "ts-morph";
import { acts, isWritten, mayChange } from "./effects.js";
import type { Modules } from "./modules.js";
import { bare, nodesIn } from "./places.js";
import { isLink, isMention, isOnlyRun, type Need, type Reference, References } from "./references.js";

/** Any code at all may have changed what these hold. */
const SHARED = new Set(["process", "globalThis", "global"]);

/**
 * Which parts of its sources a policy uses. An app's file may hold much else, which is neither checked nor run. But a
 * statement that may change a value which the policy reads does run, since the value would differ without it.
 */
export class Usage {
  readonly #references: References;
  readonly #used = new Map<ts.Node, Need>();
  readonly #run: Map<ts.Node, Need>;
  /** The names of types in used code that lead nowhere. */
  readonly unresolved: readonly ts.Node[];
  /** The files with a used part. */
  readonly files: ReadonlySet<ts.SourceFile>;
  /** The paths of the sources that have something to run, or import one that has. */
  readonly #live = new Set<string>();

  constructor(
    private readonly program: ts.Program,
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

    this.#run = new Map(this.#used);
    const loaded = this.#loaded(scripts);
    this.#references.follow(loaded.filter((file) => this.#runsWhole(file)).flatMap(wholeOf), this.#run);
    const statements = loaded.flatMap((file) => [...file.statements]);
    for (let more; (more = this.#meddlers(statements)).length > 0;) this.#references.follow(more, this.#run);
    this.#findLive();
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
    return [statement, ...linksOf(statement)].some((part) => this.#run.get(part) === "value");
  }

  isLive({ fileName }: ts.SourceFile): boolean {
    return this.#live.has(fileName) || fileName.endsWith(".json");
  }

  #sourceOf({ moduleSpecifier, parent }: ts.ImportDeclaration | ts.ExportDeclaration): ts.SourceFile | undefined {
    const path = this.modules.resolve(textOf(moduleSpecifier), parent.getSourceFile().fileName).source;
    return this.sources.find(({ fileName }) => fileName === path);
  }

  /** The files that JavaScript may load, which leaves out those that only `import type` leads to. */
  #loaded(scripts: readonly ts.SourceFile[]): ts.SourceFile[] {
    const loaded = new Set(scripts.slice(0, 1));
    for (const file of loaded) {
      for (const statement of file.statements) {
        const isLoad = ts.isImportDeclaration(statement)
          ? !statement.importClause?.isTypeOnly
          : ts.isExportDeclaration(statement) && statement.moduleSpecifier && !statement.isTypeOnly;
        const source = isLoad && this.#sourceOf(statement as ts.ImportDeclaration);
        if (source) loaded.add(source);
      }
    }
    for (const [part, need] of this.#used) if (need === "value") loaded.add(part.getSourceFile());
    return scripts.filter((file) => loaded.has(file));
  }

  /** In these scripts, names do not show what is used. */
  #runsWhole(file: ts.SourceFile): boolean {
    const hasTypesApart = this.modules.others.has(file.fileName.replace(/\.([cm]?)js$/, ".d.$1ts"));
    const isCommonJs = /\.c?js$/.test(file.fileName) && !ts.isExternalModule(file);
    return hasTypesApart || isCommonJs;
  }

  /** The statements that do not run yet, and may change what does. */
  #meddlers(statements: readonly ts.Statement[]): ts.Statement[] {
    const idle = statements.filter((statement) => !this.runs(statement) && acts(statement));
    if (idle.length === 0) return [];
    const running = statements.filter((statement) => this.runs(statement));
    if (running.some(readsSharedState)) return idle;
    const packages = new Set(running.flatMap((statement) => this.#packageOf(statement) ?? []));
    return idle.filter((statement) => {
      // As `dayjs.extend(utc)` does. A declaration is taken to want only the result.
      const setsUp = !ts.isVariableStatement(statement) && !ts.isDeclarationStatement(statement);
      const reached = new Set<ts.Node>([statement]);
      for (const part of reached) {
        for (const reference of this.#references.of(part, "value")) {
          if (reference.need === "type") continue;
          const name = this.#packageOf(reference.to);
          // A term that is made and dropped is a slip, which only the run shows.
          if (name === "rolesmith" && part === statement) return true;
          if (this.#touches(reference) || (setsUp && name !== undefined && packages.has(name))) return true;
          if (this.#run.get(reference.to) !== "value" || isCode(reference.to)) reached.add(reference.to);
        }
      }
      return false;
    });
  }

  #touches({ to, mention }: Reference): boolean {
    if (this.#run.get(to) !== "value") return false;
    // Nothing but its import stands for the value of a JSON file.
    if (isLink(to) || ts.isExportDeclaration(to))
      return isJson(to) && mayChange(this.program.getTypeChecker(), mention);
    return isCode(to) ? isWritten(mention) : mayChange(this.program.getTypeChecker(), mention);
  }

  #packageOf(part: ts.Node): string | undefined {
    const statement = ts.findAncestor(part, ts.isImportDeclaration);
    return statement && !this.#sourceOf(statement) ? textOf(statement.moduleSpecifier) : undefined;
  }

  #findLive(): void {
    this.#live.add(this.modules.entry);
    for (const [part, need] of this.#run) if (need === "value") this.#live.add(part.getSourceFile().fileName);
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

function textOf(specifier: ts.Expression | undefined): string {
  return specifier && ts.isStringLiteralLike(specifier) ? specifier.text : "";
}

function linksOf(node: ts.Node): ts.Node[] {
  const names = ts.isImportDeclaration(node)
    ? [node.importClause?.name, node.importClause?.namedBindings]
    : [ts.isExportDeclaration(node) ? node.exportClause : undefined];
  return names.flatMap<ts.Node>((one) => (one && "elements" in one ? one.elements : (one ?? [])));
}

function isJson(link: ts.Node): boolean {
  const statement = ts.findAncestor(link, ({ parent }) => ts.isSourceFile(parent)) as ts.ExportDeclaration;
  return textOf(statement.moduleSpecifier).endsWith(".json");
}

/** A function or an enum, which has no state but what it refers to. */
function isCode(part: ts.Node): boolean {
  if (!ts.isVariableStatement(part)) return ts.isFunctionDeclaration(part) || ts.isEnumDeclaration(part);
  return part.declarationList.declarations.every(
    ({ initializer }) => initializer && ts.isFunctionLike(bare(initializer)),
  );
}

function readsSharedState(statement: ts.Statement): boolean {
  const isAmbient = ts.canHaveModifiers(statement) && ts.getModifiers(statement)?.some(isDeclare);
  return (
    isAmbient || nodesIn(statement).some((node) => ts.isIdentifier(node) && SHARED.has(node.text) && isMention(node))
  );
}

function isDeclare({ kind }: ts.Node): boolean {
  return kind === ts.SyntaxKind.DeclareKeyword;
}
