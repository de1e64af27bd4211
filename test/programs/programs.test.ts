import { beforeAll, describe, expect, test } from "vitest";
import { BUILTINS } from "../../src/builtins/index.js";
import { type Code, partsOf } from "../../src/model/code.js";
import { compilerAt } from "./compare/compiler.js";
import { CALLBACKS } from "./productions/callbacks.js";
import { COLLECTIONS } from "./productions/collections.js";
import { DATES } from "./productions/dates.js";
import { PRODUCTION_NAMES } from "./productions/index.js";
import { LIES } from "./productions/lies.js";
import { LOOPS } from "./productions/loops.js";
import { STEPS } from "./productions/steps.js";
import { SWITCHES } from "./productions/switches.js";
import { describe as describeFailure, type Report, runPrograms, trialAt } from "./run.js";
import { totals } from "./summary.js";

const SEED = Number(process.env.PROPERTY_SEED ?? 1);
const BATCH_SIZE = 100;

/** Each production is the aim of one program at least. */
const BATCHES = Math.ceil(PRODUCTION_NAMES.length / BATCH_SIZE);

/** Today's front end never writes these. */
const ONLY_IN_STORED_MODELS = ["compact"];

const compiler = await compilerAt();

describe("random programs", () => {
  const reports: Report[] = [];
  const builtins = new Set<string>();

  function collect(code: Code) {
    if (code.kind === "builtin") builtins.add(code.name);
    partsOf(code).forEach(collect);
  }

  function unused(): string[] {
    const used = new Set(reports.flatMap(({ refusal, productions }) => (refusal ? [] : productions)));
    return PRODUCTION_NAMES.filter((name) => !used.has(name));
  }

  beforeAll(async () => {
    const onModel = ({ functions = [] }) => functions.forEach(({ body }) => collect(body));
    const run = async (numbers: number[]) => reports.push(...(await runPrograms({ compiler, onModel }, SEED, numbers)));
    for (let batch = 0; batch < BATCHES; batch++)
      await run(Array.from({ length: BATCH_SIZE }, (_, position) => batch * BATCH_SIZE + position));
    // The one program of a rare production may have been refused for another of its parts.
    await run(unused().map((name) => PRODUCTION_NAMES.indexOf(name) + 2 * PRODUCTION_NAMES.length));
  }, 900_000);

  test("mean on every engine what their JavaScript means", async () => {
    const found = reports.flatMap(({ number, difference }) => (difference ? { number, difference } : []));
    const described = found.slice(0, 3).map(async ({ number, difference }) => {
      const { program } = await trialAt(compiler, SEED, number);
      return describeFailure(SEED, number, { program, difference });
    });
    expect((await Promise.all(described)).join("\n\n"), "`npm run programs --` with these options shrinks one").toBe(
      "",
    );
  });

  test("use every production and every built-in", () => {
    expect(new Set(PRODUCTION_NAMES).size, "productions with names of their own").toBe(PRODUCTION_NAMES.length);
    expect(unused()).toEqual([]);
    expect([...BUILTINS.keys()].filter((name) => !builtins.has(name))).toEqual(ONLY_IN_STORED_MODELS);
  });

  test("nest loops and changes with each other, and with the rest", () => {
    const ran = reports.filter(({ refusal }) => !refusal);
    const share = (...tables: object[]) =>
      ran.filter(({ productions }) => tables.every((table) => productions.some((name) => name in table))).length /
      ran.length;
    expect(share(LOOPS, STEPS)).toBeGreaterThan(0.2);
    for (const other of [SWITCHES, CALLBACKS, LIES, DATES, COLLECTIONS])
      expect(share(LOOPS, other)).toBeGreaterThan(0.02);
    expect(ran.filter(({ isMade }) => isMade).length / ran.length).toBeGreaterThan(0.03);
  });

  test("are seldom refused, seldom go unanswered, and mostly depend on their input", () => {
    const { programs, refusals, answerable, unanswered, varying, lying } = totals(reports);
    expect(refusals / programs).toBeLessThan(0.03);
    expect(unanswered / answerable).toBeLessThan(0.08);
    expect(varying / programs).toBeGreaterThan(0.7);
    expect(lying / programs).toBeGreaterThan(0.05);
  });
});
