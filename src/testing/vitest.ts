import { basename } from "node:path";
import { beforeAll, describe, expect, test } from "vitest";
import { loadPolicy } from "../loader/index.js";
import type { EngineName } from "./engine.js";
import { declaredIn } from "./oracle/run.js";
import { DIFFERENCE_CAUSE, type Sampling } from "./oracle/sampling.js";
import { disagreementCount } from "./run-cases.js";
import { readSuite, runSuite, type SuiteResult } from "./suite.js";

export interface DescribePolicyOptions extends Partial<Sampling> {
  /** The default is all three. */
  readonly engines?: readonly EngineName[];
  /** Only these case files, and no golden file. */
  readonly cases?: readonly string[];
}

// The first run may have to install OPA.
const SET_UP_MILLIS = 600_000;

/** Declares a vitest test for each case, rule and condition of the policy in this folder, as `rolesmith test` would run it. */
export function describePolicy(folder: string, { engines, cases, samples, seed }: DescribePolicyOptions = {}): void {
  const suite = readSuite(loadPolicy(folder), { cases, samples, seed });
  describe(suite.model.name, () => {
    let result: SuiteResult;
    beforeAll(async () => {
      result = await runSuite(suite, engines);
    }, SET_UP_MILLIS);

    suite.files.forEach((file, place) =>
      describe(basename(file.path), () => {
        file.cases.forEach(({ name }, position) =>
          test(name, () => {
            const ran = result.files[place]!.cases[position]!;
            expect(ran.passed, JSON.stringify(ran)).toBe(true);
          }),
        );
        test("the lists and explain agree with check", () => {
          const ran = result.files[place]!;
          expect(disagreementCount(ran), JSON.stringify(ran.crossChecks)).toBe(0);
        });
      }),
    );
    declaredIn(suite.model).forEach(({ kind, def }, position) =>
      test(`the ${kind} ${def.name} means what its JavaScript means`, () => {
        const { at, difference } = result.oracle!.functions[position]!;
        const found = `${at?.file}:${at?.line}: ${JSON.stringify(difference)}`;
        expect(difference, `${found} ${DIFFERENCE_CAUSE} The seed is ${result.oracle!.seed}.`).toBeUndefined();
      }),
    );
    if (suite.golden)
      test("the role table is as recorded", () =>
        expect(result.golden!.passed, JSON.stringify(result.golden)).toBe(true));
  });
}
