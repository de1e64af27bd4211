import { resolve } from "node:path";
import { execa } from "execa";
import { withDatabase } from "../fleet/database.js";
import { RELEASE, withRelease } from "../release.js";
import { rounded, table } from "../tables.js";
import type { Section } from "./section.js";

const SIZE = 1_000_000;

type Figures = Record<"held" | "resident" | "peak" | "seconds", number>;

async function measure(root: string, db: string): Promise<Figures> {
  const script = "bench/fleet/server-memory.ts";
  return JSON.parse((await execa(process.execPath, [...process.execArgv, script, root, db])).stdout);
}

export const server: Section = () =>
  withRelease(async (release) => {
    const [now, then] = await withDatabase(SIZE, async (db) => [
      await measure(resolve("."), db),
      await measure(release, db),
    ]);
    const row = (what: string, key: keyof Figures, per: number, hasTarget = false): string[] => {
      const ratio = now![key] / then![key];
      const verdict = !hasTarget ? "" : ratio <= 0.5 ? "at most 0.5×: met" : "at most 0.5×: **missed**";
      return [what, rounded(now![key] / per), rounded(then![key] / per), `${rounded(ratio)}×`, verdict];
    };
    const rows = [
      row("Heap and WASM, bytes a fact", "held", SIZE, true),
      row("Resident, bytes a fact", "resident", SIZE, true),
      row("Resident at the peak of the start, bytes a fact", "peak", SIZE),
      row("The start, s", "seconds", 1),
    ];
    return { markdown: table(["What", "Now", `Release \`${RELEASE}\``, "Ratio", "Target"], rows) };
  });
