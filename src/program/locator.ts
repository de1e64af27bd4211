import { ts } from "ts-morph";
import type { Locate, Site } from "../dsl/site.js";
import { memo } from "../model/memo.js";
import { declarationOf, type PolicyProgram, spanOf } from "./program.js";
import type { PolicyRun } from "./run.js";

/** The names written inside a node, and the constants that it draws more from. */
interface Contents {
  readonly names: Map<string, ts.Node>;
  readonly references: ts.Identifier[];
}

/** Finds where a name is written. */
type Search = (name: string) => ts.Node | undefined;

/** Turns the DSL's stack traces into exact spans, and doc comments into descriptions. Equal places are one object. */
export class Locator {
  readonly #tokenAt = memo((site: Site) => this.run.nodeAt(site));
  readonly #contentsOf = memo(contentsOf);
  readonly #definitionOf = memo((name: ts.Identifier) => definitionOf(this.program, name));
  readonly #placeOf = memo((node: ts.Node) => ({ at: spanOf(node), description: docComment(node) }));
  readonly #inValue = memo((key: ts.Node) => this.#search([valueOf(key.parent)], new Set()));
  readonly #inArguments = memo((token: ts.Node) => this.#search(callOf(token)?.arguments ?? [], new Set()));

  constructor(
    private readonly program: PolicyProgram,
    private readonly run: PolicyRun,
  ) {}

  readonly locate: Locate = (site, ...names) => {
    const token = this.#tokenAt(site);
    if (!token) return {};
    let found: ts.Node | undefined;
    for (const name of names) {
      const match = (found ? this.#inValue(found) : this.#inArguments(token))(name);
      found = match ?? found;
      if (!match || !isKey(match)) break;
    }
    return found ? this.#placeOf(found) : { at: this.#placeOf(token).at, description: undefined };
  };

  /** The call that a site stands for, if it is one. */
  callAt(site: Site): ts.CallExpression | undefined {
    const token = this.#tokenAt(site);
    return token && callOf(token);
  }

  /** The scope's own names come first. The constants that it refers to are followed once, when a name needs them. */
  #search(scope: readonly ts.Node[], seen: Set<ts.Node>): Search {
    const contents = scope.filter((node) => !seen.has(node) && seen.add(node)).map(this.#contentsOf);
    if (contents.length === 0) return () => undefined;
    let further: Search | undefined;
    return (name) => {
      for (const { names } of contents) if (names.has(name)) return names.get(name);
      further ??= this.#search(
        contents.flatMap(({ references }) => references.flatMap((one) => this.#definitionOf(one) ?? [])),
        seen,
      );
      return further(name);
    };
  }
}

function definitionOf({ checker, sources }: PolicyProgram, name: ts.Identifier): ts.Node | undefined {
  const declaration = declarationOf(checker, name);
  if (!declaration || !sources.includes(declaration.getSourceFile())) return undefined;
  if (ts.isFunctionDeclaration(declaration)) return declaration;
  return ts.isVariableDeclaration(declaration) ? declaration.initializer : undefined;
}

function callOf(token: ts.Node): ts.CallExpression | undefined {
  if (ts.isCallExpression(token)) return token;
  const callee = token.parent && ts.isPropertyAccessExpression(token.parent) ? token.parent : token;
  return callee.parent && ts.isCallExpression(callee.parent) && callee.parent.expression === callee
    ? callee.parent
    : undefined;
}

function contentsOf(root: ts.Node): Contents {
  const contents: Contents = { names: new Map(), references: [] };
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
  return contents;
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
  if (!name.parent) return undefined;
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
