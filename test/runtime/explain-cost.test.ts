import { expect, test } from "vitest";
import type { Explanation, Reason } from "../../src/model/answers.js";
import { Catalog } from "../../src/model/catalog.js";
import { type Fact, readFacts } from "../../src/model/facts.js";
import type { Expr, Model, Relation } from "../../src/model/model.js";
import { explainFrom } from "../../src/runtime/explain/index.js";
import { anyOf, held, link, modelOf, permission, role, through } from "../testing/support.js";

const except = (kept: Expr, removed: Expr): Expr => ({ kind: "except", kept, removed });
const given = (name: string): Expr => ({ kind: "assigned", name });
const refined = (name: string, expr: Expr): Relation => ({ ...role(name), expr }) as Relation;
const fact = (subject: string, relation: string, resource: string): Fact => ({ subject, relation, resource });
const many = <Item>(count: number, make: (index: number) => Item): Item[] =>
  Array.from({ length: count }, (_, index) => make(index));
const chain = (depth: number): Fact[] => many(depth, (level) => fact(`dir:${level}`, "up", `dir:${level + 1}`));

const inherited = (name: string, ...others: Expr[]): Expr => anyOf(given(name), ...others, through("up", name));
const bans = (barred: Expr): Model =>
  modelOf({
    dir: [
      link("up", "dir"),
      role("pardoned"),
      refined("barred", barred),
      refined("admin", except(inherited("admin"), held("barred"))),
      refined("editor", except(inherited("editor", held("admin")), held("barred"))),
      refined("reader", except(inherited("reader", held("editor")), held("barred"))),
    ],
  });
const STACKED = bans(inherited("barred"));
const PARDONS = bans(anyOf(except(given("barred"), held("pardoned")), through("up", "barred")));

/** Work is each look at a fact's verdict or at the Model, and each line told. */
function explained(model: Model, facts: Fact[], resource: string, allowed: boolean): Explanation & { work: number } {
  let work = 0;
  const catalog = new Catalog(model);
  const witnesses = readFacts(catalog, facts, []).facts.map((fact) => ({
    fact,
    get verdict() {
      return ++work > 0;
    },
  }));
  const relation = catalog.relation.bind(catalog);
  catalog.relation = (type, name) => (work++, relation(type, name));
  const evidence = { allowed, facts: witnesses, strays: [], verdict: () => undefined, keysOf: () => [] };
  const explanation = explainFrom(catalog, { subject: "user:ana", permission: "reader", resource }, evidence);
  const lines: Reason[] = [explanation.reason];
  for (const line of lines) for (const inner of line.because) lines.push(inner);
  return { ...explanation, work: work + lines.length };
}

const admin = fact("user:ana", "admin", "dir:0");
const barred = (level: number): Fact => fact("user:ana", "barred", `dir:${level}`);
const pardons = (depth: number): Fact[] =>
  many(depth, (level) => [barred(level), fact("user:ana", "pardoned", `dir:${level}`)]).flat();

test.each<[string, Model, (depth: number) => Fact[], boolean]>([
  ["an allow", STACKED, () => [admin], true],
  ["a deny for want of a role", STACKED, () => [], false],
  ["a deny by a ban at the top", STACKED, () => [admin, barred(0)], false],
  ["an allow where every ban is lifted", PARDONS, (depth) => [admin, ...pardons(depth)], true],
])("under stacked bans, %s costs in step with the chain", (_, model, others, allowed) => {
  const [short, long] = [500, 5000].map((depth) =>
    explained(model, [...chain(depth), ...others(depth)], `dir:${depth}`, allowed),
  );
  expect(long!.work).toBeLessThan(11 * short!.work);
  // An allow rests on every link, and on each pardon.
  if (allowed) expect(long!.facts).toHaveLength(model === PARDONS ? 10_001 : 5001);
});

test("keto 1519: a deny for an item with 2,000 parents takes a few dozen steps for each", () => {
  const model = modelOf({
    dir: [link("up", "dir"), role("owner"), permission("reader", anyOf(held("owner"), through("up", "reader")))],
  });
  const parents = many(2000, (index) => fact(`dir:${index}`, "up", "dir:item"));
  const { work, enough } = explained(model, parents, "dir:item", false);
  expect(work).toBeLessThan(40 * 2000);
  expect(enough).toHaveLength(24);
  expect(enough[0]).toEqual([fact("user:ana", "owner", "dir:item")]);
});

test("a grant that would also bar the subject is not offered", () => {
  const model = modelOf({
    dir: [
      role("guest"),
      role("owner"),
      permission("reader", except(anyOf(held("guest"), held("owner")), held("guest"))),
    ],
  });
  expect(explained(model, [], "dir:1", false).enough).toEqual([[fact("user:ana", "owner", "dir:1")]]);
});
