/** Variables that change. Each new value gets a name of its own, and the code after it is compiled with that name. */

import type { ts } from "ts-morph";
import { type Code, partsOf } from "../model/code.js";
import { variableWritten } from "./changes.js";
import { descendantsOf, isInside, type Next } from "./jumps.js";
import { builtin, literal, type Scope, variable } from "./scope.js";

export type Variable = ts.ParameterDeclaration | ts.VariableDeclaration | ts.BindingElement;

/** The variables from before a statement that it may change. */
export function changedBy(scope: Scope, node: ts.Node): Variable[] {
  const written = descendantsOf(node).flatMap((inner) => variableWritten(scope.unit, inner) ?? []);
  return [...new Set(written)].filter((one) => !isInside(one, node) && scope.lookUp(one)) as Variable[];
}

/** Where the scope keeps what has become of a variable. A loop's draft keeps a log in the place of its value. */
export function stateOf(scope: Scope, changed: Variable): ts.Node {
  return scope.tallies.has(changed) ? changed.name : changed;
}

export function assign(scope: Scope, changed: Variable, value: Next, rest: Next): Code {
  const tally = scope.tallies.get(changed);
  return scope.bind(tally ? tally.record(value) : value(), changed.name.getText(), (bound) =>
    scope.declare(stateOf(scope, changed), bound, rest),
  );
}

/** Several values as one. */
export function packed(values: readonly Code[]): Code {
  return values.length === 1 ? values[0]! : { kind: "array", args: values };
}

export function unpacked(pack: Code, position: number, size: number): Code {
  return size === 1 ? pack : builtin("get", pack, literal(position));
}

/** For a statement whose every path comes to its end: it is a value, made of the variables that it changes. */
export function joined(scope: Scope, changed: readonly Variable[], compile: (end: Next) => Code, rest: Next): Code {
  const end = (): Code => packed(changed.map((one) => scope.lookUp(stateOf(scope, one))!));
  if (changed.length === 1) return assign(scope, changed[0]!, () => compile(end), rest);
  return scope.bind(compile(end), "changed", (pack) =>
    changed.reduceRight<Next>(
      (next, one, position) => () =>
        scope.bind(unpacked(pack, position, changed.length), one.name.getText(), (bound) =>
          scope.declare(stateOf(scope, one), bound, next),
        ),
      rest,
    )(),
  );
}

/** Code that several paths fall through to becomes a function, or each `if` could double the output. */
export function shared(scope: Scope, node: ts.Node, compile: (end: Next) => Code, rest: Next): Code {
  const changed = changedBy(scope, node);
  const states = changed.map((one) => stateOf(scope, one));
  const names = changed.map(({ name }) => scope.names.fresh(name.getText()));
  let first: Code | undefined;
  let call: ((...values: Code[]) => Code) | undefined;
  return compile(() => {
    const values = states.map((state) => scope.lookUp(state)!);
    if (!first) {
      first = scope.declareAll(states, names.map(variable), rest);
      return names.reduceRight((body, name, at) => ({ kind: "let", name, value: values[at]!, body }), first);
    }
    if (partsOf(first).length === 0) return rest();
    return (call ??= scope.hoist(node, "Rest", names, first))(...values);
  });
}
