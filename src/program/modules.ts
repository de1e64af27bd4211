import { isBuiltin } from "node:module";
import { basename, dirname, extname, resolve, sep } from "node:path";
import { fileURLToPath } from "node:url";
import { ts } from "ts-morph";
import { readText } from "../files/text.js";
import { type Diagnostic, DiagnosticError, warning } from "../model/diagnostic.js";
import { memo } from "../model/memo.js";
import { Configs, isInstalled } from "./configs.js";
import { moduleNamedBy } from "./imports.js";

const { CommonJS, ESNext } = ts.ModuleKind;
const { Bundler, Node16, NodeNext } = ts.ModuleResolutionKind;

// A policy is checked against the Rolesmith that builds it, so it needs no node_modules beside it.
const OWN_EXTENSION = extname(import.meta.url) === ".ts" ? ts.Extension.Ts : ts.Extension.Dts;
const OWN_TYPES = withSlashes(fileURLToPath(new URL(`../index${OWN_EXTENSION}`, import.meta.url)));
export const OWN_FOLDER = dirname(OWN_TYPES);

const DECLARATIONS = /\.d\.([cm]?|[^/]+\.)ts$/;
const TYPESCRIPT = /\.[cm]?tsx?$/;

/** TypeScript would take a stray index.ts before the JavaScript that a package names. */
const WITHOUT_TYPESCRIPT = {
  ...ts.sys,
  fileExists: (path: string) => !TYPESCRIPT.test(path) && ts.sys.fileExists(path),
};

/** What an import leads to. */
export interface Target {
  /** What the type checker reads. */
  readonly types?: ts.ResolvedModuleFull;
  /** One of the policy's sources. */
  readonly source?: string;
  /** Otherwise, JavaScript that Node loads. */
  readonly built?: string;
}

/** The compiler spells paths this way on Windows too. */
export function withSlashes(path: string): string {
  return path.replaceAll(sep, "/");
}

export function isDeclarations(path: string): boolean {
  return DECLARATIONS.test(path);
}

/** A policy's files, found as its project finds them. The type checker and the run both ask here, so they agree. */
export class Modules {
  readonly entry: string;
  readonly configs = new Configs();
  /** The entry first, then all source that it leads to, each with the sources that it imports. */
  readonly sources = new Map<string, string[]>();
  /** The other files that they import. */
  readonly others = new Set<string>();
  #needsConfig = false;
  readonly #doubts: Diagnostic[] = [];
  readonly #targets = memo((importer: string) => memo((specifier: string) => this.#find(specifier, importer)));

  constructor(entry: string) {
    this.entry = withSlashes(resolve(entry));
    this.sources.set(this.entry, []);
    for (const [path, imported] of this.sources) {
      for (const specifier of specifiersIn(path)) {
        const { source, types, built } = this.resolve(specifier, path);
        if (source) imported.push(source);
        if (source && !this.sources.has(source)) this.sources.set(source, []);
        if (isRolesmith(specifier)) continue;
        for (const other of [types?.resolvedFileName, built]) if (other && other !== source) this.others.add(other);
        this.#needsConfig ||= !ts.isExternalModuleNameRelative(specifier) && !isBuiltin(specifier);
      }
    }
  }

  /** A faulty tsconfig.json is nothing to a policy that imports only by relative paths. */
  get warnings(): readonly Diagnostic[] {
    return this.#needsConfig ? [...this.configs.warnings, ...this.#doubts] : [];
  }

  resolve(specifier: string, importer: string): Target {
    return this.#targets(importer)(specifier);
  }

  /** Names lead to such a script's declarations, and so do not show what is used of it. */
  hasTypesApart(path: string): boolean {
    return /\.[cm]?js$/.test(path) && this.others.has(path.replace(/\.([cm]?)js$/, ".d.$1ts"));
  }

