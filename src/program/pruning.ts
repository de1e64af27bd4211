import { ts } from "ts-morph";
import { isInert } from "./effects.js";
import type { Usage } from "./usage.js";

/** Is told the position of each statement before it runs. */
export const STEP = "__rolesmithStep";
/** Runs a function, and notes a failure instead of throwing it. */
export const ATTEMPT = "__rolesmithAttempt";

/** Takes out of a file the statements that do not run. Imports stay, so that files run in their usual order. */
export function pruning(source: ts.SourceFile, usage: Usage): ts.TransformerFactory<ts.SourceFile> {
  // The file is parsed again to be transpiled, so statements are matched by position.
  const originals = new Map(source.statements.map((statement) => [statement.pos, statement]));
  return ({ factory }) => {
    const pruned = (statement: ts.Statement): ts.Statement[] => {
      const original = originals.get(statement.pos);
      if (!original) return [statement];
      const position = factory.createNumericLiteral(original.getStart());
      const step = factory.createExpressionStatement(call(STEP, position));
      if (ts.isImportDeclaration(statement) || ts.isExportDeclaration(statement)) return [step, statement];
      if (usage.runs(original)) {
        if (isInert(original)) return [statement];
        return [step, usage.isRequired(original) ? statement : attempted(statement)];
      }
      if (!ts.isFunctionDeclaration(statement) || !statement.body) return [];
      // An export list may name it.
      const { modifiers, name } = statement;
      const body = factory.createBlock([]);
      return [factory.updateFunctionDeclaration(statement, modifiers, undefined, name, undefined, [], undefined, body)];
    };
    return (file) => factory.updateSourceFile(file, file.statements.flatMap(pruned));
  };
}

function call(name: string, argument: ts.Expression): ts.Expression {
  return ts.factory.createCallExpression(ts.factory.createIdentifier(name), undefined, [argument]);
}

/** A class, an enum or a namespace stays as it is, since its name would not outlive a function around it. */
function attempted(statement: ts.Statement): ts.Statement {
  const { factory } = ts;
  const attempt = (body: ts.ConciseBody): ts.Expression =>
    call(ATTEMPT, factory.createArrowFunction(undefined, undefined, [], undefined, undefined, body));
  if (ts.isExportAssignment(statement))
    return factory.updateExportAssignment(statement, statement.modifiers, attempt(statement.expression));
  if (ts.isDeclarationStatement(statement)) return statement;
  if (!ts.isVariableStatement(statement)) {
    const failure = factory.createIdentifier("failure");
    const report = factory.createExpressionStatement(
      attempt(factory.createBlock([factory.createThrowStatement(failure)])),
    );
    const handler = factory.createCatchClause("failure", factory.createBlock([report]));
    return factory.createTryStatement(factory.createBlock([statement]), handler, undefined);
  }
  const { modifiers, declarationList: list } = statement;
  const declarations = list.declarations.map((one) =>
    factory.updateVariableDeclaration(one, one.name, undefined, one.type, one.initializer && attempt(one.initializer)),
  );
  return factory.updateVariableStatement(
    statement,
    modifiers,
    factory.updateVariableDeclarationList(list, declarations),
  );
}

/** Makes `import.meta` and a top-level `await` throw when reached. Left as they are, the whole file would not parse. */
export const withoutModuleSyntax: ts.TransformerFactory<ts.SourceFile> = (context) => {
  const { factory } = context;
  const throwing = (node: ts.Node, message: string): ts.Node => {
    const text = factory.createStringLiteral(message);
    const failure = factory.createNewExpression(factory.createIdentifier("Error"), undefined, [text]);
    return factory.createImmediatelyInvokedArrowFunction([
      factory.createThrowStatement(ts.setSourceMapRange(failure, node)),
    ]);
  };
  const visit = (node: ts.Node, isAtTop: boolean): ts.Node => {
    if (ts.isMetaProperty(node) && node.keywordToken === ts.SyntaxKind.ImportKeyword)
      return throwing(node, "import.meta depends on the machine and the bundler, so it has no value.");
    if (isAtTop && ts.isAwaitExpression(node)) return throwing(node, "A build does not wait for a top-level await.");
    return ts.visitEachChild(node, (child) => visit(child, isAtTop && !ts.isFunctionLike(node)), context);
  };
  return (file) => (/import\.meta|\bawait\b/.test(file.text) ? (visit(file, true) as ts.SourceFile) : file);
};
