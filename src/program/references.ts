import { ts } from "ts-morph";
import { memo } from "../model/memo.js";
import { isInstalled } from "./configs.js";
import { OWN_FOLDER } from "./modules.js";

/** Code that is used for its type alone is never run. */
export type Need = "type" | "value";

/** One part of a file leads to another: a statement, or a name in an import or export. */
export interface Reference {
  readonly to: ts.Node;
  readonly need: Need;
  /** The expression that names it. */
  readonly mention: ts.Node;
}

/** What the parts of files refer to. It goes by names, and works out no type. */
export class References {
  /** The names of types that lead nowhere, in all that has been asked about. */
  readonly unresolved = new Set<ts.Node>();
  private readonly checker: ts.TypeChecker;
  readonly #open = new Set<string>();
  readonly #of = {
    type: memo((part: ts.Node) => this.#within(part, "type")),
    value: memo((part: ts.Node) => this.#within(part, "value")),
  };

  constructor(
    private readonly program: ts.Program,
    private readonly sources: ReadonlySet<ts.SourceFile>,
  ) {
    this.checker = program.getTypeChecker();
  }

  of(part: ts.Node, need: Need): readonly Reference[] {
    return this.#of[need](part);
  }

  /** Every statement of a file, and what it exports from elsewhere. */
  wholeOf(file: ts.SourceFile): ts.Node[] {
    const parts = new Set<ts.Node>(file.statements);
    this.#reachExports(this.checker.getSymbolAtLocation(file), undefined, file, "value", parts);
    return [...parts];
  }

  /** Adds the `parts` to `needs`, with all that they lead to. */
  follow(parts: readonly ts.Node[], needs: Map<ts.Node, Need>): void {
    const queue = parts.map((to): Omit<Reference, "mention"> => ({ to, need: "value" }));
    for (const { to, need } of queue) {
      if (needs.get(to) === "value" || needs.get(to) === need) continue;
      needs.set(to, need);
      for (const reference of this.of(to, need)) queue.push(reference);
    }
  }

  #within(part: ts.Node, partNeed: Need): Reference[] {
    // What an import leads to depends on the name that is taken from it, so its user lists that.
    if (isLink(part) || ts.isImportDeclaration(part) || ts.isExportDeclaration(part)) return [];
    const found: Reference[] = [];
    // A queue, since a long chain of operators nests deeper than the stack.
    const queue: [ts.Node, Need][] = [[part, partNeed]];
    for (const [node, outer] of queue) {
      if (outer === "type" && isOnlyRun(node)) continue;
      const need = isType(node) ? "type" : outer;
      const add = (parts: Iterable<ts.Node>, mention: ts.Node): void => {
        for (const to of parts) found.push({ to, need: to.getSourceFile().isDeclarationFile ? "type" : need, mention });
      };
      if (ts.isIdentifier(node) && isMention(node)) {
        const symbol = ts.isShorthandPropertyAssignment(node.parent)
          ? this.checker.getShorthandAssignmentValueSymbol(node.parent)
          : this.checker.getSymbolAtLocation(node);
        if (isType(node.parent) || ts.isQualifiedName(node.parent)) this.#noteIfUnresolved(node, symbol);
        const parts = new Set<ts.Node>();
        const mention = this.#reach(symbol, node, need, parts);
        parts.delete(part);
        add(parts, mention);
      }
      const specifier = inlineImport(node);
      if (specifier) {
        const parts = new Set<ts.Node>();
        const module = this.checker.getSymbolAtLocation(specifier);
        if (!module && need === "type") this.unresolved.add(specifier);
        const name = ts.isImportTypeNode(node) ? node.qualifier?.getFirstToken() || node.qualifier : undefined;
        this.#reachExports(module, name?.getText(), node, need, parts);
        add(parts, node);
      }
      node.forEachChild((child) => void queue.push([child, need]));
    }
    return found;
  }

