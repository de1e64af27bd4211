import type { Listing } from "../data.js";
import { byId } from "./dom.js";
import { showListing } from "./listing.js";

export function startSearch(listings: readonly Listing[]): void {
  const search = byId("search");
  const cards = [...document.querySelectorAll<HTMLDetailsElement>("#matrix details")];
  const listingOf = (card: HTMLElement): Listing | undefined =>
    listings.find(({ title }) => title === card.dataset.title);
  const narrow = (card: HTMLDetailsElement, words: readonly string[]): number => {
    const listing = listingOf(card);
    const rows = listing ? showListing(card, listing, words) : filter(card, words);
    card.hidden = rows === 0;
    card.open ||= words.length > 0;
    return rows;
  };
  for (const card of cards.filter(listingOf)) narrow(card, []);
  search.addEventListener("input", () => {
    const words = search.value.toLowerCase().split(/\s+/).filter(Boolean);
    const rows = cards.reduce((sum, card) => sum + narrow(card, words), 0);
    const found = rows === 0 ? "Nothing matches." : rows === 1 ? "1 row matches." : `${rows} rows match.`;
    byId("found").textContent = words.length > 0 ? found : "";
  });
  document.addEventListener("keydown", (event) => {
    if (event.key !== "/" || (event.target as Element).matches("input, textarea, select")) return;
    event.preventDefault();
    search.focus();
  });
}

/** Keeps the cells whose table, role and permission have every word between them. Gives the number of rows left. */
function filter(card: HTMLDetailsElement, words: readonly string[]): number {
  const [head, ...rows] = [...card.querySelector("table")!.rows] as [HTMLTableRowElement, ...HTMLTableRowElement[]];
  const label = (heading: HTMLElement): string => `${heading.textContent} ${heading.title}`;
  const columns = [...head.cells].map(label);
  const matching = rows.flatMap((row) => {
    const role = `${card.dataset.title} ${label(row.cells[0]!)}`;
    return [...row.cells].flatMap((cell, column) => {
      const text = `${role} ${columns[column]}`.toLowerCase();
      return column > 0 && words.every((word) => text.includes(word))
        ? { row, column, marked: cell.hasChildNodes() }
        : [];
    });
  });
  // Blank cells are noise, unless "this role does not give that" is the whole answer.
  const kept =
    words.length > 0 && matching.some(({ marked }) => marked) ? matching.filter(({ marked }) => marked) : matching;
  const keptRows = new Set(kept.map(({ row }) => row));
  const keptColumns = new Set([0, ...kept.map(({ column }) => column)]);
  for (const row of [head, ...rows]) {
    row.hidden = row !== head && !keptRows.has(row);
    [...row.cells].forEach((cell, column) => (cell.hidden = !keptColumns.has(column)));
  }
  return keptRows.size;
}
