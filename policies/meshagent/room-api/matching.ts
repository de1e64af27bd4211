import type { Allowlist, Entry, Namespace, TableAccess } from "./scope.js";

/** For an allowlist of exact names. */
export function allowsName(names: Allowlist | undefined, name: string): boolean {
  return names == null || names.includes(name);
}

/** For an allowlist whose items may end in `*`. */
export function allowsByPattern(patterns: Allowlist | undefined, name: string): boolean {
  return patterns == null || patterns.some((pattern) => fitsPattern(pattern, name));
}

/** A final `*` makes the pattern a prefix. Anywhere else it is only a character. */
export function fitsPattern(pattern: string, name: string): boolean {
  return pattern.endsWith("*") ? name.startsWith(pattern.slice(0, -1)) : name === pattern;
}

/** A granted namespace covers itself alone, and none beneath it. */
export function coversNamespace(granted: Namespace | undefined, asked: Namespace | undefined): boolean {
  if (granted == null) return true;
  const parts = asked ?? [];
  return granted.length === parts.length && granted.every((part, position) => part === parts[position]);
}

/** Is the entry about this table, database or memory? */
export function covers(entry: Entry, name: string, namespace: Namespace | undefined): boolean {
  return entry.name === name && coversNamespace(entry.namespace, namespace);
}

/** A listed table is read-only until its entry says more. */
export function tableAllows(table: TableAccess, action: keyof TableAccess): boolean {
  return table[action] ?? action === "read";
}