  #noteIfUnresolved(name: ts.Identifier, symbol: ts.Symbol | undefined): void {
    const target = symbol && symbol.flags & ts.SymbolFlags.Alias ? this.checker.getAliasedSymbol(symbol) : symbol;
    const isKeyword = ["const", "globalThis", "undefined", "this"].includes(name.text);
    if (!target?.declarations?.length && !isKeyword) this.unresolved.add(name);
  }

  /** Collects the parts that declare a symbol, and the imports on the way. Returns `module.name` if that was meant. */
  #reach(symbol: ts.Symbol | undefined, mention: ts.Node, need: Need, parts: Set<ts.Node>): ts.Node {
    if (!symbol) return mention;
    const declarations = symbol.declarations ?? [];
    if (declarations.some(ts.isSourceFile) || (symbol.flags & ts.SymbolFlags.Namespace && need === "type")) {
      const name = memberTaken(mention);
      if (name !== undefined && this.checker.tryGetMemberInModuleExports(name, symbol))
        return this.#reachExports(symbol, name, mention.parent, need, parts);
      if (declarations.some(ts.isSourceFile)) return this.#reachExports(symbol, undefined, mention, need, parts);
    }
    const fresh = declarations
      .filter((declaration) => this.#isFollowed(declaration))
      .map((declaration) => partOf(declaration, need))
      .filter((part) => !parts.has(part));
    for (const part of fresh) parts.add(part);
    if (fresh.length === 0 || !(symbol.flags & ts.SymbolFlags.Alias)) return mention;
    const link = fresh.find(isLink);
    const statement = link && ts.findAncestor(link, (outer) => ts.isSourceFile(outer.parent));
    const specifier = (statement as ts.ExportDeclaration | undefined)?.moduleSpecifier;
    const module = specifier && this.checker.getSymbolAtLocation(specifier);
    if (!link || !module) return this.#reach(this.checker.getImmediateAliasedSymbol(symbol), mention, need, parts);
    if (ts.isNamespaceImport(link) || ts.isNamespaceExport(link)) return this.#reach(module, mention, need, parts);
    const name = ts.isIdentifier(link) ? "default" : (link.propertyName ?? link.name).text;
    return this.#reachExports(module, name, mention, need, parts);
  }

  /** One export of a module, or with no `name` all of them. */
  #reachExports(
    module: ts.Symbol | undefined,
    name: string | undefined,
    mention: ts.Node,
    need: Need,
    parts: Set<ts.Node>,
  ): ts.Node {
    const exports = module?.exports;
    if (!exports || !module.declarations?.some((declaration) => this.#isFollowed(declaration))) return mention;
    const own = name === undefined ? undefined : exports.get(ts.escapeLeadingUnderscores(name));
    if (own) return this.#reach(own, mention, need, parts);
    const stars = (exports.get(ts.InternalSymbolName.ExportStar)?.declarations ?? []) as ts.ExportDeclaration[];
    const moduleOf = (star: ts.ExportDeclaration): ts.Symbol | undefined =>
      this.checker.getSymbolAtLocation(star.moduleSpecifier!);
    const giving = stars.filter((star) => {
      const inner = moduleOf(star);
      return name !== undefined && inner && this.checker.tryGetMemberInModuleExports(name, inner);
    });
    for (const star of giving.length > 0 ? giving : stars) {
      // Files may export each other in a circle.
      const visit = `${star.getSourceFile().fileName} ${star.pos} ${name}`;
      if (this.#open.has(visit)) continue;
      this.#open.add(visit);
      this.#reachExports(moduleOf(star), name, mention, need, parts.add(star));
      this.#open.delete(visit);
    }
    if (giving.length > 0) return mention;
    // The module is taken whole, or it has no such name, as with `export =`.
    for (const [key, symbol] of exports)
      if (key !== ts.InternalSymbolName.ExportStar) this.#reach(symbol, mention.getSourceFile(), need, parts);
    return mention;
  }

  #isFollowed(node: ts.Node): boolean {
    const file = node.getSourceFile();
    if (file.fileName.endsWith(".json")) return false;
    if (this.sources.has(file)) return true;
    if (file.fileName.startsWith(`${OWN_FOLDER}/`) || this.program.isSourceFileDefaultLibrary(file)) return false;
    return file.isDeclarationFile || !isInstalled(file.fileName);
  }
}

type Link = ts.ImportSpecifier | ts.ExportSpecifier | ts.NamespaceImport | ts.NamespaceExport | ts.Identifier;

/** One name of an import or export. A default import is its bare name. */
export function isLink(node: ts.Node): node is Link {
  return (
    ts.isImportSpecifier(node) ||
    ts.isExportSpecifier(node) ||
    ts.isNamespaceImport(node) ||
    ts.isNamespaceExport(node) ||
    (ts.isIdentifier(node) && ts.isImportClause(node.parent))
  );
}

/** A namespace runs as a whole, but its types stand alone. */
function partOf(declaration: ts.Node, need: Need): ts.Node {
  if (ts.isImportClause(declaration)) return declaration.name!;
  if (isLink(declaration)) return declaration;
  const isPart = ({ parent }: ts.Node): boolean =>
    !parent || ts.isSourceFile(parent) || (need === "type" && ts.isModuleBlock(parent));
  return ts.findAncestor(declaration, isPart)!;
}

/** Whether a node has no bearing on the type of the declaration around it. */
export function isOnlyRun(node: ts.Node): boolean {
  if (ts.isDecorator(node) || ts.isClassStaticBlockDeclaration(node)) return true;
  const parent = node.parent as (ts.Node & { body?: ts.Node; initializer?: ts.Node; type?: ts.Node }) | undefined;
  if (parent?.initializer === node) return parent.type !== undefined;
  if (parent?.body !== node || !ts.isFunctionLike(parent)) return false;
  return parent.type !== undefined || (ts.isClassLike(parent.parent) && !ts.isGetAccessor(parent));
}

export function isType(node: ts.Node): boolean {
  if (!ts.isExpressionWithTypeArguments(node))
    return ts.isTypeNode(node) || ts.isInterfaceDeclaration(node) || ts.isTypeAliasDeclaration(node);
  const { parent } = node;
  return (
    ts.isHeritageClause(parent) && (parent.token === ts.SyntaxKind.ImplementsKeyword || !ts.isClassLike(parent.parent))
  );
}

/** A name that is looked up in its scope, unlike a key, a label or the name of a declaration. */
export function isMention(name: ts.Identifier): boolean {
  const parent = name.parent as ts.Node & Partial<Record<"name" | "propertyName" | "label" | "qualifier", ts.Node>>;
  if (ts.isShorthandPropertyAssignment(parent)) return true;
  if (ts.isQualifiedName(parent)) return parent.left === name && !ts.isImportTypeNode(outermost(parent).parent);
  return ![parent.name, parent.propertyName, parent.label, parent.qualifier].includes(name);
}

function outermost(name: ts.Node): ts.Node {
  return ts.isQualifiedName(name.parent) ? outermost(name.parent) : name;
}

function memberTaken(node: ts.Node): string | undefined {
  const { parent } = node;
  if (parent && ts.isPropertyAccessExpression(parent) && parent.expression === node) return parent.name.text;
  return parent && ts.isQualifiedName(parent) && parent.left === node ? parent.right.text : undefined;
}

/** The module in `import("./x")`, as a type or a call. */
function inlineImport(node: ts.Node): ts.Node | undefined {
  if (ts.isImportTypeNode(node)) return ts.isLiteralTypeNode(node.argument) ? node.argument.literal : undefined;
  const isCall = ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword;
  return isCall ? node.arguments.find(ts.isStringLiteralLike) : undefined;
}

/** The declaration that a name refers to, through any imports. */
export function declarationOf(checker: ts.TypeChecker, name: ts.Node): ts.Declaration | undefined {
  const symbol = ts.isShorthandPropertyAssignment(name.parent)
    ? checker.getShorthandAssignmentValueSymbol(name.parent)
    : checker.getSymbolAtLocation(name);
  return (symbol && symbol.flags & ts.SymbolFlags.Alias ? checker.getAliasedSymbol(symbol) : symbol)?.valueDeclaration;
}
