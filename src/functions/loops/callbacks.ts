/** `forEach` and `reduce`, whose callbacks are the bodies of loops. */

import { ts } from "ts-morph";
import type { Code } from "../../model/code.js";
import { block } from "../blocks.js";
import { entriesOf } from "../collections.js";
import { effect } from "../effects.js";
import { expression } from "../expressions.js";
import {
  functionBehind,
  type FunctionNode,
  isFunctionNode,
  isPlainFunction,
  parametersOf,
  unwrap,
} from "../functions.js";
import { type Exits, isInside, type Next } from "../jumps.js";
import { isUnordered } from "../listings.js";
import { declare } from "../patterns.js";
import { builtin, list, literal, type Scope, UNDEFINED } from "../scope.js";
import { assign, changedBy } from "../variables.js";
import { compileLoop } from "./loop.js";
import { steadily } from "./statements.js";

const NO_JUMPS: Exits["jump"] = (_, value) => value;

/** Declares the item and its key, of an entry that has the key first. */
function withEntry(scope: Scope, [item, key]: readonly ts.ParameterDeclaration[], entry: Code, body: Next): Code {
  const part = (parameter: ts.ParameterDeclaration | undefined, position: number, next: Next): Code =>
    parameter ? declare(scope, parameter, builtin("get", entry, literal(position)), next) : next();
  return part(item, 1, () => part(key, 0, body));
}

function takes(callback: FunctionNode | undefined, most: number): callback is FunctionNode {
  return callback !== undefined && isPlainFunction(callback) && parametersOf(callback).length <= most;
}

export function forEach(scope: Scope, node: ts.CallExpression, rest: Next): Code {
  const callee = node.expression as ts.PropertyAccessExpression;
  const [given, extra] = node.arguments;
  const written = given && unwrap(given);
  const callback = written && isFunctionNode(written) ? written : undefined;
  const variables = changedBy(scope, node);
  const isPlain = !extra && !ts.isOptionalChain(callee.expression);
  const entries =
    isPlain && steadily(scope, variables, () => entriesOf(scope, callee.expression, !!callee.questionDotToken));
  if (!entries || !takes(callback, 2) || (isUnordered(entries) && parametersOf(callback).length > 1)) {
    scope.refuse(
      node,
      "This forEach cannot be compiled.",
      "Write for (const item of list), and leave the list as it is.",
    );
    return rest();
  }
  const body = callback.body!;
  const round = (entry: Code, { next }: Exits): Code =>
    withEntry(scope, parametersOf(callback), entry, () =>
      ts.isBlock(body)
        ? block(scope, body.statements, { next, jump: (_, value) => scope.bind(value, "unread", next) })
        : effect(scope, body, next),
    );
  const loop = { node, items: entries, isUnordered: isUnordered(entries), variables, jumps: [], round };
  return compileLoop(scope, loop, { next: rest, jump: NO_JUMPS });
}

export function reduce(scope: Scope, node: ts.CallExpression, items: Code): Code {
  const [given, start, extra] = node.arguments;
  const callback = given && functionBehind(scope.unit, given);
  const [total, ...others] = callback ? parametersOf(callback) : [];
  const isPlain = total && ts.isIdentifier(total.name) && !total.initializer && !isInside(node, callback!);
  if (
    extra ||
    !takes(callback, 3) ||
    !isPlain ||
    scope.lookUp(total) ||
    (isUnordered(items) && (!start || others.length > 1))
  ) {
    const hint = "Write list.reduce((total, item) => total + item, 0), with a plain name for the total.";
    return scope.refuse(node, "This reduce cannot be compiled.", hint);
  }
  const body = callback.body!;
  const round = (entry: Code, { next }: Exits): Code =>
    withEntry(scope, others, entry, () => {
      const returning = (value: Next): Code => assign(scope, total, value, next);
      if (!ts.isBlock(body)) return returning(() => expression(scope, body));
      return returning(() => block(scope, body.statements, { next: () => UNDEFINED, jump: NO_JUMPS }));
    });
  const run = (first: Code, entries: Code): Code =>
    declare(scope, total, first, () =>
      compileLoop(
        scope,
        { node, items: entries, isUnordered: isUnordered(items), variables: [total], jumps: [], round },
        { next: () => scope.lookUp(total)!, jump: NO_JUMPS },
      ),
    );
  const numbered = (all: Code): Code => scope.each("map", all, (item, position) => list(position, item));
  if (start) return run(expression(scope, start), numbered(items));
  // JavaScript throws for an empty list.
  return scope.bind(numbered(items), "entries", (entries) =>
    run(
      builtin("get", builtin("present", builtin("get", entries, literal(0))), literal(1)),
      builtin("slice", entries, literal(1), UNDEFINED),
    ),
  );
}
