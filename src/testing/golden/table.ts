import { setImmediate } from "node:timers/promises";
import { type Progress, QUIET } from "../../model/progress.js";
import type { Engine } from "../engine.js";
import { type Member, memberText, nameText } from "./names.js";
import type { Row, TablePlan, Target } from "./plan.js";

/** Keeps a batch far below the request limit, even with the longest names. */
const BATCH_SIZE = 500;

/** One line for each allowed cell, in groups. Each line stands alone, so a diff of any size can be read. */
export type Table = readonly (readonly string[])[];

/** Whether a row's subject has the role or permission `name` on one of its targets. */
export interface Cell {
  readonly row: Row;
  readonly target: Target;
  readonly name: string;
}

export async function askTable(plan: TablePlan, engine: Engine, progress: Progress = QUIET): Promise<Table> {
  const { rows, columns } = plan;
  await engine.replace(
    rows.flatMap(({ facts, targets }) => [...facts, ...targets.flatMap(({ links }) => links[0] ?? [])]),
  );
  const allowed: Cell[][] = [];
  for (const row of rows) {
    const cells = row.targets.flatMap((target) => columns.get(target.type)!.map((name) => ({ row, target, name })));
    const answers = await askCells(cells, engine, () => progress(`asking ${engine.name}`, allowed.length, rows.length));
    allowed.push(cells.filter((_, index) => answers[index]));
  }
  return tableOf(plan, (index) => allowed[index]!);
}

export function tableOf({ rows, columns }: TablePlan, allowedIn: (row: number) => readonly Cell[]): Table {
  const unreached = new Map([...columns].map(([type, names]) => [type, new Set(names)]));
  const table = rows.map(({ role }, index) => {
    const allowed = allowedIn(index);
    for (const { target, name } of allowed) unreached.get(target.type)!.delete(name);
    return allowed.length > 0 ? allowed.map(cellText) : [`${memberText(role)} -> (nothing)`];
  });
  const rest = [...unreached].flatMap(([type, names]) =>
    [...names].map((name) => `(no single role) -> ${memberText({ type, name })}`),
  );
  return rest.length > 0 ? [...table, rest] : table;
}

export async function askCells(
  cells: readonly Cell[],
  engine: Engine,
  tell: (done: number) => void,
): Promise<boolean[]> {
  const all: boolean[] = [];
  while (all.length < cells.length) {
    tell(all.length);
    const batch = cells.slice(all.length, all.length + BATCH_SIZE);
    const answers = await engine.checkMany(
      batch.map(({ row, target, name }) => ({ subject: row.subject, permission: name, resource: target.resource })),
    );
    if (answers.length !== batch.length) throw new Error(`Got ${answers.length} answers to ${batch.length} checks.`);
    all.push(...answers);
    // A synchronous engine would otherwise hold up the sidecar's replies, and Ctrl-C.
    await setImmediate();
  }
  return all;
}

export function cellText({ row, target: { type, via }, name }: Cell): string {
  return `${memberText(row.role)} -> ${memberText({ type, name })}${viaText(via)}`;
}

function viaText([first, ...rest]: readonly Member[]): string {
  return first ? ` via ${[nameText(first.name), ...rest.map(memberText)].join(" > ")}` : "";
}
