import { ts } from "ts-morph";
import type { Code } from "../model/code.js";

export type Jump = ts.ReturnStatement | ts.BreakOrContinueStatement;

/** What runs next. It is compiled where it is reached, so that it sees what was assigned on the way. */
export type Next = () => Code;

/** The ways out of some statements. */
export interface Exits {
  readonly next: Next;
  /** `value` is that of a `return`. */
  readonly jump: (statement: Jump, value: Code) => Code;
  /** Whether a branch under this test is left out of a loop's draft. */
  readonly leavesOut?: (test: Code, branch: ts.Statement) => boolean;
}

export function isJump(node: ts.Node): node is Jump {
  return ts.isReturnStatement(node) || ts.isBreakOrContinueStatement(node);
}

/** The function, loop or switch that a jump ends or goes on with. */
export function destinationOf(jump: Jump): ts.Node | undefined {
  if (ts.isReturnStatement(jump)) return ts.findAncestor(jump, ts.isFunctionLike);
  return ts.findAncestor(jump, (outer) =>
    jump.label
      ? ts.isLabeledStatement(outer.parent) && outer.parent.label.text === jump.label.text
      : ts.isIterationStatement(outer, false) || (ts.isBreakStatement(jump) && ts.isSwitchStatement(outer)),
  );
}

export function isInside(node: ts.Node | undefined, outer: ts.Node): boolean {
  return ts.findAncestor(node, (ancestor) => ancestor === outer) !== undefined;
}

export function descendantsOf(node: ts.Node, found: ts.Node[] = []): ts.Node[] {
  found.push(node);
  node.forEachChild((child) => void descendantsOf(child, found));
  return found;
}

export function jumpsOutOf(node: ts.Node): Jump[] {
  return descendantsOf(node)
    .filter(isJump)
    .filter((jump) => !isInside(destinationOf(jump), node));
}

/** Whether the statement plainly never reaches its own end. */
export function alwaysJumps(statement: ts.Statement | undefined): boolean {
  if (!statement) return false;
  if (ts.isBlock(statement)) return alwaysJumps(statement.statements.at(-1));
  if (ts.isIfStatement(statement)) return alwaysJumps(statement.thenStatement) && alwaysJumps(statement.elseStatement);
  return isJump(statement) || ts.isThrowStatement(statement);
}
