import { writeSizeProblem } from "../../model/limits.js";
import { InputError } from "../../runtime/errors.js";
import { type CellChange, type Grant, grantsIn, grantText } from "../../runtime/fact-index.js";
import type { Delta } from "./delta.js";
import { idOf } from "./conditions.js";
import type { State } from "./state.js";

/**
 * Refuses a write that would take far more room than its request did: by a long name or condition that many facts
 * repeat, or by many mixes of long conditions. A write that adds no fact is never refused.
 */
export function checkCost(state: State, { add }: Delta, cells: readonly CellChange[], requestBytes: number): void {
  if (add.length === 0) return;
  const short = (grant: Grant): string =>
    typeof grant === "string" ? grant : grant.label + (idOf(grant.condition) ?? grantText(grant));
  const sizeOf = (grants: readonly Grant[], text: typeof short): number =>
    grants.reduce((sum, grant) => sum + text(grant).length, 0);
  const mixes = new Set<string>();
  let bytes = 0;
  for (const { cell, entry } of cells) {
    const [grants, before] = [grantsIn(entry), grantsIn(state.index.read(cell))];
    if (grants.length === 0) continue;
    bytes += cell[1].length + cell[2].length + sizeOf(grants, short) - sizeOf(before, short);
    // The WASM memory holds each distinct entry once, with its conditions in full.
    const mix = grants.map(short).join();
    if (!mixes.has(mix)) bytes += Math.max(sizeOf(grants, grantText) - sizeOf(before, grantText), 0);
    mixes.add(mix);
  }
  const problem = writeSizeProblem(bytes, requestBytes);
  if (problem) throw new InputError([problem]);
}
