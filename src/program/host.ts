import { Project, ts } from "ts-morph";
import { parseJsonSource } from "./json-source.js";
import { OWN_FOLDER } from "./modules.js";

/** Where ts-morph pretends that TypeScript's lib files are. */
const LIB_FOLDER = "/node_modules/typescript/lib";

/** Parsed once for the whole process, since they take longer than most policies do. */
const lasting = new Map<string, ts.SourceFile>();

/**
 * Gives the compiler a policy's `texts` by path, and the rest from disk. The lib files and Rolesmith's own cannot
 * change while we run. Any other is read afresh.
 */
export function compilerHost(texts: ReadonlyMap<string, string>): ts.CompilerHost {
  const disk = new Project().getModuleResolutionHost();
  return {
    ...disk,
    getCurrentDirectory: () => process.cwd(),
    getDefaultLibFileName: (options) => `${LIB_FOLDER}/${ts.getDefaultLibFileName(options)}`,
    getCanonicalFileName: (path) => path,
    useCaseSensitiveFileNames: () => true,
    getNewLine: () => "\n",
    writeFile: () => undefined,
    getSourceFile(path) {
      const given = texts.get(path);
      if (given !== undefined) return parse(path, given);
      const known = lasting.get(path);
      if (known) return known;
      const text = disk.readFile(path);
      if (text === undefined) return undefined;
      const source = parse(path, text);
      if ([LIB_FOLDER, OWN_FOLDER].some((folder) => path.startsWith(`${folder}/`))) lasting.set(path, source);
      return source;
    },
  };
}

function parse(path: string, text: string): ts.SourceFile {
  if (path.endsWith(".json")) return parseJsonSource(path, text);
  // The lib files are mostly doc comments, which nothing here reads.
  const jsDocParsingMode = path.startsWith(`${LIB_FOLDER}/`) ? ts.JSDocParsingMode.ParseNone : undefined;
  return ts.createSourceFile(path, text, { languageVersion: ts.ScriptTarget.ES2023, jsDocParsingMode }, true);
}
