import type { Build } from "../../src/build/compile.js";
import { Catalog } from "../../src/model/catalog.js";
import { canonicalJson } from "../../src/model/json.js";
import { Reference } from "../../src/reference/index.js";
import { connectAuthorizer, type Fact, loadAuthorizer } from "../../src/runtime/index.js";
import { faultOf } from "../../src/testing/cross-check/compare.js";
import { probesOf } from "../../src/testing/cross-check/plan.js";
import { thingsIn } from "../../src/model/things.js";
import type { Engine } from "../../src/testing/engine.js";
import { authorizerEngine, referenceEngine } from "../../src/testing/engines.js";
import { type ListQuestion, namesIn } from "../../src/testing/lists.js";
import { randomWorld } from "../support/random-model.js";
import { Random } from "../support/random.js";

const ROUNDS = 3;
const REQUESTS = 24;
const SIDECAR_REQUESTS = 3;

/** Writes at random, and after each write returns the lists and explanations that are wrong. */
export async function listsAndExplanations({ model, wasm }: Build, seed: number, sidecarUrl: string) {
  const random = new Random(seed);
  const world = randomWorld(random, model);
  const catalog = new Catalog(model);
  const clients = [await loadAuthorizer(model, { wasm }), connectAuthorizer(model, sidecarUrl, { timeoutMs: 60_000 })];
  const engines = [
    authorizerEngine("wasm", clients[0]!),
    authorizerEngine("sidecar", clients[1]!),
    referenceEngine(model),
  ];
  const found: object[] = [];
  const seen = new Set<string>();
  let facts: Fact[] = [];
  await clients[1]!.replace([]);

  for (let round = 0; round < ROUNDS; round++) {
    // Lists read an index of their own, which has to follow removals too.
    const remove = random.subset(facts, 0.35);
    const add = random.several(6 * world.size, 14 * world.size, world.fact);
    const removed = new Set(remove.map(canonicalJson));
    const isRemoved = (fact: Fact) =>
      removed.has(canonicalJson(fact)) || removed.has(canonicalJson({ ...fact, condition: undefined }));
    facts = [...facts.filter((fact) => !isRemoved(fact)), ...add];
    for (const client of clients) await client.write({ add, remove });
    const [local, remote, oracle] = engines.map(askingOnce);
    oracle.replace(facts);
    const reference = new Reference(model, facts);
    const scene = {
      catalog,
      stored: thingsIn(catalog, facts),
      asked: [...world.subjects, ...world.checks.map(({ resource }) => resource)],
      checksPerList: Infinity,
    };
    // Most checks are denied, so half are drawn from those that are not.
    const answers = await local.checkMany(world.checks);
    const allowed = world.checks.filter((_, position) => answers[position]);

    for (let turn = 0; turn < REQUESTS; turn++) {
      const request = {
        ...random.pick(turn % 2 === 0 && allowed.length > 0 ? allowed : world.checks),
        ...(random.chance(0.3) && { facts: random.several(1, 6, world.fact) }),
        ...(random.chance(0.6) && { context: world.context() }),
      };
      const limit = 1 + random.below(2);
      for (const engine of turn < SIDECAR_REQUESTS ? [local, remote, oracle] : [local, oracle]) {
        for (const probe of probesOf(request)) {
          const faults = [await faultOf(engine, probe, scene)];
          if (probe.kind === "explain") {
            const { allowed, enough } = await engine.explain(request);
            if (allowed) seen.add("an allow");
            for (const grants of enough) {
              seen.add("enough");
              if (!reference.check({ ...request, facts: [...(request.facts ?? []), ...grants] }))
                faults.push(`Not enough: ${JSON.stringify(grants)}`);
            }
          } else {
            const whole = await engine.list(probe);
            const pages = await pagesOf(engine, probe, limit, namesIn(whole).length);
            if (pages.length > 1) seen.add("a second page");
            if (whole.unknown) seen.add(`${whole.unknown.length} unknown`);
            if (canonicalJson(whole) !== canonicalJson(await oracle.list(probe)))
              faults.push(`Not the reference's list: ${JSON.stringify(whole)}`);
            if (canonicalJson(pages) !== canonicalJson(cut(namesIn(whole), limit)))
              faults.push(`Wrong pages: ${JSON.stringify(pages)}`);
          }
          for (const fault of faults)
            if (fault) found.push({ engine: engine.name, round, probe: JSON.stringify(probe), fault });
        }
      }
    }
  }
  return { found, seen };
}

/** For as long as the facts stay the same. Each answer is looked at several times. */
function askingOnce(engine: Engine): Engine {
  const answers = new Map<string, unknown>();
  const once = (ask: (question: never) => unknown) => (question: never) => {
    const key = JSON.stringify(question);
    if (!answers.has(key)) answers.set(key, ask(question));
    return answers.get(key);
  };
  return { ...engine, list: once(engine.list), explain: once(engine.explain) } as Engine;
}

async function pagesOf(engine: Engine, { kind, request }: ListQuestion, limit: number, most: number) {
  const pages: (readonly string[])[] = [];
  let after: string | null = null;
  do {
    const page = await engine.list({ kind, request: { ...request, limit, after } } as ListQuestion);
    pages.push(namesIn(page));
    after = page.next;
  } while (after !== null && pages.length <= most);
  return pages;
}

/** An empty list still has one page. */
function cut(names: readonly string[], size: number) {
  return Array.from({ length: Math.ceil(names.length / size) || 1 }, (_, page) =>
    names.slice(page * size, (page + 1) * size),
  );
}
