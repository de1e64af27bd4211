import type { Paging } from "../model/request.js";

/** By code point, as Rego sorts. */
function compare(left: string, right: string): number {
  const [a, b] = [left, right].map((text) => Array.from(text, (character) => character.codePointAt(0)!)) as [
    number[],
    number[],
  ];
  const differing = a.findIndex((code, position) => code !== b[position]);
  return differing < 0 ? a.length - b.length : a[differing]! - (b[differing] ?? -1);
}

export function pageOf(
  names: readonly string[],
  { after, limit }: Paging = {},
): { items: string[]; next: string | null } {
  const rest = names.filter((name) => after == null || compare(name, after) > 0).sort(compare);
  const items = rest.slice(0, limit);
  return { items, next: items.length < rest.length ? items.at(-1)! : null };
}
