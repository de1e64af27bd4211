import { ts } from "ts-morph";
import { spanOf } from "../program/program.js";
import { changeOf, writesOf } from "./changes.js";
import { isTopLevelConstant } from "./held.js";
import type { Unit } from "./scope.js";

const PASS_IT = "Pass it in the input, or make it a const that never changes.";

/** What a declaration from outside the function held once the policy had run, if that can be relied on. */
export function runtimeValue(unit: Unit, use: ts.Node, declaration: ts.Declaration): { value: unknown } | undefined {
  const refuse = (message: string, hint: string): undefined =>
    void unit.refuse(use, `${use.getText()} ${message}`, hint);
  if (!unit.isOwn(declaration)) {
    return (
      importedValue(unit, use, declaration) ??
      refuse("is declared outside the policy's own files.", "Copy the value into a const, or pass it in the input.")
    );
  }
  const source = declaration.getSourceFile();
  const unlessChanged = (read: () => unknown): { value: unknown } | undefined => {
    const cause = changeOf(unit, declaration);
    if (!cause) return { value: read() };
    const { file, line } = spanOf(cause);
    return refuse(
      `can change, because of \`${cause.getText().slice(0, 60)}\` at ${file.split("/").at(-1)}:${line}.`,
      PASS_IT,
    );
  };
  const enclosed = unit.closure.get(declaration);
  if (enclosed) {
    try {
      return unlessChanged(() => unit.enclosed.set(declaration, enclosed()).get(declaration));
    } catch {
      return refuse("has no value yet where the condition is made.", "Declare it before the call of when.");
    }
  }
  if (source.fileName.endsWith(".json")) {
    const whole = unit.run.exportsOf(source) as Record<string, unknown>;
    return { value: ts.isPropertyAssignment(declaration) ? whole[(declaration.name as ts.StringLiteral).text] : whole };
  }
  if (ts.isExportAssignment(declaration)) return refuse("is a default export with no name.", "Export a const.");
  const statement = ts.findAncestor(declaration, ts.isVariableStatement);
  if (statement && !(statement.declarationList.flags & ts.NodeFlags.Const))
    return refuse("is not a const, so it can change.", PASS_IT);
  if (!isTopLevelConstant(declaration)) {
    return refuse(
      "is not a top-level const, so its value is not fixed.",
      "Move it to the top of a file, or pass it in the input.",
    );
  }
  if (ts.getCombinedModifierFlags(declaration) & ts.ModifierFlags.Ambient)
    return refuse("is only declared, and the policy's files give it no value.", PASS_IT);
  return unlessChanged(() => unit.run.constant(declaration));
}

/** A package's code is unseen and may change a value, so one is taken only if its type spells all of it out. */
function importedValue(unit: Unit, use: ts.Node, declaration: ts.Declaration): { value: unknown } | undefined {
  const { checker } = unit;
  const specifier = ts.isIdentifier(use) && checker.getSymbolAtLocation(use)?.declarations?.find(ts.isImportSpecifier);
  if (!specifier || writesOf(unit).has(declaration)) return undefined;
  const isSpelt = (value: unknown, type: ts.Type): boolean => {
    if (type.isStringLiteral() || type.isNumberLiteral()) return type.value === value;
    if (typeof value !== "object" || value === null || type.isUnion()) return false;
    const isReverse = ([key, name]: [string, unknown]): boolean =>
      ts.isEnumDeclaration(declaration) && String((value as Record<string, unknown>)[name as string]) === key;
    return Object.entries(value).every((entry) => {
      const field = type.getProperty(entry[0]);
      return field ? isSpelt(entry[1], checker.getTypeOfSymbol(field)) : isReverse(entry);
    });
  };
  const value = unit.run.constant(specifier);
  const type = checker.getTypeOfSymbol(checker.getAliasedSymbol(checker.getSymbolAtLocation(use)!));
  const isOpen =
    typeof value === "object" && (value === null || Object.keys(value).length === 0 || type.getStringIndexType());
  return !isOpen && isSpelt(value, type) ? { value } : undefined;
}
