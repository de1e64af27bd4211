import { expect, test } from "vitest";
import { diffModels } from "../../src/analysis/diff/index.js";
import type { Expr, Model, Relation } from "../../src/model/model.js";
import { validate } from "../../src/model/validate/index.js";
import { Reference } from "../../src/reference/index.js";
import { randomModel, randomWorld } from "../support/random-model.js";
import { Random } from "../support/random.js";

const FIRST_SEED = Number(process.env.PROPERTY_SEED ?? 1);
const seeds = Array.from({ length: Number(process.env.PROPERTY_MODELS ?? 30) }, (_, offset) => FIRST_SEED + offset);

function withRelations(model: Model, change: (relation: Relation, type: string) => Relation): Model {
  return {
    ...model,
    types: model.types.map((type) => ({
      ...type,
      relations: type.relations.map((relation) => change(relation, type.name)),
    })),
  };
}

function edit(random: Random, expr: Expr, other: Expr): Expr {
  if (expr.kind === "except" && random.chance(0.7))
    return random.chance(0.5)
      ? { ...expr, kept: edit(random, expr.kept, other) }
      : { ...expr, removed: edit(random, expr.removed, other) };
  if ("terms" in expr && random.chance(0.7)) {
    const position = random.below(expr.terms.length);
    return {
      ...expr,
      terms: random.chance(0.4)
        ? expr.terms.toSpliced(position, 1)
        : expr.terms.with(position, edit(random, expr.terms[position]!, other)),
    };
  }
  return random.pick<Expr>([
    other,
    { kind: "anyOf", terms: [expr, other] },
    { kind: "allOf", terms: [expr, other] },
    { kind: "except", kept: expr, removed: other },
  ]);
}

/** The Model with one relation changed a little. */
function mutate(random: Random, model: Model): Model {
  for (;;) {
    const type = random.pick(model.types.filter(({ relations }) => relations.length > 0));
    const victim = random.pick(type.relations);
    const name = random.pick(type.relations.filter(({ kind }) => kind !== "link")).name;
    const other = random.pick<Expr>([
      { kind: "relation", name },
      { kind: "through", link: "parent", name },
    ]);
    const changed = withRelations(model, (relation) => {
      if (relation !== victim) return relation;
      if (relation.kind === "permission") return { ...relation, expr: edit(random, relation.expr, other) };
      if (relation.kind === "role" && random.chance(0.5))
        return { ...relation, includes: relation.includes.length > 0 ? [] : [{ name }] };
      return {
        ...relation,
        holders: relation.holders.length > 1 ? relation.holders.slice(1) : [...relation.holders, { type: type.name }],
      };
    });
    if (validate(changed).length === 0) return changed;
  }
}

/** Every check in many small worlds: the relations that the new version allows more of, and less of. */
function bruteForce(random: Random, before: Model, after: Model) {
  const seen = { wider: new Set<string>(), narrower: new Set<string>() };
  for (let round = 0; round < 16; round++) {
    const world = randomWorld(random, round % 2 ? before : after);
    const facts = random.several(2, 14 * world.size, world.fact);
    const [old, now] = [before, after].map((model) => new Reference(model, facts));
    const context = world.context();
    for (const check of world.checks) {
      const [had, has] = [old!, now!].map((reference) => reference.check({ ...check, context }));
      if (had !== has) seen[has ? "wider" : "narrower"].add(`${check.resource.split(":")[0]}.${check.permission}`);
    }
  }
  return seen;
}

const statuses: string[] = [];

/** With five more roles like its first, which most mentions of that one name too. */
function withTwins(random: Random, model: Model): Model {
  const [first, twins] = ["owner", ["t1", "t2", "t3", "t4", "t5"]];
  const replacing = (expr: Expr, names: (leaf: Expr) => string[]): Expr => {
    if (expr.kind === "except")
      return { ...expr, kept: replacing(expr.kept, names), removed: replacing(expr.removed, names) };
    if ("terms" in expr) return { ...expr, terms: expr.terms.map((term) => replacing(term, names)) };
    return expr.name === first ? { kind: "anyOf", terms: names(expr).map((name) => ({ ...expr, name })) } : expr;
  };
  const types = model.types.map((type) => ({
    ...type,
    relations: type.relations.flatMap((one) =>
      one.name === first
        ? [first, ...twins].map((name) => ({ ...one, name, expr: one.expr && replacing(one.expr, () => [name]) }))
        : {
            ...one,
            ...(one.expr && { expr: replacing(one.expr, () => [first, ...twins.slice(+random.chance(0.1))]) }),
          },
    ),
  }));
  return { ...model, types };
}

test.each(seeds)("diff misses no change that brute force finds, and every example is real: seed %i", (seed) => {
  const random = new Random(seed);
  const plain = randomModel(random, "random");
  const before = seed % 3 === 0 ? withTwins(random, plain) : plain;
  const after = mutate(random, before);
  const changes = diffModels(before, after);
  const seen = bruteForce(random, before, after);
  expect(
    changes.filter(
      ({ name, mayBeWider, mayBeNarrower }) =>
        (seen.wider.has(name) && !mayBeWider) || (seen.narrower.has(name) && !mayBeNarrower),
    ),
  ).toEqual([]);
  for (const example of changes.flatMap(({ examples }) => examples)) {
    expect([before, after].map((model) => new Reference(model, example.facts).check(example.check))).toEqual([
      example.before,
      !example.before,
    ]);
  }
  statuses.push(...changes.map(({ status }) => status));
});

test("it decides nearly all of those changes", () => {
  const count = (wanted: string) => statuses.filter((status) => status === wanted).length;
  for (const status of ["same", "wider", "narrower", "both"]) expect(count(status)).toBeGreaterThan(0);
  expect(count("unproved")).toBeLessThan((statuses.length - count("same")) / 5);
});

test.each(seeds.slice(0, 10))("reordering reports nothing: seed %i", (seed) => {
  const model = randomModel(new Random(seed), "random");
  const flip = (expr: Expr): Expr => ("terms" in expr ? { ...expr, terms: expr.terms.map(flip).toReversed() } : expr);
  const flipped = withRelations(model, (relation) => ({
    ...relation,
    ...("holders" in relation && { holders: relation.holders.toReversed() }),
    ...(relation.expr && { expr: flip(relation.expr) }),
  }));
  const reordered = {
    ...flipped,
    types: flipped.types.map((type) => ({ ...type, relations: type.relations.toReversed() })).toReversed(),
  };
  expect(diffModels(model, reordered).filter(({ status }) => status !== "same")).toEqual([]);
});
