import { type Cell, type Mark, RECURS, rowLabel, type Table, truncationNote } from "../../analysis/matrix.js";
import { gridOf, MOST_READ, sizeOf } from "../../analysis/matrix/view.js";
import { append } from "../../model/catalog.js";
import type { Model } from "../../model/model.js";
import type { Listing } from "../data.js";
import { type Html, markup } from "../html.js";

const MARKS = {
  direct: { sign: "●", meaning: "the role is named" },
  inherited: { sign: "○", meaning: "through another role, permission or link" },
  conditional: { sign: "?", meaning: "more must hold, or an exception may apply" },
};

/** With more columns than this, their names stand upright. */
const MOST_LEVEL_COLUMNS = 6;

/** A browser lays out every cell of every grid, and does so again at each key of a search. */
const MOST_CELLS_IN_PAGE = 50_000;

/** The smallest tables are grids, as far as the page can bear. */
function tooLarge(tables: readonly Table[]): Table[] {
  let cells = 0;
  return tables
    .toSorted((a, b) => sizeOf(a) - sizeOf(b))
    .filter((one) => sizeOf(one) > MOST_READ || (cells += sizeOf(one)) > MOST_CELLS_IN_PAGE);
}

export function listingsOf(tables: readonly Table[]): Listing[] {
  return tooLarge(tables).map(({ title, columns, rows }) => {
    const lists: number[][] = [];
    const known = new Map<string, number>();
    const shared = (list: number[]): number => {
      const key = list.join();
      if (!known.has(key)) known.set(key, lists.push(list) - 1);
      return known.get(key)!;
    };
    const listed = rows.map((row) => {
      const byMark = new Map<Mark, number[]>();
      for (const [position, mark] of row.marks) append(byMark, mark, position);
      const marks = [...byMark].map(([mark, list]) => [mark, shared(list)] as const);
      return { label: rowLabel(row), description: row.description, marks };
    });
    return { title, columns, lists, rows: listed };
  });
}

export function matrix(model: Model, all: readonly Table[]): Html | undefined {
  const tables = all.toSorted((a, b) => Number(isWide(a)) - Number(isWide(b)));
  const listed = tooLarge(all);
  if (tables.length === 0) return undefined;
  const legend = Object.entries(MARKS).map(
    ([kind, { sign, meaning }]) =>
      markup`<li><span class="mark ${kind}" aria-hidden="true">${sign}</span> <b>${kind}</b>: ${meaning}</li>`,
  );
  const recurs = tables.some(({ rows }) => rows.some((row) => row.recurs));
  return markup`<div class="tools"><input id="search" type="search" aria-label="Search roles and permissions" placeholder="Search roles and permissions ( / )"><ul class="legend">${legend}${recurs && markup`<li><b>${RECURS.sign}</b>: ${RECURS.meaning}</li>`}</ul></div>
<p id="found" class="muted" role="status"></p>
<div class="cards">${tables.map((one) => card(one, model.types.find(({ name }) => name === one.title)?.description, listed.includes(one)))}</div>`;
}

function isWide({ columns }: Table): boolean {
  return columns.length > MOST_LEVEL_COLUMNS;
}

function card(one: Table, description: string | undefined, isListed: boolean): Html {
  const { title, rows, columns } = one;
  const body = isListed
    ? markup`<p class="muted">${rows.length} rows by ${columns.length} columns are too many for a grid. The search reads all of them.</p><noscript><p>This list needs JavaScript.</p></noscript><div class="scroll listing" tabindex="0" role="group" aria-label="List for ${title}"></div>`
    : grid(one);
  return markup`<details class="${isListed || isWide(one) ? "card wide" : "card"}" data-title="${title}" open><summary><h3>${title}</h3> <span class="muted">${description}</span></summary>${body}${one.truncated && markup`<p class="muted">${truncationNote(one)}</p>`}</details>`;
}

function grid(one: Table): Html {
  const { title, columns, rows } = gridOf(one);
  const head = columns.map(
    (column) => markup`<th scope="col" title="${column.description}"><span>${column.name}</span></th>`,
  );
  const body = rows.map(
    (row) => markup`<tr><th scope="row" title="${row.description}">${rowLabel(row)}</th>${row.cells.map(cell)}</tr>`,
  );
  return markup`<div class="scroll" tabindex="0" role="group" aria-label="Table for ${title}"><table><thead><tr><th scope="col">Role</th>${head}</tr></thead><tbody>${body}</tbody></table></div>`;
}

function cell(kind: Cell): Html {
  if (kind === null) return markup`<td></td>`;
  return markup`<td><span class="mark ${kind}" role="img" aria-label="${kind}">${MARKS[kind].sign}</span></td>`;
}
