import { dirname, posix } from "node:path";
import { ts } from "ts-morph";
import { readText } from "../files/text.js";
import { type Diagnostic, DiagnosticError, warning } from "../model/diagnostic.js";
import { memo } from "../model/memo.js";
import { spanAt } from "./spans.js";

/** Options that this TypeScript does not know, and projects with no files, do not bear on where modules are. */
const HARMLESS = new Set([5023, 5025, 6046, 18002, 18003]);

/** One tsconfig.json, with all that it extends. */
export interface Config {
  readonly options: ts.CompilerOptions;
  readonly references: readonly string[];
  /** The files that it includes. Listing them walks the project, so it waits until it is needed. */
  files(): readonly string[];
}

export function isInstalled(path: string): boolean {
  return path.includes("/node_modules/");
}

/** Finds the tsconfig.json that a file belongs to. */
export class Configs {
  /** Every file that was read for them. */
  readonly paths = new Set<string>();
  readonly warnings: Diagnostic[] = [];
  readonly #read = memo((path: string) => this.#parse(path));
  readonly #nearest: (folder: string) => Config | undefined = memo((folder: string) => {
    const path = posix.join(folder, "tsconfig.json");
    if (isInstalled(path)) return undefined;
    if (ts.sys.fileExists(path)) return this.#read(path);
    return dirname(folder) === folder ? undefined : this.#nearest(dirname(folder));
  });

  /** The best first. A config that only refers to others stands for them all, where none includes the file. */
  readonly of = memo((file: string): Config[] => {
    const nearest = this.#nearest(dirname(file));
    if (!nearest?.references.length) return nearest ? [nearest] : [];
    const all = new Set([nearest]);
    for (const { references } of all) for (const path of references) all.add(this.#read(path));
    const owner = [...all].find((config) => config.files().includes(file));
    return owner ? [owner] : nearest.files().length > 0 ? [nearest] : [...all];
  });

  #parse(path: string): Config {
    const source = ts.readJsonConfigFile(path, this.#text);
    const parse = (readDirectory: ts.System["readDirectory"]): ts.ParsedCommandLine =>
      ts.parseJsonSourceFileConfigFileContent(
        source,
        { ...ts.sys, readFile: this.#text, readDirectory },
        dirname(path),
        undefined,
        path,
      );
    const parsed = parse(() => []);
    for (const { code, file, start = 0, length = 1, messageText } of ts.getConfigFileParsingDiagnostics(parsed)) {
      if (HARMLESS.has(code)) continue;
      const at = file?.text ? spanAt(file, start, length) : { file: path, line: 1, column: 1, length: 1 };
      const hint = "Until it is mended, an import may not be found as it is in your editor.";
      this.warnings.push(warning("tsconfig", at, ts.flattenDiagnosticMessageText(messageText, " "), hint));
    }
    let files: readonly string[] | undefined;
    return {
      options: parsed.options,
      references: (parsed.projectReferences ?? []).map(ts.resolveProjectReferencePath).filter(ts.sys.fileExists),
      files: () => (files ??= parse(ts.sys.readDirectory).fileNames),
    };
  }

  readonly #text = (path: string): string | undefined => {
    this.paths.add(path);
    try {
      return readText(path);
    } catch (failure) {
      if (failure instanceof DiagnosticError) return undefined;
      throw failure;
    }
  };
}
