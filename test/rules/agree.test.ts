import { readdirSync } from "node:fs";
import { join } from "node:path";
import { fileURLToPath } from "node:url";
import { describe, expect, test } from "vitest";
import { type Policy, POLICY } from "../../src/dsl/policy.js";
import { canonicalJson, jsonProblem } from "../../src/model/json.js";
import type { Json } from "../../src/model/model.js";
import { pathText } from "../../src/model/problem.js";
import { damaged } from "../../src/samples/edits.js";
import { Sampler } from "../../src/samples/sampler.js";
import { policyIn } from "../support/builds.js";
import { ruleEngines, type RuleEngines } from "./engines.js";
import { EXACT } from "./exact.js";
import { fitsIn } from "./fits.js";

const SEED = Number(process.env.PROPERTY_SEED ?? 1);
const VALID_INPUTS = Number(process.env.PROPERTY_INPUTS ?? 100);
const BROKEN_INPUTS = VALID_INPUTS / 4;
const SHOWN = 3;

/** A compiled rule sees only an object's own keys, where JavaScript also finds these. */
const INHERITED = /"(__proto__|constructor)"/;

type Body = (input: never) => unknown;

async function policiesIn(relative: string, isFixture: boolean) {
  const root = fileURLToPath(new URL(relative, import.meta.url));
  const folders = readdirSync(root, { withFileTypes: true }).filter((entry) => entry.isDirectory());
  return Promise.all(
    folders.map(async ({ name }) => {
      const { default: policy } = (await import(join(root, name, "policy.ts"))) as { default: Policy };
      return { name, isFixture, folder: join(root, name), bodies: policy[POLICY].options.rules ?? {} };
    }),
  );
}

/** Undefined where the function throws, or gives what JSON cannot hold: NaN, or half of a surrogate pair. */
function inJavaScript(body: Body, input: Json): Json | undefined {
  try {
    // As JSON, an undefined item is null, and an undefined field is absent.
    const text = JSON.stringify(body(structuredClone(input) as never) ?? null, (_, value: unknown) => {
      if (typeof value !== "object" && value !== undefined && jsonProblem(value)) throw new RangeError("Not JSON.");
      return value;
    });
    return JSON.parse(text) as Json;
  } catch {
    return undefined;
  }
}

const policies = [...(await policiesIn("fixtures", true)), ...(await policiesIn("../../policies", false))];

describe.each(policies.filter(({ bodies }) => Object.keys(bodies).length > 0))(
  "$name",
  ({ folder, bodies, isFixture }) => {
    let started: Promise<RuleEngines> | undefined;
    async function prepare(name: string) {
      const engines = await (started ??= Promise.resolve().then(() => ruleEngines(policyIn(folder).model)));
      const { model } = engines.build;
      const rule = model.rules!.find((candidate) => candidate.name === name)!;
      const sampler = new Sampler([model], [rule.function], { seed: SEED, odd: true });
      function valid() {
        sampler.next(model.statements?.actions);
        return sampler.value(model, rule.input);
      }
      /** None if the schema admits whatever was tried. */
      function broken() {
        for (let attempt = 0; attempt < 50; attempt++) {
          const { value: input, path } = damaged(sampler.random, valid());
          if (!fitsIn(model, input, rule.input)) return { input, path };
        }
      }
      return { engines, inputs: { valid, broken } };
    }

    test.each(Object.keys(bodies))("%s means what its JavaScript means", async (name) => {
      const { engines, inputs } = await prepare(name);
      const body = (isFixture && EXACT[name]) || bodies[name]!;
      const cases: [Json, Json | undefined][] = [];
      const answers = new Set<string>();
      // A rule that has given only one answer has not been tested yet, so it gets more inputs.
      for (let count = 0; count < VALID_INPUTS * (answers.size > 1 ? 1 : 20); count++) {
        const input = inputs.valid();
        const expected = INHERITED.test(JSON.stringify(input))
          ? engines.reference.rule(name, input)
          : inJavaScript(body, input);
        answers.add(canonicalJson(expected));
        cases.push([input, expected]);
      }
      expect((await engines.dissentOnAll(name, cases)).slice(0, SHOWN), `seed ${SEED}`).toEqual([]);
      expect(answers.size, "different answers").toBeGreaterThan(1);
    });

    test.each(Object.keys(bodies))("%s never allows broken input, and the client names the field", async (name) => {
      const { engines, inputs } = await prepare(name);
      const broken = Array.from(
        { length: BROKEN_INPUTS },
        () => inputs.broken() ?? expect.unreachable("The schema admits everything."),
      );
      const cases = broken.map(({ input }) => [input, undefined] as const);
      expect(await engines.dissentOnAll(name, cases), `seed ${SEED}`).toEqual([]);
      for (const { input, path } of broken) {
        const refusal = { name: "InputError", message: expect.stringContaining(pathText(path)) };
        for (const client of [engines.wasm, engines.sidecar]) {
          await expect(async () => client.rules[name]!(input), JSON.stringify(input)).rejects.toMatchObject(refusal);
        }
      }
    });
  },
);
