import { beforeAll, expect, test } from "vitest";
import { type Build, compile } from "../../src/build/compile.js";
import { Catalog } from "../../src/model/catalog.js";
import { canonicalJson } from "../../src/model/json.js";
import { runOpa } from "../../src/opa/run.js";
import { Reference } from "../../src/reference/index.js";
import { generateRego } from "../../src/rego/index.js";
import { Goals } from "../../src/rego/relations/goals.js";
import { connectAuthorizer, type Fact, loadAuthorizer } from "../../src/runtime/index.js";
import { folderWith, sidecarFor } from "../support/engines.js";
import { randomModel, randomWorld } from "../support/random-model.js";
import { Random } from "../support/random.js";
import { listsAndExplanations } from "./lists.js";
import { withStrays } from "./strays.js";
import { workOf } from "./work.js";

const FIRST_SEED = Number(process.env.PROPERTY_SEED ?? 1);
const seeds = Array.from({ length: Number(process.env.PROPERTY_MODELS ?? 16) }, (_, offset) => FIRST_SEED + offset);
const models = seeds.map((seed) => randomModel(new Random(seed), `random-${seed}`));
const builds: Build[] = [];
let url: string;

beforeAll(async () => {
  for (const model of models) builds.push(await compile(model));
  ({ url } = await sidecarFor(builds));
});

/** Writes at random, and after each write returns the requests on which the engines differ. */
async function disagreements({ model, wasm }: Build, seed: number, sidecarUrl: string) {
  const random = new Random(seed);
  const world = randomWorld(random, model);
  const local = await loadAuthorizer(model, { wasm });
  const remote = connectAuthorizer(model, sidecarUrl, { timeoutMs: 60_000 });
  const found: object[] = [];
  const answers = new Set<boolean>();
  let facts: Fact[] = [];
  for (let round = 0; round < 5; round++) {
    const change = {
      add: random.several(3 * world.size, 12 * world.size, world.fact),
      remove: [...random.subset(facts, 0.35), world.fact()],
    };
    const removed = new Set(change.remove.map(canonicalJson));
    facts = [
      ...facts.filter(
        (fact) => !removed.has(canonicalJson(fact)) && !removed.has(canonicalJson({ ...fact, condition: undefined })),
      ),
      ...change.add,
    ];
    local.write(change);
    await remote.write(change);

    const brought = random.several(1, 6, world.fact);
    const requests = world.checks
      .map((check) => (random.chance(0.25) ? { ...check, facts: brought } : check))
      .map((check) => (random.chance(0.6) ? { ...check, context: world.context() } : check));
    const reference = new Reference(model, facts);
    // The sidecar is a hundred times slower, so it gets a sample.
    const sample = random.subset(requests, 50 / requests.length);
    for (const [engine, asked, given] of [
      ["wasm", requests, local.checkMany(requests)],
      ["sidecar", sample, await remote.checkMany(sample)],
    ] as const) {
      asked.forEach((request, position) => {
        answers.add(given[position]!);
        if (given[position] !== reference.check(request))
          found.push({ engine, round, request, answer: given[position] });
      });
    }
  }
  return { found, answers };
}

test.each(seeds)("WASM, the sidecar and the reference agree on random Model %i", async (seed) => {
  const { found, answers } = await disagreements(builds[seed - FIRST_SEED]!, seed, url);
  expect(found.slice(0, 3)).toEqual([]);
  expect(answers).toEqual(new Set([true, false]));
});

/** For each fact, twice the most that these Models take. Work that grew faster than the facts would be many times that. */
const MOST_WORK = { checkBytes: 25_000, listBytes: 170_000, steps: 750 };
const DEPTH = 48;

test.each(seeds)("in a deep world of many paths, work is in step with the facts on random Model %i", async (seed) => {
  const { wrong, ...work } = await workOf(builds[seed - FIRST_SEED]!, seed, DEPTH, url);
  expect(wrong).toEqual([]);
  for (const [kind, most] of Object.entries(MOST_WORK)) expect(work[kind], kind).toBeLessThan(most);
});

test("a search that starts another at each node breaks that bound", async () => {
  let most = 0;
  for (const [position, model] of models.entries()) {
    const rego = generateRego(model);
    const again = 'some node in search.reach({"kind": "down", "sure": layer.sure}, {one})';
    const text = rego.wasmFiles.get("lib/strata.rego")!;
    const broken = text.replace(/some node in layer.nodes(?=\n\tsome seed)/, `some one in layer.nodes\n\t${again}`);
    if (new Goals(new Catalog(model)).depth < Infinity) continue;
    const build = await compile(model, { ...rego, wasmFiles: new Map(rego.wasmFiles).set("lib/strata.rego", broken) });
    most = (await workOf(build, seeds[position]!, DEPTH / 8)).listBytes;
    if (most > MOST_WORK.listBytes) break;
  }
  expect(most).toBeGreaterThan(MOST_WORK.listBytes);
});

