import type { Paging } from "../../model/request.js";

const NAMES = ["resources", "subjects", "except", "permissions"];

/** Moves surrogates above U+FFFF's place, so that comparing UTF-16 units orders by code point, as Rego does. */
function sortKey(name: string): string {
  return name.replace(/[\ud800-\uffff]/g, (unit) =>
    String.fromCharCode(unit.charCodeAt(0) + (unit < "\ue000" ? 0x2000 : -0x800)),
  );
}

/** Cuts one page from a list that the module gave whole and in no order. */
export function paged(list: Record<string, unknown>, { after, limit }: Paging): object {
  const field = NAMES.find((key) => key in list)!;
  const least = sortKey(after ?? "");
  const rest = (list[field] as string[])
    .map((name) => [sortKey(name), name] as const)
    .filter(([key]) => key > least)
    .sort(([one], [other]) => (one < other ? -1 : 1));
  const items = rest.slice(0, limit ?? undefined).map(([, name]) => name);
  return { ...list, [field]: items, next: items.length < rest.length ? items.at(-1) : null };
}
