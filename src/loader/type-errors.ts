import { isBuiltin } from "node:module";
import { ts } from "ts-morph";
import { type Diagnostic, error, warning } from "../model/diagnostic.js";
import { isInstalled } from "../program/configs.js";
import type { PolicyProgram } from "../program/program.js";
import { spanAt, spanOf, tokenAt } from "../program/spans.js";

/** A key written twice, or overwritten by a spread: running the file would hide the first in silence. */
const DUPLICATE_KEY = new Set([1117, 2783]);

/** Node's globals, modules and `console` exist when the policy runs, though their types are not loaded. */
const HOST_TYPES = new Set([2580, 2584, 2591]);

/** A field with no initializer, as an ORM's classes have. Compiled code makes no instances. */
const UNSET_FIELD = 2564;

const UNKNOWN_NAME = new Set([2304, 2503, 2552]);

export function syntaxErrors({ program, sources, usage }: PolicyProgram): Diagnostic[] {
  return sources
    .filter((source) => usage.files.has(source) || usage.isLive(source))
    .flatMap((source) => program.getSyntacticDiagnostics(source))
    .map((found) => convert("syntax", found));
}

/** Only in the code that the policy uses. */
export function typeErrors(program: PolicyProgram): Diagnostic[] {
  const reported = inUsedCode(program)
    .filter(({ code }) => !HOST_TYPES.has(code) && code !== UNSET_FIELD)
    .map((found) =>
      DUPLICATE_KEY.has(found.code)
        ? { ...convert("duplicate", found), message: "This name is declared twice.", hint: "Rename or remove one." }
        : convert("type", found),
    );
  return [...reported, ...unreportedNames(program)];
}

/** Whether the policy names something that the browser or Node may declare. */
export function lacksNames(program: PolicyProgram): boolean {
  return program.usage.unresolved.length > 0 || inUsedCode(program).some(({ code }) => UNKNOWN_NAME.has(code));
}

function inUsedCode({ program, sources, usage }: PolicyProgram): ts.Diagnostic[] {
  return [...new Set([...usage.files, ...sources.filter(isJson)])].flatMap((file) =>
    program.getSemanticDiagnostics(file).filter(({ start = 0 }) => isJson(file) || usage.covers(tokenAt(file, start))),
  );
}

function isJson({ fileName }: ts.SourceFile): boolean {
  return fileName.endsWith(".json");
}

/** TypeScript says nothing of these files, and an interface that extends a missing one would just lack its fields. */
function unreportedNames({ checker, sources, usage }: PolicyProgram): Diagnostic[] {
  const hint = "Check its import, and that its package is installed or generated.";
  const warned = new Set<string>();
  return usage.unresolved.flatMap((name) => {
    const file = name.getSourceFile();
    const message = `Cannot find the type ${name.getText()}.`;
    if (!file.isDeclarationFile && !file.text.includes("@ts-nocheck")) return [];
    if (sources.includes(file) || !isInstalled(file.fileName)) return error("type", spanOf(name), message, hint);
    // Nobody can mend a package, and the policy may need nothing of that type.
    const module = moduleOf(checker, name);
    if (module === undefined || isBuiltin(module) || warned.has(module)) return [];
    warned.add(module);
    return warning("missing-type", spanOf(name), `${message} Input may be checked less than it should be.`, hint);
  });
}

/** Where a name is imported from. */
function moduleOf(checker: ts.TypeChecker, name: ts.Node): string | undefined {
  if (ts.isStringLiteralLike(name)) return name.text;
  const statement = ts.findAncestor(checker.getSymbolAtLocation(name)?.declarations?.[0], ts.isImportDeclaration);
  return (statement?.moduleSpecifier as ts.StringLiteral | undefined)?.text;
}

function convert(code: string, { file, start = 0, length = 1, messageText }: ts.Diagnostic): Diagnostic {
  return error(code, file && spanAt(file, start, length), ts.flattenDiagnosticMessageText(messageText, " "));
}
