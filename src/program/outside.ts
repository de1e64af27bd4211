import { runInNewContext } from "node:vm";
import { ts } from "ts-morph";
import { isMention, isType } from "./references.js";

/** The globals of the language itself, which any code may depend on without naming them. */
const STANDARD = new Set<string>(runInNewContext("Object.getOwnPropertyNames(globalThis)"));
STANDARD.delete("console");
STANDARD.delete("globalThis");

const LOCAL_TO_A_MODULE = new Set(["arguments", "exports", "module", "require"]);
const GLOBAL_OBJECTS = new Set(["global", "globalThis", "self", "window"]);

export interface Global {
  readonly name: string;
  readonly mention: ts.Node;
}

/** What one part of a file takes from outside the sources, other than by an import statement. */
export interface Outside {
  /** `globalThis.name` counts as both. */
  readonly globals: readonly Global[];
  readonly required: readonly string[];
  /** It needs a bundler, a browser or a server. */
  readonly needsHost: boolean;
  readonly nodes: readonly ts.Node[];
}

export function outsideOf(checker: ts.TypeChecker, part: ts.Node): Outside {
  const nodes = [part];
  for (const node of nodes) node.forEachChild((child) => void (isType(child) || nodes.push(child)));
  const free = nodes.filter(ts.isIdentifier).filter((name) => isMention(name) && !isDeclared(checker, name));
  const globals = free.flatMap((mention): Global[] => {
    const { parent, text: name } = mention;
    if (LOCAL_TO_A_MODULE.has(name)) return [];
    const isMember = GLOBAL_OBJECTS.has(name) && ts.isPropertyAccessExpression(parent);
    return [{ name, mention }, ...(isMember ? [{ name: parent.name.text, mention: parent }] : [])];
  });
  const required = free.flatMap(({ text, parent }) =>
    text === "require" && ts.isCallExpression(parent) ? parent.arguments.filter(ts.isStringLiteralLike) : [],
  );
  const needsHost = free.some(({ text }) => !isStandard(text) && text !== "arguments") || nodes.some(isForHost);
  return { globals, required: required.map(({ text }) => text), needsHost, nodes };
}

export function isStandard(name: string): boolean {
  return STANDARD.has(name);
}

/** Any code at all may have set what these hold. */
export function isShared({ name }: Global): boolean {
  return name === "process" || GLOBAL_OBJECTS.has(name) || !(name in globalThis);
}

function isDeclared(checker: ts.TypeChecker, name: ts.Identifier): boolean {
  const symbol = ts.isShorthandPropertyAssignment(name.parent)
    ? checker.getShorthandAssignmentValueSymbol(name.parent)
    : checker.getSymbolAtLocation(name);
  // In JavaScript, the compiler takes `window.name = 1` to declare `window`.
  const binds = (node: ts.Node): boolean =>
    !ts.isIdentifier(node) && !ts.isSourceFile(node) && !isType(node) && !ts.findAncestor(node, isAmbient);
  return symbol?.declarations?.some(binds) ?? false;
}

function isAmbient(node: ts.Node): boolean {
  if (ts.isSourceFile(node)) return node.isDeclarationFile;
  const modifiers = ts.canHaveModifiers(node) ? ts.getModifiers(node) : undefined;
  return modifiers?.some(({ kind }) => kind === ts.SyntaxKind.DeclareKeyword) ?? false;
}

function isForHost(node: ts.Node): boolean {
  if (ts.isMetaProperty(node)) return node.keywordToken === ts.SyntaxKind.ImportKeyword;
  const waits = ts.isAwaitExpression(node) || node.kind === ts.SyntaxKind.AwaitKeyword;
  return (
    waits || ts.isJsxOpeningLikeElement(node) || ts.isJsxFragment(node) || node.kind === ts.SyntaxKind.ImportKeyword
  );
}
