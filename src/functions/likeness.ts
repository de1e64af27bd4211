import { type Code, freeVariables, partsOf } from "../model/code.js";

export function mentions(code: Code, ...names: string[]): boolean {
  return freeVariables(code).some((name) => names.includes(name));
}

/** All that a node says, apart from its parts, its place and its variables. */
function headOf(code: Code): string {
  const name = code.kind === "let" || code.kind === "variable" ? "" : "name" in code && code.name;
  const detail = code.kind === "literal" ? code.value : "keys" in code ? code.keys : "method" in code && code.method;
  return JSON.stringify([code.kind, name, detail, partsOf(code).length]);
}

function declaredBy(code: Code): (string | undefined)[] {
  return code.kind === "let" ? [code.name] : code.kind === "each" ? [code.item, code.index] : [];
}

/** Whether the one is the other, once each of these of its variables is replaced. */
export function isSame(one: Code, other: Code, replaced: ReadonlyMap<string | undefined, Code> = new Map()): boolean {
  if (one.kind === "variable") {
    const value = replaced.get(one.name);
    return value ? isSame(value, other) : other.kind === "variable" && other.name === one.name;
  }
  if (headOf(one) !== headOf(other)) return false;
  const inside = new Map(replaced);
  declaredBy(one).forEach((name, at) => inside.set(name, { kind: "variable", name: declaredBy(other)[at] ?? "" }));
  return partsOf(one).every((part, at) => isSame(part, partsOf(other)[at]!, inside));
}
