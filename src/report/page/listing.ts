import type { Listing } from "../data.js";
import { element } from "./dom.js";

const MOST_ROWS = 100;
/** Shared among the rows that are shown, so that a search for one role shows far more of it. */
const MOST_NAMES = 1000;

/** Draws what a search leaves of a table that is too large for a grid. Gives the number of rows left. */
export function showListing(
  card: HTMLElement,
  { title, columns, rows, lists }: Listing,
  words: readonly string[],
): number {
  const texts = columns.map(({ name, description = "" }) => `${name} ${description}`.toLowerCase());
  const hits = words.map((word) => texts.map((text) => text.includes(word)));
  const found = rows.flatMap((row) => {
    const role = `${title} ${row.label} ${row.description ?? ""}`.toLowerCase();
    const wanted = hits.filter((_, index) => !role.includes(words[index]!));
    const marks = row.marks
      .map(([mark, list]) => ({ mark, kept: lists[list]!.filter((column) => wanted.every((hit) => hit[column])) }))
      .filter(({ kept }) => kept.length > 0);
    return marks.length > 0 || wanted.length === 0 ? { row, marks } : [];
  });
  const shown = found.slice(0, MOST_ROWS);
  const most = Math.floor(MOST_NAMES / shown.length);
  const entries = shown.map(({ row, marks }) => {
    const lines = marks.map(({ mark, kept }) => {
      const names = kept.slice(0, most).map((column) => columns[column]!.name);
      const rest = kept.length > most ? ` and ${kept.length - most} more` : "";
      return element("p", "", element("b", "", `${mark}: `), names.join(", "), element("span", "muted", rest));
    });
    const about = element("p", "muted", row.description ?? "");
    return element("div", "", element("dt", "", row.label), element("dd", "", about, ...lines));
  });
  const more =
    found.length > shown.length ? [`And ${found.length - shown.length} more rows. Search to narrow them.`] : [];
  card.querySelector(".listing")!.replaceChildren(element("dl", "", ...entries), element("p", "muted", ...more));
  return found.length;
}
