import { setTimeout as sleep } from "node:timers/promises";
import { withDatabase } from "../fleet/database.js";
import { type Fleet, grantTo, until, withFleet } from "../fleet/processes.js";
import { millisOf, quantile } from "../measure.js";
import { rounded, sizeText, table } from "../tables.js";
import type { Section } from "./section.js";

const ROUNDS = { patches: 100, bundles: 5 };
const [TARGET_MS, TARGET_RATIO, WRITES] = [100, 2, 1000];

async function untilAllSay({ askers }: Fleet, subject: string, answer: boolean, pauseMillis: number): Promise<void> {
  for (const ask of askers) await until(async () => (await ask(subject)) === answer, pauseMillis);
}

/** Milliseconds for each of several revocations. */
async function revocations(fleet: Fleet, delivery: keyof typeof ROUNDS): Promise<number[]> {
  const pauseMillis = delivery === "patches" ? 1 : 20;
  const times: number[] = [];
  while (times.length < ROUNDS[delivery]) {
    const subject = `user:leaver${times.length}`;
    await fleet.write({ add: [grantTo(subject)] });
    await untilAllSay(fleet, subject, true, pauseMillis);
    await sleep(50);
    times.push(
      await millisOf(async () => {
        await fleet.write({ remove: [grantTo(subject)] });
        await untilAllSay(fleet, subject, false, pauseMillis);
      }),
    );
  }
  return times;
}

/** Each write swaps the role that allows one user, and grants and takes back another's, so half a write would show. */
async function checksDuringWrites(fleet: Fleet): Promise<{ made: number; wrong: number; failed: number }> {
  const counts = { made: 0, wrong: 0, failed: 0 };
  const ways = [grantTo("user:stayer"), { subject: "group:stayers#member", relation: "admin", resource: "room:0" }];
  const membership = (subject: string): object => ({ subject, relation: "member", resource: "group:stayers" });
  // A member while the group has no role, and no member while it has.
  const steps = [
    [ways[0]!, membership("user:outsider")],
    [ways[1]!, membership("user:stayer")],
  ];
  await fleet.write({ add: steps[0] });
  await untilAllSay(fleet, "user:stayer", true, 1);
  let isWriting = true;
  const checking = fleet.askers.map(async (ask) => {
    for (let isStayer = true; isWriting; isStayer = !isStayer, counts.made++) {
      const answer: unknown = await ask(isStayer ? "user:stayer" : "user:outsider").catch(() => undefined);
      if (answer !== isStayer) counts[typeof answer === "boolean" ? "wrong" : "failed"]++;
    }
  });
  for (let done = 0; done < WRITES; done++) await fleet.write({ remove: steps[done % 2], add: steps[1 - (done % 2)] });
  isWriting = false;
  await Promise.all(checking);
  return counts;
}

const verdict = (isMet: boolean): string => (isMet ? "met" : "**missed**");

export const fleet: Section = async () => {
  const rows: string[][] = [];
  const medians = new Map<number, number>();
  let checks!: Awaited<ReturnType<typeof checksDuringWrites>>;
  for (const size of [1000, 100_000, 1_000_000]) {
    await withDatabase(size, async (db) => {
      const [patches, fill] = await withFleet(db, "patches", async (running) => {
        const times = await revocations(running, "patches");
        if (size === 100_000) checks = await checksDuringWrites(running);
        return [times, running.fillMillis!] as const;
      });
      const median = quantile(patches, 0.5);
      medians.set(size, median);
      const bundles =
        size > 100_000
          ? undefined
          : quantile(await withFleet(db, "bundles", (running) => revocations(running, "bundles")), 0.5);
      const against = bundles === undefined ? ["not run", ""] : [rounded(bundles), `${rounded(bundles / median)}×`];
      rows.push([sizeText(size), rounded(median), rounded(Math.max(...patches)), ...against, rounded(fill / 1000)]);
    });
  }
  const [middle, ratio] = [medians.get(100_000)!, medians.get(1_000_000)! / medians.get(1000)!];
  const { made, wrong, failed } = checks;
  const targets = [
    ["A revocation at 100k facts", `under ${TARGET_MS} ms`, `${rounded(middle)} ms`, verdict(middle < TARGET_MS)],
    ["The same at 1M against 1k", `at most ${TARGET_RATIO}×`, `${rounded(ratio)}×`, verdict(ratio <= TARGET_RATIO)],
    [
      `Checks during ${rounded(WRITES)} writes, at 100k facts`,
      "none wrong, none failed",
      `${wrong} wrong and ${failed} failed, of ${made.toLocaleString("en")}`,
      verdict(wrong + failed === 0),
    ],
  ];
  const heads = [
    "Facts",
    "Patches, median ms",
    `Worst of ${ROUNDS.patches}`,
    "Whole bundles, median ms",
    "Ratio",
    "Filling a sidecar, s",
  ];
  return { markdown: `${table(heads, rows)}\n\n${table(["What", "Target", "Measured", ""], targets)}` };
};