const strayRuns = new Map<number, ReturnType<typeof withStrays>>();

function strayRun(seed: number) {
  if (!strayRuns.has(seed)) strayRuns.set(seed, withStrays(builds[seed - FIRST_SEED]!, seed, url));
  return strayRuns.get(seed)!;
}

test.each(seeds)("another Model's facts widen no answer on random Model %i", async (seed) => {
  expect((await strayRun(seed)).found.slice(0, 3)).toEqual([]);
});

test("in those runs, strays take access away", async () => {
  let taken = 0;
  for (const seed of seeds) taken += (await strayRun(seed)).taken;
  expect(taken).toBeGreaterThan(20);
});

const listRuns = new Map<number, ReturnType<typeof listsAndExplanations>>();

function listRun(seed: number) {
  if (!listRuns.has(seed)) listRuns.set(seed, listsAndExplanations(builds[seed - FIRST_SEED]!, seed, url));
  return listRuns.get(seed)!;
}

test.each(seeds)("lists and explanations agree with check on random Model %i", async (seed) => {
  expect((await listRun(seed)).found.slice(0, 3)).toEqual([]);
});

test("those runs reach a second page, unknown conditions, an allow and a deny with grants to offer", async () => {
  const seen: string[] = [];
  for (const seed of seeds) seen.push(...(await listRun(seed)).seen);
  expect(new Set(seen)).toEqual(new Set(["a second page", "an allow", "enough", "1 unknown", "2 unknown"]));
});

test("a list broken on purpose is caught", async () => {
  let caught = false;
  for (const [position, model] of models.entries()) {
    const rego = generateRego(model);
    // Takes what might be allowed for what is.
    const broken = rego.files.get("lib/lists.rego")!.replace("rise(unions,", "rise(unions | goals,");
    const build = await compile(model, { ...rego, files: new Map(rego.files).set("lib/lists.rego", broken) });
    const sidecar = await sidecarFor([build]);
    caught = (await listsAndExplanations(build, seeds[position]!, sidecar.url)).found.length > 0;
    await sidecar.stop();
    if (caught) break;
  }
  expect(caught).toBe(true);
});

test("the random Models have recursion, and excepts inside excepts", () => {
  const plans = models.map((model) => new Goals(new Catalog(model)));
  expect(plans.some(({ depth }) => depth === Infinity)).toBe(true);
  expect(plans.some(({ exceptDepth }) => exceptDepth > 1)).toBe(true);
  expect(plans.some(({ hasExcept }) => !hasExcept)).toBe(true);
});

test("their Rego passes strict checking and is formatted", async () => {
  const files = builds.flatMap(({ model, files }) =>
    [...files].filter(([name]) => name.endsWith(".rego")).map(([name, text]) => [`${model.name}/${name}`, text]),
  );
  const folder = folderWith(Object.fromEntries(files));
  await expect(runOpa(["check", "--strict", folder])).resolves.toBe("");
  await expect(runOpa(["fmt", "--fail", "--list", folder])).resolves.toBe("");
});

test.each([
  ["a look keeps what except should remove", "lib/relations.rego", /not "held" in excepted/g, "true"],
  ["a search keeps what except should remove", "lib/strata.rego", /not is_excepted.*/, "goal != [thing, plan]"],
  ["an intersection needs only one of its parts", "lib/strata.rego", /count\(goal.all\) == 1/, "true"],
  [
    "usersets are not followed",
    "lib/facts.rego",
    /else := stored\[table\]\[key\]/,
    'else := stored[table][key] if table != "usersets"',
  ],
])("a lowering broken on purpose is caught: %s", async (_, file, pattern, replacement) => {
  let caught = false;
  for (const [position, model] of models.entries()) {
    const rego = generateRego(model);
    const broken = (files: typeof rego.files) =>
      new Map(files).set(file, files.get(file)!.replace(pattern, replacement));
    if (broken(rego.files).get(file) === rego.files.get(file)) continue;
    const build = await compile(model, { ...rego, files: broken(rego.files), wasmFiles: broken(rego.wasmFiles) });
    const sidecar = await sidecarFor([build]);
    caught = (await disagreements(build, seeds[position]!, sidecar.url)).found.length > 0;
    caught ||= (await workOf(build, seeds[position]!, DEPTH / 4)).wrong.length > 0;
    await sidecar.stop();
    if (caught) break;
  }
  expect(caught).toBe(true);
});
