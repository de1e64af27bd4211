import { ts } from "ts-morph";
import { type Diagnostic, error, warning } from "../../model/diagnostic.js";
import { declarationOf, spanOf } from "../program.js";
import type { Scene } from "./index.js";
import { bare, isBooleanFunction, nodesIn, type Place, type Use } from "./places.js";
import { PresenceReader } from "./presence.js";
import { isLoose, isTermType } from "./term-types.js";
import type { Sighting } from "./watch.js";

const ADVICE: Partial<Record<Use, string>> = {
  and: "Write allOf(a, b) for a subject that must hold both.",
  or: "Write anyOf(a, b) for a subject that may hold either.",
  default: "Write anyOf(a, b) for a subject that may hold either.",
  not: "Write except(a, b) for a subject that holds a and not b.",
  choice: "Combine terms with allOf, anyOf and except: a ? b : c is anyOf(allOf(a, b), except(c, a)).",
};

/** A term that is tested as if it were its own answer. It is an error only where it cannot be a test for presence. */
export function testedTerm(scene: Scene, place: Place, sighting: Sighting | undefined): Diagnostic[] {
  const severity = severityOf(scene, place, sighting);
  if (!severity) return [];
  const { node, user, syntax, use } = place;
  const at = spanOf(ts.isBinaryExpression(user) ? user.operatorToken : use === "not" ? user : node);
  const message = `${syntax} does not ask who holds a term: to JavaScript, every term is true.`;
  return [severity("tested-term", at, message, ADVICE[use])];
}

function severityOf(scene: Scene, place: Place, sighting: Sighting | undefined): typeof error | undefined {
  const { checker } = scene.program;
  const { node, use, user, syntax } = place;
  if (sighting?.term && /^[&|]=?$/.test(syntax)) return error;
  // A place that was reached, and gave no term, shows that the test has two outcomes.
  if (sighting && (!sighting.term || sighting.other)) return undefined;
  const type = checker.getTypeAtLocation(node);
  if ((!sighting && !isTermType(checker, type)) || isHarmless(checker, place)) return undefined;

  const reader = new PresenceReader(checker, scene.names, sighting && scene.run.nodeAt(sighting.term!.site));
  const presence = reader.atPlace(place);
  // Code that did not run cannot have changed this policy.
  if (!sighting) return presence === "always" ? warning : undefined;
  const guardsItself = use !== "or" && use !== "default" && isUsedAfterwards(place);
  switch (presence) {
    case "always": {
      const declaration = declarationOf(checker, bare(node));
      // A helper may well check that it was given a term before it uses it.
      if (!guardsItself || !declaration || !ts.isParameter(declaration)) return error;
      return isLoose(checker, type) ? undefined : warning;
    }
    case "unsure":
      if (guardsItself || use === "default") return undefined;
      return use === "and" ? error : warning;
    case "optional": {
      if (use === "or") return reader.isFromHandle(bare(node)) ? warning : undefined;
      const instead = ts.isConditionalExpression(user) ? user.whenTrue : ts.isBinaryExpression(user) && user.right;
      const isReplaced = use !== "default" && instead && isTermType(checker, checker.getTypeAtLocation(instead));
      return isReplaced && !guardsItself ? warning : undefined;
    }
  }
}

/** These mean the same whether or not their author took a term for its answer. */
function isHarmless(checker: ts.TypeChecker, { node, user, use, syntax }: Place): boolean {
  if (syntax === "filter()")
    return (
      isBooleanFunction(node) ||
      (ts.isArrowFunction(node) && node.body.getText() === node.parameters[0]?.name.getText())
    );
  if ((use === "or" || use === "default") && ts.isBinaryExpression(user)) return isNobody(checker, bare(user.right));
  const guard = ts.findAncestor(user, (outer) => !ts.isExpression(outer));
  const throws = (branch: ts.Statement | undefined): boolean =>
    branch !== undefined && ts.isThrowStatement(ts.isBlock(branch) ? (branch.statements.at(-1) ?? branch) : branch);
  return guard !== undefined && ts.isIfStatement(guard) && (throws(guard.thenStatement) || throws(guard.elseStatement));
}

function isNobody(checker: ts.TypeChecker, node: ts.Expression): boolean {
  const callee = ts.isCallExpression(node) && node.arguments.length === 0 && declarationOf(checker, node.expression);
  return callee ? ts.getNameOfDeclaration(callee)?.getText() === "anyOf" : false;
}

/** As in `extra ? anyOf(a, extra) : a`. To test it again is no use of it, and `a ? a : b` is only `a || b`. */
function isUsedAfterwards({ node, user }: Place): boolean {
  const tested = bare(node);
  const statement = ts.findAncestor(user, (outer) => ts.isStatement(outer) || ts.isFunctionLike(outer))!;
  const isUse = ({ parent }: ts.Node): boolean =>
    ![ts.isPrefixUnaryExpression, ts.isConditionalExpression, ts.isIfStatement, ts.isReturnStatement].some((is) =>
      is(parent),
    );
  return nodesIn(ts.isIfStatement(statement) ? statement.parent : statement).some(
    (later) =>
      later.pos >= node.end && later.kind === tested.kind && later.getText() === tested.getText() && isUse(later),
  );
}
