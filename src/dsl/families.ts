/** Every `prefix_suffix` pair, with exact types: `combine(["room"], ["creator", "manager"])`. */
export function combine<const Prefix extends string, const Suffix extends string>(
  prefixes: readonly Prefix[],
  suffixes: readonly Suffix[],
): `${Prefix}_${Suffix}`[] {
  return prefixes.flatMap((prefix) => suffixes.map((suffix) => `${prefix}_${suffix}` as const));
}

/** An object with one entry for each name, to declare many roles or permissions in one loop. */
export function each<const Name extends string, const Value>(
  names: readonly Name[],
  value: (name: Name) => Value,
): Record<Name, Value> {
  return Object.fromEntries(names.map((name) => [name, value(name)])) as Record<Name, Value>;
}

/** Names a list of roles or catalogue keys for reuse, and keeps it checked by the editor. */
export function keys<const Names extends readonly string[]>(...names: Names): Names {
  return names;
}
