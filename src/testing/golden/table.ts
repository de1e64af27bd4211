import { setImmediate } from "node:timers/promises";
import type { CheckRequest } from "../../model/request.js";
import type { Engine } from "../engine.js";
import { type Member, memberText, nameText } from "./names.js";
import type { Row, TablePlan } from "./plan.js";

/** Keeps a batch far below the request limit, even with the longest names. */
const BATCH_SIZE = 500;

/** One line for each allowed cell, in groups. Each line stands alone, so a diff of any size can be read. */
export type Table = readonly (readonly string[])[];

export async function askTable({ facts, rows, columns }: TablePlan, engine: Engine): Promise<Table> {
  await engine.replace(facts);
  const table: string[][] = [];
  const reached = new Set<string>();
  for (const row of rows) {
    const allowed = await allowedCells(row, columns, engine);
    for (const { column } of allowed) reached.add(memberText(column));
    const results = allowed.map(({ column, via }) => memberText(column) + viaText(via));
    table.push((results.length > 0 ? results : ["(nothing)"]).map((result) => `${memberText(row.role)} -> ${result}`));
  }
  const all = [...columns].flatMap(([type, names]) => names.map((name) => memberText({ type, name })));
  const unreached = all.filter((column) => !reached.has(column)).map((column) => `(no single role) -> ${column}`);
  return unreached.length > 0 ? [...table, unreached] : table;
}

interface Cell {
  readonly column: Member;
  readonly via: readonly Member[];
  readonly request: CheckRequest;
}

async function allowedCells({ subject, targets }: Row, columns: TablePlan["columns"], engine: Engine): Promise<Cell[]> {
  const cells = targets.flatMap(({ type, resource, via }) =>
    columns
      .get(type)!
      .map((name) => ({ column: { type, name }, via, request: { subject, permission: name, resource } })),
  );
  const allowed: Cell[] = [];
  for (let start = 0; start < cells.length; start += BATCH_SIZE) {
    const batch = cells.slice(start, start + BATCH_SIZE);
    const answers = await engine.checkMany(batch.map(({ request }) => request));
    if (answers.length !== batch.length) throw new Error(`Got ${answers.length} answers to ${batch.length} checks.`);
    allowed.push(...batch.filter((_, index) => answers[index]));
    // A synchronous engine would otherwise hold up the sidecar's replies, and Ctrl-C.
    await setImmediate();
  }
  return allowed;
}

function viaText([first, ...rest]: readonly Member[]): string {
  return first ? ` via ${[nameText(first.name), ...rest.map(memberText)].join(" > ")}` : "";
}
