import { ts } from "ts-morph";
import { draftOf, type TermDraft } from "../dsl/terms.js";
import { declarationOf } from "./program.js";

export const CLOSE = "__rolesmithClose";

/** Reads each local variable that a condition's function can see. One that was never given a value throws. */
export type Closure = ReadonlyMap<ts.Node, () => unknown>;

/** JavaScript hides a function's variables, so each call of `when` inside a function or a loop is made to report them. */
export class Closures {
  readonly #declared: ts.Declaration[][] = [];
  readonly #closures = new Map<TermDraft | undefined, Closure>();

  of(draft: TermDraft): Closure {
    return this.#closures.get(draft) ?? new Map();
  }

  /** Wraps those calls in one of `CLOSE`, which must be bound to `see`. */
  transformer(source: ts.SourceFile, checker: ts.TypeChecker): ts.TransformerFactory<ts.SourceFile> {
    // The file is parsed again to be transpiled, so calls are matched by position.
    const keyOf = ({ pos, end }: ts.Node): string => `${pos} ${end}`;
    const calls = new Map<string, { number: number; names: string[] }>();
    const find = (node: ts.Node): void => {
      const locals = ts.isCallExpression(node) && isLocal(node) && isWhen(checker, node) ? localsAt(checker, node) : [];
      if (locals.length > 0) {
        const number = this.#declared.push(locals.map(({ valueDeclaration }) => valueDeclaration!)) - 1;
        calls.set(keyOf(node), { number, names: locals.map(({ name }) => name) });
      }
      node.forEachChild(find);
    };
    if (source.text.includes("when")) find(source);
    return (context) => {
      const { factory } = context;
      const reader = (name: string): ts.Expression =>
        factory.createArrowFunction(undefined, undefined, [], undefined, undefined, factory.createIdentifier(name));
      const visit = (original: ts.Node): ts.Node => {
        const node = ts.visitEachChild(original, visit, context);
        const call = ts.isCallExpression(original) ? calls.get(keyOf(original)) : undefined;
        if (!call) return node;
        return factory.createCallExpression(factory.createIdentifier(CLOSE), undefined, [
          node as ts.Expression,
          factory.createNumericLiteral(call.number),
          ...call.names.map(reader),
        ]);
      };
      return (file) => (calls.size === 0 ? file : (visit(file) as ts.SourceFile));
    };
  }

  readonly see = (condition: unknown, number: number, ...readers: (() => unknown)[]): unknown => {
    this.#closures.set(draftOf(condition), new Map(this.#declared[number]!.map((local, at) => [local, readers[at]!])));
    return condition;
  };
}

/** Inside a function, a block or a loop, which may run more than once. */
export function isLocal(node: ts.Node): boolean {
  const repeats = (outer: ts.Node): boolean =>
    ts.isFunctionLike(outer) || ts.isBlock(outer) || ts.isIterationStatement(outer, false);
  return ts.findAncestor(node.parent, repeats) !== undefined;
}

function isWhen(checker: ts.TypeChecker, { expression: callee, arguments: args }: ts.CallExpression): boolean {
  const isNamed = ts.isIdentifier(callee) || (ts.isPropertyAccessExpression(callee) && callee.name.text === "when");
  const declaration = isNamed && args.length <= 2 ? declarationOf(checker, callee) : undefined;
  return declaration !== undefined && ts.isFunctionDeclaration(declaration) && declaration.name?.text === "when";
}

function localsAt(checker: ts.TypeChecker, call: ts.Node): ts.Symbol[] {
  return checker
    .getSymbolsInScope(call, ts.SymbolFlags.Variable)
    .filter(({ valueDeclaration: declared }) => declared?.getSourceFile() === call.getSourceFile() && isLocal(declared))
    .filter(({ name }) => name !== "this");
}
