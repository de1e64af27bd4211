import { ts } from "ts-morph";
import { BUILTINS, builtinSpelt, entryOf } from "../builtins/index.js";
import type { Code } from "../model/code.js";
import { expression } from "./expressions.js";
import { builtin, type Scope, UNDEFINED } from "./scope.js";

/** A call that is just one built-in, which the table names by this spelling. */
export function plainCall(scope: Scope, node: ts.CallExpression, spelling: string, receiver?: Code): Code | undefined {
  const name = builtinSpelt(spelling);
  if (!name) return undefined;
  const args = [...(receiver ? [receiver] : []), ...node.arguments.map((argument) => expression(scope, argument))];
  const { takes } = entryOf(name);
  if (args.length <= takes.length) return builtin(name, ...takes.map((_, position) => args[position] ?? UNDEFINED));
  const callee = ts.isPropertyAccessExpression(node.expression) ? node.expression.name : node.expression;
  return scope.refuse(callee, `${callee.getText()} cannot be compiled with a position.`, "Use slice first.");
}

/** For a hint. */
export function plainMethods(owner: "string" | "array"): string {
  const spellings = [...BUILTINS.values()].flatMap(({ spelt }) => spelt);
  return spellings.flatMap((spelling) => spelling.split(`${owner}.`)[1] ?? []).join(", ");
}
