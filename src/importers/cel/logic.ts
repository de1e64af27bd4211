import { BINDS, operand, type Value, valueOf } from "./value.js";

/**
 * In CEL `error || true` is true and `error && false` is false, while JavaScript stops at the error. So operands that
 * cannot fail go first. One that can is tried behind its guards, and again at the end, where its error counts.
 */
export function logical(operator: "&&" | "||", operands: readonly Value[]): Value {
  const binds = operator === "&&" ? BINDS.and : BINDS.or;
  const isTested = (guard: string): boolean =>
    operands.some(({ code }) => code === (operator === "&&" ? guard : `!${guard}`));
  const open = operands.map((value) => ({ ...value, guards: value.guards.filter((guard) => !isTested(guard)) }));
  const isSafe = (_: Value, index: number): boolean => operands[index]!.guards.length === 0;
  const fallible = open.filter((value, index) => !isSafe(value, index));
  fallible.sort((a, b) => a.guards.length - b.guards.length);
  const retried: Value[] = [];
  const tries = fallible.map((value, index) => {
    const later = fallible.slice(index + 1);
    if (later.every(({ guards }) => value.guards.every((guard) => guards.includes(guard)))) return value;
    retried.push(value);
    const guard = value.guards.join(" && ");
    return operator === "||"
      ? valueOf("bool", `${guard} && ${operand(value, BINDS.and)}`, BINDS.and)
      : valueOf("bool", `!(${guard}) || ${operand(value, BINDS.equality)}`, BINDS.or);
  });
  const parts = [...open.filter(isSafe), ...tries, ...retried].map((value) => operand(value, BINDS.equality));
  const lines = parts.map((part, index) => (index < parts.length - 1 ? `${part} ${operator}` : part));
  return { ...valueOf("bool", lines.join(" "), binds, ...open), lines };
}
