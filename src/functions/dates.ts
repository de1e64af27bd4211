import type { ts } from "ts-morph";
import { DATE_PARTS } from "../builtins/dates.js";
import type { Code } from "../model/code.js";
import { expression } from "./expressions.js";
import { builtin, literal, type Scope } from "./scope.js";
import { isBox, isOnly, NULLISH } from "./sorts.js";

const IN_UTC = 'Give it one value: a Date, milliseconds, or text such as "2030-01-31T09:00:00Z".';

export function newDate(scope: Scope, node: ts.NewExpression): Code {
  const [moment, more] = node.arguments ?? [];
  if (more) return scope.refuse(node, "A Date made of its parts depends on the machine's time zone.", IN_UTC);
  return builtin("dateOf", moment ? expression(scope, moment) : builtin("now"));
}

export function parsedDate(scope: Scope, text: ts.Expression): Code {
  // Unlike `new Date`, this reads a number as text.
  return builtin("timeOf", builtin("dateOf", builtin("concatText", expression(scope, text))));
}

export function dateMethod(scope: Scope, node: ts.CallExpression, callee: ts.PropertyAccessExpression): Code {
  const method = callee.name.text;
  const date = expression(scope, callee.expression);
  const part = DATE_PARTS.findIndex((name) => method === `getUTC${name}`);
  if (node.arguments.length === 0) {
    if (method === "getTime" || method === "valueOf") return builtin("timeOf", date);
    if (method === "toISOString" || method === "toJSON") return builtin("dateText", date);
    if (part >= 0) return builtin("get", builtin("dateParts", date), literal(part));
  }
  return scope.refuse(
    callee.name,
    `${method} cannot be compiled, because it ${method.startsWith("set") ? "changes the Date" : "depends on the machine's time zone"}.`,
    "Use getTime, toISOString, or getUTCHours and its like.",
  );
}

export function isNumeric(scope: Scope, node: ts.Node): boolean {
  return isBox(scope, node, "date", "number", "any", ...NULLISH);
}

/** A number or a Date, where JavaScript takes a Date for its milliseconds. */
export function numeric(scope: Scope, node: ts.Expression): Code {
  const code = expression(scope, node);
  return isOnly(scope, node, "number", ...NULLISH) ? code : builtin("numeric", code);
}
