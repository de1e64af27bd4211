import { type Cell, matricesOf, type Matrix, RECURS, rowLabel, truncationNote } from "../../analysis/matrix.js";
import type { Model } from "../../model/model.js";
import { type Html, markup } from "../html.js";

const MARKS = {
  direct: { sign: "●", meaning: "the role is named" },
  inherited: { sign: "○", meaning: "through another role, permission or link" },
  conditional: { sign: "?", meaning: "more must hold, or an exception may apply" },
};

/** With more columns than this, their names stand upright. */
const MOST_LEVEL_COLUMNS = 6;

export function matrix(model: Model): Html | undefined {
  const tables = matricesOf(model).toSorted((a, b) => Number(isWide(a)) - Number(isWide(b)));
  if (tables.length === 0) return undefined;
  const legend = Object.entries(MARKS).map(
    ([kind, { sign, meaning }]) =>
      markup`<li><span class="mark ${kind}" aria-hidden="true">${sign}</span> <b>${kind}</b>: ${meaning}</li>`,
  );
  const recurs = tables.some(({ rows }) => rows.some((row) => row.recurs));
  return markup`<div class="tools"><input id="search" type="search" aria-label="Search roles and permissions" placeholder="Search roles and permissions ( / )"><ul class="legend">${legend}${recurs && markup`<li><b>${RECURS.sign}</b>: ${RECURS.meaning}</li>`}</ul></div>
<p id="found" class="muted" role="status"></p>
<div class="cards">${tables.map((one) => table(one, model.types.find(({ name }) => name === one.title)?.description))}</div>`;
}

function isWide({ columns }: Matrix): boolean {
  return columns.length > MOST_LEVEL_COLUMNS;
}

function table(one: Matrix, description: string | undefined): Html {
  const { title, columns, rows } = one;
  const head = columns.map(
    (column) => markup`<th scope="col" title="${column.description}"><span>${column.name}</span></th>`,
  );
  const body = rows.map(
    (row) => markup`<tr><th scope="row" title="${row.description}">${rowLabel(row)}</th>${row.cells.map(cell)}</tr>`,
  );
  return markup`<details class="${isWide(one) ? "card wide" : "card"}" data-title="${title}" open><summary><h3>${title}</h3> <span class="muted">${description}</span></summary><div class="scroll" tabindex="0" role="group" aria-label="Table for ${title}"><table><thead><tr><th scope="col">Role</th>${head}</tr></thead><tbody>${body}</tbody></table></div>${one.truncated && markup`<p class="muted">${truncationNote(one)}</p>`}</details>`;
}

function cell(kind: Cell): Html {
  if (kind === null) return markup`<td></td>`;
  return markup`<td><span class="mark ${kind}" role="img" aria-label="${kind}">${MARKS[kind].sign}</span></td>`;
}
