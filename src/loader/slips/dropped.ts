import { ts } from "ts-morph";
import { type Diagnostic, error, warning } from "../../model/diagnostic.js";
import { declarationOf, spanOf } from "../../program/program.js";
import type { Scene } from "./index.js";
import { bare, isAssignment, nodesIn, type Place, resultsOf } from "../../program/places.js";
import { isTermType } from "./term-types.js";
import type { Sighting } from "../../program/watch.js";

const MAKERS = "anyOf allOf except when each concat map flatMap filter slice reduce fromEntries entries keys values";
const COMBINERS = ["anyOf", "allOf", "except"];
const TYPE_METHODS = ["permissions", "refine"];
const ADVICE = "anyOf, allOf and except return a new term, and change none. Use it in a permission, or remove it.";

type Variable = ts.VariableDeclaration | ts.ParameterDeclaration;

/** A term that was made, and that nothing can use. */
export function droppedTerm(scene: Scene, place: Place, { term, type }: Sighting = {}): Diagnostic[] {
  const { node, use, syntax } = place;
  if (type && use === "discard") return droppedType(scene, place);
  const code = term && (place.isCallback ? scene.names.functionFor(node) : node);
  if (!term || !code) return [];
  if (use === "discard") {
    const message = syntax === "," ? "A comma drops the term before it." : "This term is made and never used.";
    return mayKeep(scene, code) ? [] : [error("unused-term", spanOf(node), message, ADVICE)];
  }
  const variable = variableAt(scene, place);
  if (!variable || isRead(scene, variable, place.user) || mayKeep(scene, code)) return [];
  // To declare a condition, or give a role a second name, is not yet to say anything of access.
  const severity = "terms" in term ? error : warning;
  const at = spanOf(ts.isBinaryExpression(place.user) ? place.user.left : variable.name);
  const name = variable.name.getText();
  const message = variable === place.user ? `${name} is made and never used.` : `${name} is never read after this.`;
  return [severity("unused-term", at, message, ADVICE)];
}

/** A helper that is given a term, such as a ban, and does nothing with it. */
export function ignoredTerms({ program: { checker, sources }, names }: Scene): Diagnostic[] {
  return sources
    .flatMap(nodesIn)
    .filter(ts.isParameter)
    .flatMap((parameter) => {
      const { name, parent } = parameter;
      if (!ts.isIdentifier(name) || name.text.startsWith("_") || !isTermType(checker, checker.getTypeAtLocation(name)))
        return [];
      const isGiven = names
        .callsOf(parent)
        .some((call) => call.arguments.length > parent.parameters.indexOf(parameter));
      if (!isGiven || !(parent as ts.FunctionLikeDeclaration).body || names.mentionsOf(parameter).length > 0) return [];
      const hint = "Use it in anyOf, allOf or except, or start its name with _.";
      return warning("unused-term", spanOf(name), `The term given as ${name.text} is never used.`, hint);
    });
}

function droppedType({ program }: Scene, { node }: Place): Diagnostic[] {
  const call = bare(node);
  const callee = ts.isCallExpression(call) ? call.expression : undefined;
  if (!callee || !ts.isPropertyAccessExpression(callee) || !TYPE_METHODS.includes(callee.name.text)) return [];
  const declaration = declarationOf(program.checker, callee);
  if (declaration && program.sources.includes(declaration.getSourceFile())) return [];
  const message = `These terms are never used: ${callee.name.text}() returns a new type, and changes none.`;
  return [error("unused-term", spanOf(callee.name), message, "Chain the call onto the type that the policy lists.")];
}

function variableAt({ program }: Scene, { user }: Place): Variable | undefined {
  const isStatement = ts.isBinaryExpression(user) && ts.isExpressionStatement(user.parent);
  const declaration = isStatement ? declarationOf(program.checker, user.left) : user;
  return declaration && (ts.isVariableDeclaration(declaration) || ts.isParameter(declaration))
    ? declaration
    : undefined;
}

