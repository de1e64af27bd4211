import { ts } from "ts-morph";
import type { Usage } from "./usage.js";

/** Takes out of a file the statements that do not run. Imports stay, so that files run in their usual order. */
export function pruning(source: ts.SourceFile, usage: Usage): ts.TransformerFactory<ts.SourceFile> {
  // The file is parsed again to be transpiled, so statements are matched by position.
  const idle = new Set(source.statements.filter((statement) => !usage.runs(statement)).map(({ pos }) => pos));
  return ({ factory }) => {
    const pruned = (statement: ts.Statement): ts.Statement[] => {
      if (!idle.has(statement.pos) || ts.isImportDeclaration(statement) || ts.isExportDeclaration(statement))
        return [statement];
      if (!ts.isFunctionDeclaration(statement) || !statement.body) return [];
      // An export list may name it.
      const { modifiers, name } = statement;
      const body = factory.createBlock([]);
      return [factory.updateFunctionDeclaration(statement, modifiers, undefined, name, undefined, [], undefined, body)];
    };
    return (file) => (idle.size === 0 ? file : factory.updateSourceFile(file, file.statements.flatMap(pruned)));
  };
}

/** Makes `import.meta` throw where it is read. Left as it is, it would stop the whole file from being parsed. */
export const withoutImportMeta: ts.TransformerFactory<ts.SourceFile> = (context) => {
  const { factory } = context;
  const visit = (node: ts.Node): ts.Node => {
    if (!ts.isMetaProperty(node) || node.keywordToken !== ts.SyntaxKind.ImportKeyword)
      return ts.visitEachChild(node, visit, context);
    const message = factory.createStringLiteral(
      "import.meta depends on the machine and the bundler, so it has no value.",
    );
    const failure = factory.createNewExpression(factory.createIdentifier("Error"), undefined, [message]);
    return factory.createImmediatelyInvokedArrowFunction([
      factory.createThrowStatement(ts.setSourceMapRange(failure, node)),
    ]);
  };
  return (file) => (file.text.includes("import.meta") ? (visit(file) as ts.SourceFile) : file);
};
