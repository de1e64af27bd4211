import { ts } from "ts-morph";
import type { Code } from "../model/code.js";
import { spanOf } from "../program/program.js";
import { effect } from "./effects.js";
import { expression } from "./expressions.js";
import { isFunctionNode, unwrap } from "./functions.js";
import { destinationOf, type Exits, isJump, jumpsOutOf, type Next } from "./jumps.js";
import { loopStatement } from "./loops/statements.js";
import { declare } from "./patterns.js";
import { builtin, choose, isAtom, type Scope, UNDEFINED } from "./scope.js";
import { isOnly, PRIMITIVE } from "./sorts.js";
import { changedBy, joined, shared } from "./variables.js";

export function block(scope: Scope, statements: readonly ts.Statement[], exits: Exits): Code {
  const [first, ...others] = statements;
  if (!first) return exits.next();
  const rest = (): Code => block(scope, others, exits);
  if (isJump(first)) {
    const returned = ts.isReturnStatement(first) && first.expression;
    return exits.jump(first, returned ? expression(scope, returned) : UNDEFINED);
  }
  // Nothing can catch it, so there is no answer.
  if (ts.isThrowStatement(first)) return builtin("required", UNDEFINED);
  if (ts.isBlock(first)) return block(scope, first.statements, { ...exits, next: rest });
  if (ts.isVariableStatement(first)) return variables(scope, first.declarationList, 0, rest);
  if (ts.isExpressionStatement(first)) return effect(scope, first.expression, rest);
  if (ts.isLabeledStatement(first) && ts.isIterationStatement(first.statement, false))
    return block(scope, [first.statement, ...others], exits);
  if (ts.isIterationStatement(first, false)) return loopStatement(scope, first, { ...exits, next: rest });
  if (ts.isIfStatement(first)) return branching(scope, first, (next) => ifElse(scope, first, { ...exits, next }), rest);
  if (ts.isSwitchStatement(first)) {
    const cases = (next: Next): Code =>
      switchOn(scope, first, {
        ...exits,
        next,
        jump: (jump, value) => (destinationOf(jump) === first ? next() : exits.jump(jump, value)),
      });
    return branching(scope, first, cases, rest);
  }
  const isInert =
    ts.isEmptyStatement(first) ||
    ts.isFunctionDeclaration(first) ||
    ts.isTypeAliasDeclaration(first) ||
    ts.isInterfaceDeclaration(first);
  if (ts.isTryStatement(first))
    scope.refuse(first, "An exception cannot be caught.", "Test for the bad case first, and return false.");
  else if (!isInert)
    scope.refuse(first, "This statement cannot be compiled.", "Use const, let, if, switch, for…of and return.");
  return rest();
}

/** A statement with several paths, and then the rest. */
export function branching(scope: Scope, node: ts.Node, compile: (end: Next) => Code, rest: Next): Code {
  const changed = changedBy(scope, node);
  return changed.length > 0 && jumpsOutOf(node).length === 0
    ? joined(scope, changed, compile, rest)
    : shared(scope, node, compile, rest);
}

function ifElse(scope: Scope, node: ts.IfStatement, exits: Exits): Code {
  const { thenStatement, elseStatement } = node;
  const branch = (statement?: ts.Statement): Code => block(scope, statement ? [statement] : [], exits);
  const test = expression(scope, node.expression);
  if (exits.leavesOut?.(test, thenStatement)) return branch(elseStatement);
  if (elseStatement && exits.leavesOut?.(test, elseStatement)) return branch(thenStatement);
  return choose(node, test, branch(thenStatement), branch(elseStatement));
}

function variables(scope: Scope, list: ts.VariableDeclarationList, position: number, rest: Next): Code {
  const declaration = list.declarations[position];
  if (position === 0 && !isBlockScoped(list))
    scope.refuse(list, "This kind of declaration cannot be compiled.", "Use const or let.");
  if (!declaration) return rest();
  const next = (): Code => variables(scope, list, position + 1, rest);
  const { initializer } = declaration;
  // A local function is compiled where it is called.
  if (initializer && isFunctionNode(unwrap(initializer))) return scope.declare(declaration, UNDEFINED, next);
  return declare(scope, declaration, initializer ? expression(scope, initializer) : UNDEFINED, next);
}

export function isBlockScoped({ flags }: ts.VariableDeclarationList): boolean {
  return [ts.NodeFlags.Const, ts.NodeFlags.Let].includes(flags & ts.NodeFlags.BlockScoped);
}

function switchOn(scope: Scope, node: ts.SwitchStatement, exits: Exits): Code {
  if (!isOnly(scope, node.expression, ...PRIMITIVE, "unknown", "any")) {
    return scope.refuse(
      node.expression,
      "A switch on an object compares identity, which JSON does not have.",
      "Switch on one of its fields.",
    );
  }
  const { clauses } = node.caseBlock;
  const from = (position: number): Code =>
    block(
      scope,
      clauses.slice(position).flatMap(({ statements }) => [...statements]),
      exits,
    );
  return scope.bind(
    expression(scope, node.expression),
    ts.isPropertyAccessExpression(node.expression) ? node.expression.name.text : "value",
    (value) => {
      const arms: { at: ts.Node; test: Code; result: Code }[] = [];
      let labels: Code[] = [];
      clauses.forEach((clause, position) => {
        if (ts.isCaseClause(clause)) labels.push(expression(scope, clause.expression));
        if (labels.length === 0 || (clause.statements.length === 0 && position < clauses.length - 1)) return;
        arms.push({ at: clause, test: matchesAny(clause, value, labels), result: from(position) });
        labels = [];
      });
      const fallback = clauses.findIndex(ts.isDefaultClause);
      return arms.reduceRight(
        (otherwise, arm) => choose(arm.at, arm.test, arm.result, otherwise),
        fallback < 0 ? exits.next() : from(fallback),
      );
    },
  );
}

/** JavaScript works a label out only if none before it matched. */
function matchesAny(clause: ts.Node, value: Code, labels: readonly Code[]): Code {
  if (labels.length > 1 && labels.every(isAtom)) return builtin("includes", { kind: "array", args: labels }, value);
  return labels
    .map((label) => builtin("equal", value, label))
    .reduce((left, right) => ({ kind: "or", left, right, at: spanOf(clause) }));
}
