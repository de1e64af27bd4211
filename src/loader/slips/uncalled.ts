import { ts } from "ts-morph";
import { type Diagnostic, error } from "../../model/diagnostic.js";
import { spanOf } from "../../program/program.js";
import type { Scene } from "./index.js";
import { isWrapper, nodesIn } from "../../program/places.js";
import { isTermType } from "./term-types.js";

/** The mirror slip: inside a compiled function, a condition that is not called is a value, and always true. */
export function uncalledTerms({ program: { checker } }: Scene, compiled: ts.Node): Diagnostic[] {
  return nodesIn(compiled).flatMap((node) => {
    if (!isValue(node)) return [];
    const type = checker.getTypeAtLocation(node);
    if (!isTermType(checker, type)) return [];
    const name = node.getText();
    const [message, hint] =
      type.getCallSignatures().length > 0
        ? [
            `${name} is a condition that is not called, so it is always true here.`,
            `Call it, as ${name}(request), or combine the conditions in a permission with allOf, anyOf or except.`,
          ]
        : [
            `${name} is a term, and a function cannot ask who holds one.`,
            "Combine it with the condition in a permission, with allOf, anyOf or except.",
          ];
    return error("uncalled-condition", spanOf(node), message, hint);
  });
}

/** A name whose value is used. It may yet be called if it is a callee, an argument, or given a second name. */
function isValue(node: ts.Node): boolean {
  if (!ts.isIdentifier(node) && !ts.isPropertyAccessExpression(node) && !ts.isElementAccessExpression(node))
    return false;
  let whole: ts.Node = node;
  while (isWrapper(whole.parent)) whole = whole.parent;
  const { parent } = whole;
  if (ts.isCallExpression(parent)) return parent.expression !== whole && parent.expression.getText() === "Boolean";
  if (ts.isConditionalExpression(parent)) return true;
  return (
    [ts.isBinaryExpression, ts.isPrefixUnaryExpression, ts.isIfStatement, ts.isReturnStatement].some((is) =>
      is(parent),
    ) ||
    (ts.isArrowFunction(parent) && parent.body === whole)
  );
}
