import type { ts } from "ts-morph";
import type { Span } from "../model/model.js";

/** A span covers one line at most. */
export function spanAt(source: ts.SourceFile, start: number, length: number): Span {
  const { line, character } = source.getLineAndCharacterOfPosition(start);
  const restOfLine = source.getLineEndOfPosition(start) - start;
  return {
    file: source.fileName,
    line: line + 1,
    column: character + 1,
    length: Math.max(1, Math.min(length, restOfLine)),
  };
}

export function spanOf(node: ts.Node): Span {
  return spanAt(node.getSourceFile(), node.getStart(), node.getWidth());
}

export function tokenAt(node: ts.Node, position: number): ts.Node {
  const child = node.forEachChild(
    (inner) => (position < inner.end ? inner : undefined),
    (list) => (position < list.end ? firstEndingAfter(list, position) : undefined),
  );
  return child && child.pos <= position ? tokenAt(child, position) : node;
}

/** A binary search, since one object can declare thousands of roles. */
function firstEndingAfter(list: readonly ts.Node[], position: number): ts.Node | undefined {
  let [low, high] = [0, list.length];
  while (low < high) {
    const middle = (low + high) >> 1;
    if (position < list[middle]!.end) high = middle;
    else low = middle + 1;
  }
  return list[low];
}
