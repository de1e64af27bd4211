import { ts } from "ts-morph";
import type { Code } from "../../model/code.js";
import { declarationOf } from "../../program/program.js";
import { block, isBlockScoped } from "../blocks.js";
import { listOf } from "../collections.js";
import { expression } from "../expressions.js";
import { unwrap } from "../functions.js";
import { descendantsOf, destinationOf, type Exits, jumpsOutOf } from "../jumps.js";
import { mentions } from "../likeness.js";
import { isUnordered, listing } from "../listings.js";
import { plus } from "../numbers.js";
import { declare } from "../patterns.js";
import { builtin, literal, type Scope, variable } from "../scope.js";
import { changedBy, type Variable } from "../variables.js";
import { variableWritten } from "../changes.js";
import { compileLoop } from "./loop.js";

export function loopStatement(scope: Scope, node: ts.IterationStatement, exits: Exits): Code {
  const { initializer } = node as ts.ForStatement | ts.ForOfStatement;
  const isDeclared = initializer && ts.isVariableDeclarationList(initializer) && isBlockScoped(initializer);
  const [each, other] = isDeclared ? initializer.declarations : [];
  const variables = changedBy(scope, node);
  const items = each && !other ? itemsOf(scope, node, each, variables) : undefined;
  if (!each || !items) {
    scope.refuse(
      node,
      "The rounds of this loop are not known before it starts.",
      "Write for (const item of list), or for (let i = 0; i < list.length; i++), and leave the list and i as they are.",
    );
    return exits.next();
  }
  const goesOn = (jump: ts.Node): boolean => ts.isContinueStatement(jump) && destinationOf(jump) === node;
  return compileLoop(
    scope,
    {
      node,
      items,
      isUnordered: isUnordered(items),
      variables,
      jumps: jumpsOutOf(node.statement).filter((jump) => !goesOn(jump)),
      round: (item, inner) => declare(scope, each, item, () => block(scope, [node.statement], inner)),
    },
    exits,
  );
}

function itemsOf(
  scope: Scope,
  node: ts.IterationStatement,
  each: ts.VariableDeclaration,
  variables: readonly Variable[],
): Code | undefined {
  if (ts.isForStatement(node)) return counted(scope, node, each, variables);
  if (ts.isForInStatement(node)) return steadily(scope, variables, () => listing(scope, "keys", node.expression));
  if (!ts.isForOfStatement(node) || node.awaitModifier) return undefined;
  return steadily(scope, variables, () => listOf(scope, node.expression));
}

/** Undefined if the code reads what the loop changes, since the loop would then see its own changes. */
export function steadily(scope: Scope, variables: readonly Variable[], compile: () => Code): Code | undefined {
  const changing = scope.names.fresh("changing");
  const code = scope.declareAll(
    variables,
    variables.map(() => variable(changing)),
    compile,
  );
  return mentions(code, changing) ? undefined : code;
}

/** The numbers that `for (let i = start; i < end; i++)` and its like go through. */
function counted(
  scope: Scope,
  node: ts.ForStatement,
  counter: ts.VariableDeclaration,
  variables: readonly Variable[],
): Code | undefined {
  const { unit } = scope;
  const test = node.condition && unwrap(node.condition);
  if (!counter.initializer || !node.incrementor || !test || !ts.isBinaryExpression(test)) return undefined;
  const isCounter = (part: ts.Node): boolean => ts.isIdentifier(part) && declarationOf(unit.checker, part) === counter;
  const step = node.incrementor.getText().replace(/\s/g, "");
  const operator = test.operatorToken.getText();
  const sign = { "<": "+", "<=": "+", ">": "-", ">=": "-" }[operator];
  const name = counter.name.getText();
  const isPlain =
    isCounter(unwrap(test.left)) &&
    [`${name}${sign}${sign}`, `${sign}${sign}${name}`, `${name}${sign}=1`].includes(step) &&
    !descendantsOf(test.right).some(isCounter) &&
    !descendantsOf(node.statement).some((inner) => variableWritten(unit, inner) === counter);
  const bound = isPlain ? steadily(scope, variables, () => expression(scope, test.right)) : undefined;
  if (!bound) return undefined;
  const start = expression(scope, counter.initializer);
  const next = (number: Code): Code => plus(number, literal(1));
  if (sign === "+") return builtin("range", start, operator === "<" ? bound : next(bound));
  return builtin("reverse", builtin("range", operator === ">" ? next(bound) : bound, next(start)));
}