/** An export may serve another policy. A mention counts even in code that did not run. */
function isRead({ names }: Scene, variable: Variable, setter: ts.Node): boolean {
  const setsIt = (node: ts.Node): boolean =>
    ts.isBinaryExpression(node) &&
    isAssignment(node) &&
    ts.isExpressionStatement(node.parent) &&
    node.left.getText() === variable.name.getText();
  return (
    (ts.getCombinedModifierFlags(variable) & ts.ModifierFlags.Export) !== 0 ||
    names
      .mentionsOf(variable)
      .some((mention) => !ts.findAncestor(mention, setsIt) && mayFollow(mention, setter, variable))
  );
}

/** Code that is written earlier runs later only in a loop, in a function of its own, or as an export. */
function mayFollow(mention: ts.Node, setter: ts.Node, variable: Variable): boolean {
  if (mention.pos >= setter.pos || setter === variable || ts.isExportSpecifier(mention.parent)) return true;
  const mayRepeat = (outer: ts.Node): boolean =>
    ts.isFunctionLike(outer) ||
    ts.isClassLike(outer) ||
    ts.isIterationStatement(outer, false) ||
    ts.isSourceFile(outer);
  const [home, ...others] = [variable, mention, setter].map((node) => ts.findAncestor(node, mayRepeat)!);
  return others.some((other) => other !== home) || ts.isForStatement(variable.parent.parent);
}

function mayKeep(scene: Scene, code: ts.Node): boolean {
  return !isFresh(scene, code) && mayStore(scene, code);
}

/** A combination that is made last of all. Whatever its arguments did, nothing else has it. */
function isFresh(scene: Scene, code: ts.Node, seen = new Set<ts.Node>()): boolean {
  if (seen.has(code)) return false;
  seen.add(code);
  if (ts.isFunctionLike(code)) {
    const results = resultsOf(code as ts.FunctionLikeDeclaration);
    return results.every((result) => result !== undefined && isFresh(scene, result, seen));
  }
  const call = bare(code as ts.Expression);
  if (!ts.isCallExpression(call)) return false;
  const own = scene.names.functionFor(call.expression);
  if (own) return isFresh(scene, own, seen);
  const declaration = declarationOf(scene.program.checker, call.expression);
  return (
    declaration !== undefined &&
    ts.isFunctionDeclaration(declaration) &&
    COMBINERS.includes(declaration.name?.text ?? "")
  );
}

/** Whether the code may have put the term somewhere, as `define("read", term)` would, and not only returned it. */
function mayStore(scene: Scene, code: ts.Node, seen = new Set<ts.Node>()): boolean {
  if (seen.has(code)) return false;
  seen.add(code);
  const { checker } = scene.program;
  const reaches = (callee: ts.Expression): boolean | undefined => {
    const own = scene.names.functionFor(callee);
    return own && mayStore(scene, own, seen);
  };
  const callStores = (call: ts.CallExpression): boolean => {
    const declaration = declarationOf(checker, call.expression) as ts.NamedDeclaration | undefined;
    const name = (declaration?.name ?? call.expression).getText().split(".").at(-1)!;
    // A condition's body is not run here.
    if (name === "when") return false;
    const isHandle = !declaration?.name || ts.isParameter(declaration);
    const onlyMakes =
      MAKERS.split(" ").includes(name) ||
      (isHandle &&
        call.arguments.every(ts.isStringLiteralLike) &&
        isTermType(checker, checker.getTypeAtLocation(call)));
    return (reaches(call.expression) ?? !onlyMakes) || call.arguments.some(reaches);
  };
  const inCondition = (node: ts.Node): boolean =>
    ts.findAncestor(node.parent, (outer) => ts.isCallExpression(outer) && outer.expression.getText() === "when") !==
    undefined;
  return nodesIn(code).some(
    (node) =>
      (isAssignment(node) || ts.isNewExpression(node) || (ts.isCallExpression(node) && callStores(node))) &&
      !inCondition(node),
  );
}
