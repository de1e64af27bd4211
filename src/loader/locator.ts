import { ts } from "ts-morph";
import type { Locate, Site } from "../dsl/site.js";
import { declarationOf, type PolicyProgram, spanOf } from "./program.js";
import type { PolicyRun } from "./run.js";

/** The names written inside a node, and the constants that it draws more from. */
interface Contents {
  readonly names: Map<string, ts.Node>;
  readonly references: ts.Identifier[];
}

/** Turns the DSL's stack traces into exact spans, and doc comments into descriptions. */
export class Locator {
  readonly #tokens = new Map<Site, ts.Node | undefined>();
  readonly #contents = new Map<ts.Node, Contents>();

  constructor(
    private readonly program: PolicyProgram,
    private readonly run: PolicyRun,
  ) {}

  readonly locate: Locate = (site, ...names) => {
    const token = this.#tokenAt(site);
    if (!token) return {};
    let found = token;
    let scope: readonly ts.Node[] = this.callAt(site)?.arguments ?? [];
    for (const name of names) {
      const match = this.#search(scope, name, new Set());
      if (!match) break;
      found = match;
      scope = isKey(match) ? [valueOf(match.parent)] : [];
    }
    return { at: spanOf(found), description: found === token ? undefined : docComment(found) };
  };

  /** The call that a site stands for, if it is one. */
  callAt(site: Site): ts.CallExpression | undefined {
    let callee = this.#tokenAt(site);
    if (!callee || ts.isCallExpression(callee)) return callee;
    if (callee.parent && ts.isPropertyAccessExpression(callee.parent)) callee = callee.parent;
    return callee.parent && ts.isCallExpression(callee.parent) && callee.parent.expression === callee
      ? callee.parent
      : undefined;
  }

  #tokenAt(site: Site): ts.Node | undefined {
    if (!this.#tokens.has(site)) this.#tokens.set(site, this.run.nodeAt(site));
    return this.#tokens.get(site);
  }

  #search(scope: readonly ts.Node[], name: string, seen: Set<ts.Node>): ts.Node | undefined {
    const contents = scope.filter((node) => !seen.has(node) && seen.add(node)).map((node) => this.#contentsOf(node));
    for (const { names } of contents) if (names.has(name)) return names.get(name);
    const constants = contents.flatMap(({ references }) =>
      references.flatMap((name) => this.#definitionOf(name) ?? []),
    );
    return constants.length > 0 ? this.#search(constants, name, seen) : undefined;
  }

  #definitionOf(name: ts.Identifier): ts.Node | undefined {
    const declaration = declarationOf(this.program.checker, name);
    if (!declaration || !this.program.sources.includes(declaration.getSourceFile())) return undefined;
    if (ts.isFunctionDeclaration(declaration)) return declaration;
    return ts.isVariableDeclaration(declaration) ? declaration.initializer : undefined;
  }

  #contentsOf(root: ts.Node): Contents {
    let contents = this.#contents.get(root);
    if (contents) return contents;
    contents = { names: new Map(), references: [] };
    // Breadth first, so that a role's own key wins over a mention of it in another role's `includes`.
    const queue = [root];
    for (const node of queue) {
      const isName = ts.isStringLiteralLike(node) || (ts.isIdentifier(node) && isKey(node));
      if (isName && !contents.names.has(node.text)) contents.names.set(node.text, node);
      if (ts.isIdentifier(node) && (!isKey(node) || ts.isShorthandPropertyAssignment(node.parent))) {
        contents.references.push(node);
      }
      node.forEachChild((child) => void queue.push(child));
    }
    this.#contents.set(root, contents);
    return contents;
  }
}

function isKey(node: ts.Node): boolean {
  return (
    (ts.isPropertyAssignment(node.parent) || ts.isShorthandPropertyAssignment(node.parent)) && node.parent.name === node
  );
}

function valueOf(property: ts.Node): ts.Node {
  return ts.isPropertyAssignment(property) ? property.initializer : property;
}

/** The doc comment on a key, or on the statement that a call such as `resource("room")` begins. */
function docComment(name: ts.Node): string | undefined {
  const isFirstArgument = ts.isCallExpression(name.parent) && name.parent.arguments[0] === name;
  return isKey(name)
    ? commentOn(name.parent)
    : isFirstArgument
      ? commentOn(ts.findAncestor(name, ts.isStatement))
      : undefined;
}

export function commentOn(node: ts.Node | undefined): string | undefined {
  const doc = (node as { jsDoc?: ts.JSDoc[] } | undefined)?.jsDoc?.at(-1);
  return ts.getTextOfJSDocComment(doc?.comment)?.replace(/\s*\n\s*/g, " ") || undefined;
}
