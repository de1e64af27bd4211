import { dirname } from "node:path";
import { ts } from "ts-morph";
import { readText } from "../files/text.js";
import { compilerHost } from "./host.js";
import { isDeclarations, Modules } from "./modules.js";
import { Usage } from "./usage.js";

export { declarationOf } from "./references.js";
export { spanAt, spanOf } from "./spans.js";

/** The policy's own files, parsed and ready to type-check. */
export interface PolicyProgram {
  readonly program: ts.Program;
  readonly checker: ts.TypeChecker;
  /** The entry first, then all source that it imports: by a path, by an alias, or from a package that exports it. */
  readonly sources: readonly ts.SourceFile[];
  readonly modules: Modules;
  readonly usage: Usage;
}

// Fixed rather than read from a tsconfig, so that a policy means the same wherever it is built.
const OPTIONS = {
  target: ts.ScriptTarget.ES2023,
  lib: ["lib.es2023.d.ts"],
  module: ts.ModuleKind.ESNext,
  moduleResolution: ts.ModuleResolutionKind.Bundler,
  jsx: ts.JsxEmit.Preserve,
  types: [],
  strict: true,
  noUncheckedIndexedAccess: true,
  allowImportingTsExtensions: true,
  resolveJsonModule: true,
  allowJs: true,
  skipLibCheck: true,
  noEmit: true,
} satisfies ts.CompilerOptions;

const AUGMENTS = /^\s*declare (global\b|module ["'])/m;

/** The policy's sources. One that cannot be read is listed, and not followed. */
export function sourcePaths(entry: string): string[] {
  return [...new Modules(entry).sources.keys()];
}

export function openProgram(entry: string): PolicyProgram {
  return open(new Modules(entry), [], OPTIONS);
}

/** The same policy, with the types that its project has everywhere: the browser's, Node's, and those that it declares. */
export function withGlobalTypes({ modules }: PolicyProgram): PolicyProgram {
  const configs = modules.configs.of(modules.entry);
  const declaring = configs
    .flatMap((config) => config.files())
    .filter((path) => isDeclarations(path) || AUGMENTS.test(ts.sys.readFile(path) ?? ""));
  return open(modules, declaring, {
    ...OPTIONS,
    lib: [...OPTIONS.lib, "lib.dom.d.ts"],
    types: ["node", ...configs.flatMap(({ options }) => options.types ?? [])],
    typeRoots: configs[0]?.options.typeRoots,
  });
}

function open(modules: Modules, others: readonly string[], options: ts.CompilerOptions): PolicyProgram {
  const names = [...modules.sources.keys()];
  const texts = new Map(names.map((path) => [path, readText(path)]));
  const { experimentalDecorators } = modules.configs.of(modules.entry)[0]?.options ?? {};
  const program = ts.createProgram(
    [...names, ...others],
    { ...options, experimentalDecorators },
    {
      ...compilerHost(texts),
      getCurrentDirectory: () => dirname(modules.entry),
      resolveModuleNameLiterals: (literals, importer) =>
        literals.map(({ text }) => ({ resolvedModule: modules.resolve(text, importer).types })),
    },
  );
  const checker = program.getTypeChecker();
  const sources = names.map((name) => program.getSourceFile(name)!);
  return { program, checker, sources, modules, usage: new Usage(program, sources, modules) };
}
