import { someKey } from "../generate/pools.js";
import type { Scope } from "../generate/scope.js";
import { code, Fit, fitting, type Node } from "../generate/tree.js";
import { accessText, canBeConstant, INTEGER, keyText, STRING, type Type } from "../generate/types.js";
import { type Table, where } from "./production.js";

export const fixed = (s: Scope, type: Type): Node => s.outside({ depth: 0, isConstant: true }).any(type);

/** Declares a top-level constant, and reads it. */
export function constant(s: Scope, rest: Node): Node {
  const name = s.draft.fresh();
  s.draft.declare(name, code`const ${name}${rest};`);
  return code`${name}`;
}

export const CONSTANTS: Table = {
  constant: where(
    (type, s) => !s.state.isConstant && canBeConstant(type),
    (s, type) => {
      // An annotation would not do for a union, which TypeScript narrows to the value.
      const isUnion = type.kind === "union" || type.kind === "boolean";
      const value = fixed(s, type);
      return constant(s, isUnion ? code` = ${value} as ${type.text}` : code`: ${type.text} = ${value}`);
    },
    1,
  ),
  constantField: where(
    (type, s) => !s.state.isConstant && s.state.need <= Fit.Operand && (type === STRING || type === INTEGER),
    (s, type) => {
      const [outer, inner] = [someKey(s.random), someKey(s.random)];
      const holder = constant(s, code` = { ${keyText(outer)}: { ${keyText(inner)}: ${fixed(s, type)} } } as const`);
      return fitting(Fit.Operand, code`${holder}${accessText(outer)}${accessText(inner)}`);
    },
    0.3,
  ),
};
