import { ts } from "ts-morph";
import { type Diagnostic, error, warning } from "../../model/diagnostic.js";
import { declarationOf, spanOf } from "../../program/program.js";
import type { Scene } from "./index.js";
import { bare, isBooleanFunction, type Place, type Use } from "../../program/places.js";
import { PresenceReader } from "./presence.js";
import { admitsTerm, admitsTrue, isLoose, isTermType } from "./term-types.js";
import { isPartOfTest, isUsedAfterwards, servesAsFlag } from "./uses.js";
import type { Sighting } from "../../program/watch.js";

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
  if (sighting && !sighting.term) return undefined;
  const type = checker.getTypeAtLocation(node);
  if ((!sighting && !isTermType(checker, type)) || isHarmless(checker, place)) return undefined;

  const reader = new PresenceReader(checker, scene.names, sighting && scene.run.nodeAt(sighting.term!.site));
  // A place that also gave no term shows that the test has two outcomes.
  const presence = sighting?.other ? "optional" : reader.atPlace(place);
  // Code that did not run cannot have changed this policy.
  if (!sighting) return presence === "always" ? warning : undefined;
  const guardsItself = use !== "or" && use !== "default" && isUsedAfterwards(place);
  switch (presence) {
    case "always": {
      // Code may well check that it was given a term, as an argument or a setting, before it uses it.
      if (!guardsItself || !isGiven(checker, reader, bare(node))) return error;
      return isLoose(checker, type) ? undefined : warning;
    }
    case "unsure":
      if (guardsItself || use === "default") return undefined;
      return use === "and" ? error : warning;
    case "optional": {
      if (use === "or") return !sighting.other && reader.isFromHandle(bare(node)) ? warning : undefined;
      if (use === "default" || guardsItself) return undefined;
      if (servesAsFlag(checker, place)) return sighting.flag || admitsTrue(checker, type) ? error : warning;
      const instead = ts.isConditionalExpression(user) ? user.whenTrue : ts.isBinaryExpression(user) && user.right;
      const isReplaced = instead && admitsTerm(checker, checker.getTypeAtLocation(instead));
      return isReplaced && (use === "and" || !sighting.other) && !isPartOfTest(user) ? warning : undefined;
    }
  }
}

function isGiven(checker: ts.TypeChecker, reader: PresenceReader, node: ts.Expression): boolean {
  if (reader.isFromHandle(node)) return false;
  const declaration = declarationOf(checker, node);
  if (!declaration || reader.isFromHandle(declaration)) return false;
  return [ts.isParameter, ts.isBindingElement, ts.isObjectLiteralElement, ts.isPropertySignature].some((is) =>
    is(declaration),
  );
}

/** These mean the same whether or not their author took a term for its answer. */
function isHarmless(checker: ts.TypeChecker, { node, user, use, syntax }: Place): boolean {
  if (syntax === "filter()") return keepsWhatIsThere(node);
  const callback = ts.findAncestor(user, ts.isFunctionLike);
  const call = callback?.parent;
  if (call && ts.isCallExpression(call) && /\.filter$/.test(call.expression.getText()) && keepsWhatIsThere(callback))
    return true;
  if ((use === "or" || use === "default") && ts.isBinaryExpression(user)) return isNobody(checker, bare(user.right));
  const guard = ts.findAncestor(user, (outer) => !ts.isExpression(outer));
  const throws = (branch: ts.Statement | undefined): boolean =>
    branch !== undefined && ts.isThrowStatement(ts.isBlock(branch) ? (branch.statements.at(-1) ?? branch) : branch);
  return guard !== undefined && ts.isIfStatement(guard) && (throws(guard.thenStatement) || throws(guard.elseStatement));
}

function keepsWhatIsThere(callback: ts.Node): boolean {
  if (!ts.isArrowFunction(callback)) return isBooleanFunction(callback);
  const item = callback.parameters[0]?.name.getText();
  return [item, `!!${item}`, `Boolean(${item})`].includes(callback.body.getText());
}

function isNobody(checker: ts.TypeChecker, node: ts.Expression): boolean {
  const callee = ts.isCallExpression(node) && node.arguments.length === 0 && declarationOf(checker, node.expression);
  return callee ? ts.getNameOfDeclaration(callee)?.getText() === "anyOf" : false;
}
