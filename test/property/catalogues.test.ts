import { beforeAll, expect, test } from "vitest";
import { type Build, compile } from "../../src/build/compile.js";
import { packModel } from "../../src/model/pack.js";
import { expandModel } from "../../src/model/stored.js";
import { Reference } from "../../src/reference/index.js";
import { connectAuthorizer, loadAuthorizer } from "../../src/runtime/index.js";
import { modelOf, sidecarFor } from "../support/engines.js";
import { randomCatalogue } from "../support/random-catalogue.js";
import { Random } from "../support/random.js";

const FIRST_SEED = Number(process.env.PROPERTY_SEED ?? 1);
const seeds = Array.from({ length: Number(process.env.PROPERTY_MODELS ?? 5) }, (_, offset) => FIRST_SEED + offset);
const worlds = seeds.map((seed) => randomCatalogue(new Random(seed), `catalogue-${seed}`));
const builds: Build[] = [];
let url: string;

beforeAll(async () => {
  for (const { source } of worlds) builds.push(await compile(modelOf(source)));
  ({ url } = await sidecarFor(builds));
});

test.each(seeds)("every engine gives the reference's checks and lists on random catalogue %i", async (seed) => {
  const random = new Random(seed);
  const { facts, roles, users, resources, names } = worlds[seed - FIRST_SEED]!;
  const { model, wasm } = builds[seed - FIRST_SEED]!;
  const reference = new Reference(model, facts, roles);
  const local = await loadAuthorizer(model, { wasm, facts, roles });
  const remote = connectAuthorizer(model, url, { timeoutMs: 60_000 });
  await remote.replace(facts, { roles });

  const checks = random.several(600, 600, () => ({
    subject: random.pick(users),
    permission: random.pick(names),
    resource: random.pick(resources),
    ...(random.chance(0.5) && { context: { open: random.chance(0.7) } }),
  }));
  const expected = checks.map((check) => reference.check(check));
  expect(new Set(expected)).toEqual(new Set([true, false]));
  expect(local.checkMany(checks)).toEqual(expected);
  expect(await remote.checkMany(checks.slice(0, 40))).toEqual(expected.slice(0, 40));

  const allowed = checks.filter((_, position) => expected[position]);
  for (const [position, { subject, permission, resource, context }] of allowed.slice(0, 4).entries()) {
    const lists = (engine: Pick<Reference, "listResources" | "listSubjects" | "listPermissions">) =>
      Promise.all([
        engine.listResources(subject, permission, "folder", { context }),
        engine.listSubjects("user", permission, resource, { context }),
        engine.listPermissions(subject, resource, { context }),
      ]);
    const wanted = await lists(reference);
    for (const engine of position === 0 ? [local, remote] : [local]) expect(await lists(engine)).toEqual(wanted);
    expect(local.explain(subject, permission, resource, { context }).allowed).toBe(true);
  }
});

test("those policies have a catalogue, and rows that name others", () => {
  const texts = builds.map(({ files }) => String(files.get("policy.rego")));
  expect(texts.some((text) => /^catalogues\[/m.test(text))).toBe(true);
  expect(texts.some((text) => /"any": \[/.test(text))).toBe(true);
});

test("packing loses nothing of their Models, not even the order of keys", () => {
  for (const { model } of builds)
    expect(JSON.stringify(expandModel(JSON.parse(JSON.stringify(packModel(model)))))).toBe(JSON.stringify(model));
});
