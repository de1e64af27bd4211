import { setImmediate as nextTurn } from "node:timers/promises";
import type { ParsedFact } from "../../model/facts.js";
import { FORWARD_TABLES } from "../../model/layout.js";
import { type Entry, factsIn } from "../../runtime/fact-index.js";
import type { Replica } from "../replica.js";

const SLICE = 5_000;

/** Hands over every fact as it stood at the call, a slice at a time, so that writes go on meanwhile. */
export async function factsAsOfNow(replica: Replica, take: (facts: ParsedFact[]) => void): Promise<void> {
  const { state } = replica;
  const tables = FORWARD_TABLES.map((table) => ({ table, rows: [...state.index.rows(table)] }));
  /** By table and row: what each cell that has been written since held then. */
  const earlier = new Map<string, Map<string, Entry | undefined>>();
  const stop = replica.onCommit(({ touched }) => {
    // After a reload, commits go to another state.
    for (const { cell, before } of replica.state === state ? touched : []) {
      const key = `${cell[0]} ${cell[1]}`;
      const cells = earlier.get(key) ?? earlier.set(key, new Map()).get(key)!;
      if (!cells.has(cell[2])) cells.set(cell[2], before);
    }
  });
  try {
    let slice: ParsedFact[] = [];
    for (const { table, rows } of tables) {
      for (const row of rows) {
        const [now, then] = [state.index.row(table, row), earlier.size > 0 && earlier.get(`${table} ${row}`)];
        for (const [holder, entry] of then ? new Map([...now, ...then]) : now)
          for (const fact of factsIn([table, row, holder], entry)) slice.push(fact);
        if (slice.length < SLICE) continue;
        take(slice);
        slice = [];
        await nextTurn();
      }
    }
    if (slice.length > 0) take(slice);
  } finally {
    stop();
  }
}
