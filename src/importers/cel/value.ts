import type { Identifiers } from "../identifiers.js";

export type ScalarKind = "bool" | "string" | "int" | "uint" | "double" | "timestamp" | "duration" | "ipaddress" | "any";

export type CelType = { readonly kind: ScalarKind | "null" } | { readonly kind: "list" | "map"; readonly of: CelType };

/** How tightly TypeScript binds each form. */
export const BINDS = {
  choice: 1,
  or: 2,
  and: 3,
  equality: 4,
  order: 5,
  sum: 6,
  product: 7,
  unary: 8,
  atom: 9,
} as const;

/** A translated expression. Timestamps and durations are milliseconds, except as the values of a map. */
export interface Value {
  readonly code: string;
  readonly binds: number;
  readonly type: CelType;
  /** Tests that are false where CEL raises an error, such as that a key is present. */
  readonly guards: readonly string[];
  readonly constant?: string | number | boolean | null;
  /** A parameter, still as the request gives it. */
  readonly isInput?: boolean;
  /** The operands of an outermost `&&` or `||`, each with its operator, for breaking a long line. */
  readonly lines?: readonly string[];
}

export interface Scope {
  readonly variables: ReadonlyMap<string, Value>;
  readonly names: Identifiers;
  /** The exports of "rolesmith" and the local functions that the code uses. */
  readonly uses: Set<string>;
}

export function valueOf(
  type: CelType | ScalarKind,
  code: string,
  binds: number = BINDS.atom,
  ...parts: Value[]
): Value {
  const guards = [...new Set(parts.flatMap((part) => part.guards))];
  return { code, binds, type: typeof type === "string" ? { kind: type } : type, guards };
}

export function guarded(value: Value, guard: string): Value {
  return { ...value, guards: [...new Set([...value.guards, guard])] };
}

/** The code, in brackets if it binds less tightly than `binds`. */
export function operand(value: Value, binds: number = BINDS.atom): string {
  return value.binds < binds ? `(${value.code})` : value.code;
}

export function infix(type: CelType | ScalarKind, left: Value, operator: string, right: Value, binds: number): Value {
  return valueOf(type, `${operand(left, binds)} ${operator} ${operand(right, binds + 1)}`, binds, left, right);
}

export function not(value: Value): Value {
  return valueOf("bool", `!${operand(value, BINDS.unary)}`, BINDS.unary, value);
}

export function helperCall(scope: Scope, type: CelType | ScalarKind, name: string, ...args: Value[]): Value {
  scope.uses.add(name);
  return valueOf(type, `${name}(${args.map(({ code }) => code).join(", ")})`, BINDS.atom, ...args);
}

export function isNumber({ kind }: CelType): boolean {
  return kind === "int" || kind === "uint" || kind === "double";
}

export function isWhole({ kind }: CelType): boolean {
  return kind === "int" || kind === "uint" || kind === "timestamp" || kind === "duration";
}

export function typeText(type: CelType): string {
  return "of" in type ? `${type.kind}<${typeText(type.of)}>` : type.kind;
}
