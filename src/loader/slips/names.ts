import { ts } from "ts-morph";
import { append } from "../../model/catalog.js";
import { declarationOf, type PolicyProgram } from "../../program/program.js";
import { bare, nodesIn } from "../../program/places.js";

/** Finds where the policy's own files use a declaration. */
export class Names {
  #byText?: Map<string, ts.Identifier[]>;

  constructor(private readonly program: PolicyProgram) {}

  /** Every mention but the declaration's own, also under the names that it is imported by. */
  mentionsOf(declaration: ts.Node): ts.Identifier[] {
    const { name } = declaration as ts.NamedDeclaration;
    if (!name || !ts.isIdentifier(name)) return [];
    const aliases = this.#spelt(name.text).flatMap(({ parent }) =>
      ts.isImportSpecifier(parent) ? parent.name.text : [],
    );
    return [...new Set([name.text, ...aliases])]
      .flatMap((text) => this.#spelt(text))
      .filter((mention) => mention !== name && declarationOf(this.program.checker, mention) === declaration);
  }

  /** The calls of a function by its name. */
  callsOf(callee: ts.SignatureDeclaration): ts.CallExpression[] {
    const declaration = ts.isFunctionDeclaration(callee) || ts.isMethodDeclaration(callee) ? callee : callee.parent;
    return this.mentionsOf(declaration).flatMap((mention) => {
      const whole = ts.isPropertyAccessExpression(mention.parent) ? mention.parent : mention;
      return ts.isCallExpression(whole.parent) && whole.parent.expression === whole ? whole.parent : [];
    });
  }

  /** The code of the function that an expression is or names, if the policy's own files have it. */
  functionFor(given: ts.Expression): ts.FunctionLikeDeclaration | undefined {
    const node = bare(given);
    const declaration = ts.isFunctionLike(node) ? node : declarationOf(this.program.checker, node);
    if (!declaration || !this.program.sources.includes(declaration.getSourceFile())) return undefined;
    const { initializer } = declaration as ts.HasExpressionInitializer;
    const found = initializer ? bare(initializer) : declaration;
    return ts.isFunctionLike(found) && "body" in found && found.body ? found : undefined;
  }

  #spelt(text: string): ts.Identifier[] {
    if (!this.#byText) {
      this.#byText = new Map();
      for (const node of this.program.sources.flatMap(nodesIn))
        if (ts.isIdentifier(node)) append(this.#byText, node.text, node);
    }
    return this.#byText.get(text) ?? [];
  }
}
