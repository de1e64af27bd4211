import { expect, test } from "vitest";
import { memo } from "../../src/model/memo.js";
import { packageName } from "../../src/model/model.js";
import { runOpa } from "../../src/opa/run.js";
import { startSidecar } from "../../src/opa/sidecar.js";
import { Reference } from "../../src/reference/index.js";
import { generateRego } from "../../src/rego/index.js";
import { connectAuthorizer } from "../../src/runtime/index.js";
import { cleanUps } from "../support/clean-up.js";
import { folderWith } from "../support/engines.js";
import { randomWorld, sparseModel } from "../support/random-model.js";
import { Random } from "../support/random.js";

const FIRST_SEED = Number(process.env.PROPERTY_SEED ?? 1);
const seeds = Array.from({ length: Number(process.env.PROPERTY_MODELS ?? 40) }, (_, offset) => FIRST_SEED + offset);
const models = seeds.map((seed) => sparseModel(new Random(seed), `sparse-${seed}`));
const TOGETHER = 8;

/** One OPA reads several Models' Rego as it is printed, which is far quicker than to build each. */
const groupOf = memo(async (group: number) => {
  const some = models.slice(group * TOGETHER, (group + 1) * TOGETHER);
  const files = some.flatMap((model) =>
    [...generateRego(model).files].map(([name, text]) => [`${model.name}/${name}`, text]),
  );
  const manifest = JSON.stringify({ roots: some.map(({ name }) => packageName(name)) });
  const folder = folderWith({ ...Object.fromEntries(files), ".manifest": manifest });
  await runOpa(["check", "--strict", folder]);
  const sidecar = await startSidecar({ bundles: [folder] });
  cleanUps.push(() => sidecar.stop());
  return sidecar;
});

test.each(seeds)(
  "the library that is left of sparse Model %i is strict Rego, and gives the reference's answers",
  async (seed) => {
    const [random, model] = [new Random(seed), models[seed - FIRST_SEED]!];
    const { url } = await groupOf(Math.floor((seed - FIRST_SEED) / TOGETHER));
    const world = randomWorld(random, model);
    const facts = random.several(8 * world.size, 12 * world.size, world.fact);
    const [reference, remote] = [new Reference(model, facts), connectAuthorizer(model, url, { timeoutMs: 60_000 })];
    await remote.replace(facts);
    const checks = world.checks
      .filter(({ permission, resource }) => permission === "can" && resource.startsWith("doc:"))
      .flatMap((check) => [world.context(), { a: true, b: true }].map((context) => ({ ...check, context })));
    expect(await remote.checkMany(checks)).toEqual(checks.map((check) => reference.check(check)));
    const { subject, resource, context } = checks.find((check) => reference.check(check)) ?? checks[0]!;
    const lists = (engine: Pick<Reference, "listResources" | "listSubjects">) =>
      Promise.all([
        engine.listResources(subject, "can", "doc", { context }),
        engine.listSubjects("user", "can", resource, { context }),
      ]);
    expect(await lists(remote)).toEqual(await lists(reference));
  },
);