  #find(specifier: string, importer: string): Target {
    if (specifier === "rolesmith") return { types: { resolvedFileName: OWN_TYPES, extension: OWN_EXTENSION } };
    const lookUp = (options: ts.CompilerOptions, modes: ts.ResolutionMode[], disk = ts.sys) =>
      firstOf(
        modes,
        (mode) => ts.resolveModuleName(specifier, importer, options, disk, undefined, undefined, mode).resolvedModule,
      );
    const found = firstOf(this.#optionsFor(importer), (options): Target | undefined => {
      const types = lookUp(options, [ESNext, CommonJS]);
      if (!types || isRolesmith(specifier)) return types && { types };
      const customConditions = [...(options.customConditions ?? []), "node"];
      if (isSource(types)) {
        const underNode = lookUp({ ...options, customConditions }, [ESNext, CommonJS])?.resolvedFileName;
        if (underNode !== types.resolvedFileName) this.#doubts.push(otherUnderNode(specifier, importer));
        return asSource(types);
      }
      const code = firstOf([WITHOUT_TYPESCRIPT, ts.sys], (disk) =>
        lookUp({ ...options, customConditions, noDtsResolution: true }, [CommonJS, ESNext], disk),
      );
      if (code && TYPESCRIPT.test(code.resolvedFileName) && isSource(code)) return asSource(code);
      const path = code?.resolvedFileName;
      // A script that is named by its path is the policy's own, though its types are written beside it.
      if (/^\..*\.([cm]?js|json)$/.test(specifier)) return { types, source: path };
      return { types, built: isBuiltin(specifier) || TYPESCRIPT.test(path ?? "") ? undefined : path };
    });
    return found ?? {};
  }

  /** A workspace package has its own aliases. Failing those it has the policy's, as it would under `tsc`. */
  #optionsFor(importer: string): ts.CompilerOptions[] {
    if (importer.startsWith(`${OWN_FOLDER}/`)) return [resolutionOptions({}, [])];
    const policy = this.configs.of(this.entry);
    const configs = [...new Set([...this.configs.of(importer), ...policy])].map(({ options }) => options);
    const conditions = policy.flatMap(({ options }) => options.customConditions ?? []);
    const usual = (configs.length > 0 ? configs : [{ module: ts.ModuleKind.NodeNext }]).map((options) =>
      resolutionOptions(options, conditions),
    );
    const ignoringExports = configs
      .filter(ignoresExports)
      .map((options) => ({ ...resolutionOptions(options, conditions), resolvePackageJsonExports: false }));
    return [...usual, ...ignoringExports];
  }
}

function otherUnderNode(specifier: string, importer: string): Diagnostic {
  const message = `Under Node, "${specifier}" in ${basename(importer)} is another file than the one that the policy gets.`;
  return warning("condition", undefined, message, 'For Node\'s, add "customConditions": ["node"] to tsconfig.json.');
}

function isRolesmith(specifier: string): boolean {
  return /^rolesmith(\/|$)/.test(specifier);
}

/** What cannot be read imports nothing. Opening the program reports it. */
function specifiersIn(path: string): string[] {
  try {
    if (path.endsWith(".json")) return [];
    const nodes: ts.Node[] = [ts.createSourceFile(path, readText(path), ts.ScriptTarget.Latest)];
    for (const node of nodes) node.forEachChild((child) => void nodes.push(child));
    const names = nodes.flatMap((node) => moduleNamedBy(node) ?? []).filter(ts.isStringLiteralLike);
    return names.sort((a, b) => a.pos - b.pos).map(({ text }) => text);
  } catch (failure) {
    if (failure instanceof DiagnosticError) return [];
    throw failure;
  }
}

/** Of an installed package, only TypeScript that has no JavaScript beside it. */
function isSource({ resolvedFileName: path, isExternalLibraryImport }: ts.ResolvedModuleFull): boolean {
  if (isDeclarations(path)) return false;
  if (!isInstalled(path) || !isExternalLibraryImport) return true;
  return TYPESCRIPT.test(path) && !ts.sys.fileExists(path.replace(/tsx?$/, "js"));
}

function asSource(module: ts.ResolvedModuleFull): Target {
  return {
    types: { ...module, isExternalLibraryImport: false, packageId: undefined },
    source: module.resolvedFileName,
  };
}

/** Only what says where modules are. A bundler's rules find all that Node's do, and need no extensions. */
function resolutionOptions(project: ts.CompilerOptions, conditions: readonly string[]): ts.CompilerOptions {
  const { baseUrl, paths, pathsBasePath, rootDirs, moduleSuffixes, customConditions = [] } = project;
  return {
    ...{ baseUrl, paths, pathsBasePath, rootDirs, moduleSuffixes },
    // With these, `imports` that name the output of a build lead to its source.
    ...{ outDir: project.outDir, rootDir: project.rootDir, configFilePath: project.configFilePath },
    customConditions: [...conditions, ...customConditions, ...(followsNode(project) ? ["node"] : [])],
    module: ESNext,
    moduleResolution: Bundler,
    resolveJsonModule: true,
    allowJs: true,
  };
}

function followsNode({ module = ESNext, moduleResolution }: ts.CompilerOptions): boolean {
  if (moduleResolution !== undefined) return moduleResolution === Node16 || moduleResolution === NodeNext;
  return module >= ts.ModuleKind.Node16 && module <= ts.ModuleKind.NodeNext;
}

function ignoresExports({ module, moduleResolution, resolvePackageJsonExports }: ts.CompilerOptions): boolean {
  const isOld = moduleResolution === undefined ? module === CommonJS : moduleResolution < Node16;
  return isOld || resolvePackageJsonExports === false;
}

function firstOf<Item, Found>(items: readonly Item[], find: (item: Item) => Found | undefined): Found | undefined {
  for (const item of items) {
    const found = find(item);
    if (found) return found;
  }
  return undefined;
}
