import type { Build } from "../../src/build/compile.js";
import { Catalog } from "../../src/model/catalog.js";
import { countsAgainst } from "../../src/model/dependencies.js";
import { forbiddenBy, parseFact } from "../../src/model/facts.js";
import { reach } from "../../src/model/graph.js";
import type { Model } from "../../src/model/model.js";
import { typeOf } from "../../src/model/names.js";
import { validate } from "../../src/model/validate/index.js";
import { Reference } from "../../src/reference/index.js";
import { connectAuthorizer, type Fact, loadAuthorizer } from "../../src/runtime/index.js";
import { randomModel, randomWorld } from "../support/random-model.js";
import { Random } from "../support/random.js";

const onRejected = () => {};

/** The same Model, with whatever holders these facts need. */
function permitting(model: Model, facts: readonly Fact[]): Model {
  const holdersFor = (type: string, name: string) =>
    facts
      .filter(({ relation, resource }) => relation === name && typeOf(resource) === type)
      .map(parseFact)
      .map(({ subject, condition }) => ({
        type: subject.type,
        relation: subject.relation,
        everyone: subject.id === undefined || undefined,
        condition: condition?.name,
      }));
  const types = model.types.map((type) => ({
    ...type,
    relations: type.relations.map((relation) =>
      relation.kind === "permission"
        ? relation
        : { ...relation, holders: [...relation.holders, ...holdersFor(type.name, relation.name)] },
    ),
  }));
  return { ...model, types };
}

/** Stores facts of this Model and of another, and gives the answers that are wider or narrower than they may be. */
export async function withStrays({ model, wasm }: Build, seed: number, url: string) {
  const random = new Random(seed);
  const catalog = new Catalog(model);
  const found: object[] = [];
  let taken = 0;
  for (let round = 0; round < 4; round++) {
    const other = randomModel(random, model.name);
    const world = randomWorld(new Random(seed + round), model);
    const isPermitted = (fact: Fact) => !forbiddenBy(catalog, parseFact(fact));
    // The same seed gives the same ids. Most relations are under no except, so those that are get most of the strays.
    const theirs = random.several(200, 200, randomWorld(new Random(seed + round), other).fact);
    const bans = theirs.filter((fact) => !isPermitted(fact)).filter(countsAgainst(catalog));
    const foreign = [...theirs.slice(0, 4), ...bans.slice(0, 1 + random.below(8))];
    const facts = [...random.several(10 * world.size, 20 * world.size, world.fact), ...foreign];
    const strays = facts.filter((fact) => !isPermitted(fact));
    const local = await loadAuthorizer(model, { wasm, facts, onRejected });
    const remote = connectAuthorizer(model, url, { timeoutMs: 60_000 });
    const without = new Reference(model, facts.filter(isPermitted));
    const meant = hasMeaning(permitting(model, strays)) && [
      new Reference(model, facts),
      new Reference(permitting(model, strays), facts),
    ];
    const below = (resource: string) =>
      facts.flatMap((fact) => {
        const { type, id } = parseFact(fact).subject;
        return fact.resource === resource ? `${type}:${id}` : [];
      });

    const context = world.context();
    const requests = world.checks.map((check) => ({ ...check, context }));
    const answers = local.checkMany(requests);
    const changed = requests.filter((request, position) => {
      const [allowed, ignoring] = [answers[position], without.check(request)];
      if (allowed && (!ignoring || (meant && meant.some((oracle) => !oracle.check(request)))))
        found.push({ fault: "wider", request, strays });
      if (allowed === ignoring) return false;
      const near = reach([request.resource], below);
      if (!strays.some(({ resource }) => near.has(resource))) found.push({ fault: "untouched", request });
      return true;
    });
    taken += changed.length;

    const sample = [...changed.slice(0, 6), ...random.subset(requests, 6 / requests.length)];
    const expected = local.checkMany(sample);
    await remote.replace(facts, { onRejected });
    if (String(await remote.checkMany(sample)) !== String(expected)) found.push({ fault: "sidecar", sample });
    // A writer that permits every fact marks none, so the Rego must judge them alone.
    await connectAuthorizer(permitting(model, strays), url).replace(facts, { onRejected });
    if (String(await remote.checkMany(sample)) !== String(expected)) found.push({ fault: "unmarked", sample, strays });

    sample.forEach(({ subject, permission, resource }, position) => {
      const subjects = local.listSubjects(typeOf(subject), permission, resource, { context });
      const said = [
        subjects.everyone ? !subjects.except.includes(subject) : subjects.subjects.includes(subject),
        local.listPermissions(subject, resource, { context }),
        local.explain(subject, permission, resource, { context }).allowed,
      ].map((one) => (typeof one === "boolean" ? one : [...one.permissions, ...one.roles].includes(permission)));
      const isListed = local
        .listResources(subject, permission, typeOf(resource), { context })
        .resources.includes(resource);
      if (said.some((one) => one !== expected[position]) || (isListed && !expected[position]))
        found.push({ fault: "lists", request: sample[position], said });
    });
  }
  return { found, taken };
}

/** A stray userset may lead an except back to itself. */
function hasMeaning(model: Model): boolean {
  return !validate(model).some(({ code }) => code === "own-absence");
}
