import { ts } from "ts-morph";

/** The name of a module, in any syntax that has one. */
export function moduleNamedBy(node: ts.Node): ts.Node | undefined {
  if (ts.isImportDeclaration(node) || ts.isExportDeclaration(node)) return node.moduleSpecifier;
  if (ts.isExternalModuleReference(node)) return node.expression;
  if (ts.isModuleDeclaration(node)) return node.name;
  if (ts.isImportTypeNode(node)) return ts.isLiteralTypeNode(node.argument) ? node.argument.literal : undefined;
  const isCall = ts.isCallExpression(node) && node.expression.kind === ts.SyntaxKind.ImportKeyword;
  return isCall ? node.arguments[0] : undefined;
}

/** The module that an import or export statement names. */
export function specifierOf(statement: ts.Node): string | undefined {
  if (ts.isModuleDeclaration(statement)) return undefined;
  const name = moduleNamedBy(ts.isImportEqualsDeclaration(statement) ? statement.moduleReference : statement);
  return name && ts.isStringLiteralLike(name) ? name.text : undefined;
}

/** An import with no names. */
export function isForEffect(statement: ts.Statement): boolean {
  return ts.isImportDeclaration(statement) && !statement.importClause;
}

/** An import or export that JavaScript may load, unlike `import type`. */
export function isLoad(statement: ts.Statement): boolean {
  const clause = ts.isImportDeclaration(statement) ? statement.importClause : statement;
  return specifierOf(statement) !== undefined && !(clause as { isTypeOnly?: boolean } | undefined)?.isTypeOnly;
}
