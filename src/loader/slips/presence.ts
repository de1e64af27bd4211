import { ts } from "ts-morph";
import { declarationOf } from "../../program/program.js";
import type { Names } from "./names.js";
import { bare, isBooleanFunction, isWrapper, type Place, resultsOf } from "../../program/places.js";
import { admitsAbsence, isLoose, isTermType } from "./term-types.js";

/** Whether an expression that gave a term could have given none. Only then does testing it mean anything. */
export type Presence = "always" | "unsure" | "optional";

function weakest(all: readonly Presence[]): Presence {
  return (["optional", "unsure"] as const).find((presence) => all.includes(presence)) ?? "always";
}

/** Follows a value back through constants and arguments, since `FLAG && term` is typed as a term while the flag is on. */
export class PresenceReader {
  readonly #open = new Set<ts.Node>();

  /** `origin` is where the term was read from a handle, which answers to every name. */
  constructor(
    private readonly checker: ts.TypeChecker,
    private readonly names: Names,
    private readonly origin: ts.Node | undefined,
  ) {}

  atPlace({ node, user, isCallback }: Place): Presence {
    if (!isCallback) return this.#of(node);
    if (isBooleanFunction(node)) return this.#ofItems(user);
    const callback = this.names.functionFor(node);
    return callback ? this.#ofResults(callback) : "unsure";
  }

  isFromHandle(node: ts.Node): boolean {
    const isRead =
      ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node) || ts.isBindingElement(node);
    return isRead && ts.findAncestor(this.origin, (outer) => outer === node) !== undefined;
  }

  #of(node: ts.Expression): Presence {
    if (this.#open.has(node)) return "always";
    this.#open.add(node);
    if (ts.isNonNullExpression(node)) return "always";
    const type = this.checker.getTypeAtLocation(node);
    if (admitsAbsence(this.checker, type)) return "optional";
    if (isWrapper(node) || ts.isSpreadElement(node)) return this.#of(node.expression);
    if (ts.isConditionalExpression(node)) return weakest([this.#of(node.whenTrue), this.#of(node.whenFalse)]);
    if (ts.isBinaryExpression(node)) return node.operatorToken.getText() === "&&" ? "optional" : this.#of(node.right);
    if (ts.isArrayLiteralExpression(node)) return weakest(node.elements.map((item) => this.#of(item)));
    if (this.isFromHandle(node)) return "always";
    if (this.#isLookUp(node)) return "optional";
    // The key may have been cast, so a fallback is prudent even where the table's type has every key.
    if (ts.isElementAccessExpression(node) && !ts.isLiteralExpression(node.argumentExpression)) return "unsure";
    const callee = ts.isCallExpression(node) ? this.names.functionFor(node.expression) : undefined;
    const declaration = declarationOf(this.checker, node);
    const traced = callee ? this.#ofResults(callee) : declaration && this.#ofDeclared(declaration);
    if (isLoose(this.checker, type)) return traced ?? "unsure";
    return traced === "optional" ? traced : "always";
  }

  /** In a Record, whose entry an earlier assignment may have narrowed. */
  #isLookUp(node: ts.Expression): boolean {
    const isAccess = ts.isPropertyAccessExpression(node) || ts.isElementAccessExpression(node);
    return isAccess && this.checker.getTypeAtLocation(node.expression).getStringIndexType() !== undefined;
  }

  #ofDeclared(declaration: ts.Declaration): Presence | undefined {
    if (this.isFromHandle(declaration)) return "always";
    const { name, initializer } = declaration as ts.VariableDeclaration;
    // An assignment narrows `Term | undefined` to `Term`, though its author means either.
    if (name && admitsAbsence(this.checker, this.checker.getTypeAtLocation(name))) return "optional";
    if (ts.isParameter(declaration)) return initializer ? this.#of(initializer) : this.#ofArguments(declaration);
    if (ts.isVariableDeclaration(declaration) && !initializer && !ts.isForOfStatement(declaration.parent.parent)) {
      // The checker proves that such a variable is set before it is read.
      const isProved = !declaration.exclamationToken && isTermType(this.checker, this.checker.getTypeAtLocation(name));
      return isProved ? "always" : "optional";
    }
    const list = declaration.parent.parent;
    if (list && ts.isForOfStatement(list)) return this.#of(list.expression);
    return initializer && !ts.isBindingElement(declaration) ? this.#of(initializer) : undefined;
  }

  #ofArguments(parameter: ts.ParameterDeclaration): Presence {
    const { parent: owner } = parameter;
    if (ts.isCallExpression(owner.parent)) return this.#ofItems(owner.parent);
    const position = owner.parameters.indexOf(parameter);
    return weakest(
      this.names.callsOf(owner).flatMap((call) => {
        const given = call.arguments.slice(position, parameter.dotDotDotToken ? undefined : position + 1);
        const sources = given.length > 0 ? given : call.arguments.filter(ts.isSpreadElement);
        return sources.length > 0 ? sources.map((source) => this.#of(source)) : "optional";
      }),
    );
  }

  /** Of what an array method passes to its callback. */
  #ofItems(call: ts.Node): Presence {
    const callee = bare((call as ts.CallExpression).expression);
    if (!ts.isPropertyAccessExpression(callee)) return "unsure";
    const items = this.checker.getTypeAtLocation(callee.expression).getNumberIndexType();
    return items && admitsAbsence(this.checker, items) ? "optional" : this.#of(callee.expression);
  }

  #ofResults(callee: ts.FunctionLikeDeclaration): Presence {
    const body = callee.body!;
    if (!ts.isBlock(body)) return this.#of(body);
    if (admitsAbsence(this.checker, this.checker.getSignatureFromDeclaration(callee)!.getReturnType()))
      return "optional";
    return weakest(resultsOf(callee).map((result) => (result ? this.#of(result) : "optional")));
  }
}
