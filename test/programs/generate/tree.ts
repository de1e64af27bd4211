import type { Scope } from "./scope.js";
import { contains, INTEGER, isPrimitive, type Type } from "./types.js";

/** How near TypeScript's own idea of an expression is to the type that was asked for. Each implies those before it. */
export enum Fit {
  /** Assignable, and no more: it may have been narrowed to `never`, or be an `Integer` that has lost its mark. */
  Loose,
  /** Methods and arithmetic apply to it. */
  Operand,
  /** It can be compared with any value of the type. */
  Wide,
  Exact,
}

/** A piece of source that remembers enough of its making to be shrunk. */
export interface Node {
  readonly parts: readonly (string | Node)[];
  readonly fit: Fit;
  /** Makes the parts a list, of which any may be left out. */
  readonly separator?: string;
  readonly needsBrackets?: boolean;
  /** As a test, it narrows what its parts would. */
  readonly narrows?: boolean;
  /** The variable or field that it reads. */
  readonly place?: string;
  /** A literal that takes the whole of its type inside an array or an object. */
  readonly widens?: boolean;
  /** Statements after which, or after whose `switch`, the next one may run. */
  readonly goesOn?: boolean;
  readonly origin?: Origin;
}

export interface Origin {
  readonly production: string;
  readonly lies?: boolean;
  /** Of an expression, or of what statements return. */
  readonly type?: Type;
  readonly isStatements?: boolean;
  /** Statements among the changes of a variable, which need not return. */
  readonly isChange?: boolean;
  /** Where it stands. */
  readonly scope: Scope;
}

type Piece = string | Node;

export function code(texts: TemplateStringsArray, ...pieces: Piece[]): Node {
  const parts: Piece[] = [];
  texts.forEach((text, position) => {
    if (text) parts.push(text);
    if (pieces[position]) parts.push(pieces[position]);
  });
  return { parts, fit: Fit.Exact };
}

export const operator: typeof code = (...given) => ({ ...code(...given), needsBrackets: true });
export const logic: typeof code = (...given) => ({ ...operator(...given), narrows: true });
export const narrowing: typeof code = (...given) => ({ ...code(...given), narrows: true });
export const list = (parts: readonly Piece[], separator = ", "): Node => ({ parts, separator, fit: Fit.Exact });
export const fitting = (fit: Fit, node: Node): Node => ({ ...node, fit });

/** The same expression under another production's name. */
export function around(node: Node, fit = node.fit): Node {
  return { parts: [node], fit, narrows: true, needsBrackets: node.needsBrackets };
}

/** The fit of a value that is one of these. */
export function eitherFit(type: Type, ...nodes: Node[]): Fit {
  const [least, most] = [Math.min, Math.max].map((pick) => pick(...nodes.map(({ fit }) => fit))) as [Fit, Fit];
  if (least === Fit.Exact || !isPrimitive(type)) return least;
  if (type === INTEGER) return least === Fit.Loose ? least : Math.min(most, Fit.Wide);
  return contains(type, (part) => part === INTEGER) ? least : most;
}

export function childrenOf(node: Node): Node[] {
  return node.parts.filter((part) => typeof part !== "string");
}

export function nodesIn(node: Node): Node[] {
  return [node, ...childrenOf(node).flatMap(nodesIn)];
}

export function placesNarrowedBy(node: Node): string[] {
  return node.place ? [node.place] : node.narrows ? childrenOf(node).flatMap(placesNarrowedBy) : [];
}

export function print(node: Node): string {
  const { parts, separator } = node;
  const printed = parts.map((part, position) => {
    if (typeof part === "string") return part;
    const isBare = !part.needsBrackets || separator || parts.length === 1 || isSetApart(parts, position);
    return isBare ? print(part) : `(${print(part)})`;
  });
  return printed.join(separator ?? "");
}

function isSetApart(parts: readonly Piece[], position: number): boolean {
  const [before, after] = [parts[position - 1], parts[position + 1]];
  if (typeof before !== "string" || typeof after !== "string") return false;
  return /([([,]|return| =|\$\{) ?$/.test(before) && /^[)\],;}]/.test(after);
}

export function wordsIn(text: string): Set<string> {
  return new Set(text.match(/[\p{L}\d_$]+/gu));
}
