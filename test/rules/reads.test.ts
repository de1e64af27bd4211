import { readdirSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { withDates } from "../../src/model/dates.js";
import { isDate } from "../../src/model/json.js";
import { type Reads, readsAt } from "../../src/model/reads.js";
import { Sampler } from "../../src/samples/sampler.js";
import { withClockAt } from "../../src/testing/oracle/stopped-clock.js";
import { policyIn } from "../support/builds.js";

const FIXTURES = join(import.meta.dirname, "fixtures");
const SAMPLES = 40;

/** With each key that the code is said not to observe gone, and each such item null. */
function observed(value: unknown, reads: readonly Reads[]): unknown {
  if (reads.length === 0) return null;
  if (typeof value !== "object" || value === null || isDate(value)) return value;
  if (Array.isArray(value)) return value.map((item, position) => observed(item, readsAt(reads, String(position))));
  const kept = Object.entries(value).filter(([key]) => readsAt(reads, key).length > 0);
  return Object.fromEntries(kept.map(([key, field]) => [key, observed(field, readsAt(reads, key))]));
}

test.each(readdirSync(FIXTURES))("the functions of %s answer alike without all that a client may leave out", (name) => {
  const { model, functions } = policyIn(join(FIXTURES, name));
  let shrunk = 0;
  for (const rule of model.rules!) {
    const sampler = new Sampler([model], [rule.function], { odd: true });
    const answer = (input: unknown) => {
      try {
        return JSON.stringify(
          withClockAt(0, () => functions.call("rule", rule.name, structuredClone(input), new Map())),
        );
      } catch {
        return "threw";
      }
    };
    for (let count = 0; count < SAMPLES; count++) {
      sampler.next();
      const input = withDates(sampler.value(model, rule.input), rule.input, model.schemas);
      const part = observed(input, [rule.reads!]);
      if (JSON.stringify(part) !== JSON.stringify(input)) shrunk++;
      expect(answer(part), `${rule.name} ${JSON.stringify(input)}`).toBe(answer(input));
    }
  }
  expect(shrunk).toBeGreaterThan(0);
});
