import { expect, test } from "vitest";
import { type Matrix, matricesOf, rowLabel, tablesOf } from "../../src/analysis/matrix.js";
import { overlap } from "../../src/analysis/patterns.js";
import { MATRIX_FORMATS } from "../../src/cli/print/matrix.js";
import { Catalog } from "../../src/model/catalog.js";
import { type Fact, spellFact } from "../../src/model/facts.js";
import { type Expr, type Holder, isCheckable, type Model } from "../../src/model/model.js";
import { Reference } from "../../src/reference/index.js";
import { drawings } from "../../src/report/sections/drawings.js";
import { matrix } from "../../src/report/sections/matrix.js";
import { randomModel, randomWorld } from "../support/random-model.js";
import { Random } from "../support/random.js";
import { allOf, anyOf, held, link, modelOf, permission, role, through, user } from "../testing/support.js";

const except = (kept: Expr, removed: Expr): Expr => ({ kind: "except", kept, removed });
const SIGNS = { direct: "●", inherited: "○", conditional: "?" };
const tableOf = (model: Model, title: string) => matricesOf(model).find((one) => one.title === title)!;
const matrixSection = (model: Model) => matrix(model, tablesOf(model));
const sketch = ({ rows }: Matrix) =>
  rows.map((row) => `${rowLabel(row)} ${row.cells.map((cell) => (cell ? SIGNS[cell] : "·")).join("")}`);

test("two links to one type have a row each, in every format", () => {
  const model = modelOf({
    team: [role("member")],
    repo: [
      link("owners", "team"),
      link("guests", "team"),
      permission("pull", through("guests", "member")),
      permission("push", through("owners", "member")),
    ],
  });
  const table = tableOf(model, "repo");
  expect(sketch(table)).toEqual(["owners.member ·○", "guests.member ○·"]);
  expect(MATRIX_FORMATS.text(tablesOf(model, "repo"))).toContain("guests.member  ○     ·");
  expect(MATRIX_FORMATS.markdown(tablesOf(model, "repo"))).toContain("| guests.member | ○ |  |");
  expect(MATRIX_FORMATS.csv(tablesOf(model, "repo"))).toContain("repo,guests.member,push,none,");
  expect(matrixSection(model)!.markup).toMatch(
    />guests\.member<\/th><td><span class="mark inherited".*?<\/td><td><\/td>/,
  );
});

test("paths go through several links, to the type itself, and once round a loop", () => {
  const model = modelOf({
    org: [role("boss")],
    dir: [
      { kind: "link", name: "in", holders: [{ type: "dir" }, { type: "org" }] },
      link("twin", "dir"),
      role("boss"),
      permission("open", anyOf(held("boss"), through("in", "boss"), through("in", "open"))),
      permission("copy", through("twin", "boss")),
    ],
  });
  expect(sketch(tableOf(model, "dir"))).toEqual([
    "boss ●·",
    "in(dir).boss + ○·",
    "in(org).boss ○·",
    "twin.boss ·○",
    "in(dir).in(org).boss + ○·",
  ]);
});

test("conditions on links, conditions alone, exceptions that always or never apply, and lifted ones", () => {
  const { conditions, functions } = randomModel(new Random(1), "flags");
  const types = {
    team: [role("member")],
    doc: [
      { kind: "link", name: "shared", holders: [{ type: "team", condition: "a" }] },
      role("owner", [user], ["viewer"]),
      role("viewer"),
      role("pardoned"),
      permission("linked", through("shared", "member")),
      permission("open", { kind: "condition", name: "b" }),
      permission("only_viewers", except(held("viewer"), held("owner"))),
      permission("unopposed", except(held("owner"), anyOf())),
      permission("lifted", except(held("owner"), except(through("shared", "member"), held("pardoned")))),
      permission("never", allOf(held("viewer"), anyOf())),
    ],
  };
  expect(sketch(tableOf({ ...modelOf(types), conditions, functions }, "doc"))).toEqual([
    "owner ···●?·",
    "viewer ··?···",
    "pardoned ····?·",
    "(anyone) ·?····",
    "shared.member ?·····",
  ]);
});

test("a table with more paths than it follows says so", () => {
  const links = [..."abcdef"];
  const open = permission("open", anyOf(held("owner"), ...links.map((name) => through(name, "open"))));
  const model = modelOf({ dir: [...links.map((name) => link(name, "dir")), role("owner"), open] });
  for (const text of [MATRIX_FORMATS.text(tablesOf(model)).at(-1), matrixSection(model)!.markup])
    expect(text).toContain("Roles further away may give more.");
});

test("statements with no catalogue are judged by what their patterns share", () => {
  const says = (effect, action: string, resource = "*") => ({ effect, actions: [action], resources: [resource] });
  const roles = [
    { name: "most", statements: [says("allow", "doc:*"), says("deny", "*:drop")] },
    { name: "one", statements: [says("allow", "doc:get")] },
    { name: "none", statements: [says("allow", "doc:get", "doc:1*"), says("deny", "doc:*", "doc:*")] },
  ];
  const table = tableOf({ ...modelOf({}), statements: { actions: [], resources: [], roles } }, "statements");
  expect(table.columns.map(({ name }) => name)).toEqual(["doc:*", "*:drop", "doc:get"]);
  expect(sketch(table)).toEqual(["most ?·●", "one ?·●", "none ···"]);
  expect([overlap("a*c", "?b*"), overlap("a*c", "*d"), overlap("a?", "a"), overlap("**", "")]).toEqual([
    true,
    false,
    false,
    true,
  ]);
});

test("the drawing does not say that a role includes one that asks for more", () => {
  const editor = { ...role("editor"), expr: allOf({ kind: "assigned", name: "editor" }, held("vetted")) };
  const drawn = (included) => drawings(modelOf({ doc: [role("owner", [user], ["editor"]), included, role("vetted")] }));
  expect(drawn(editor)!.markup).toContain("if more holds");
  expect(drawn(role("editor"))!.markup).not.toContain("if more holds");
});

/** With no condition if the Model permits that. */
function factFor(holders: readonly Holder[], subject: Omit<Holder, "condition"> & { id: string }, relation, resource) {
  const fitting = holders.filter(({ type }) => type === subject.type);
  const name = fitting.some(({ condition }) => !condition) ? undefined : fitting[0]!.condition;
  return spellFact({ subject, relation, resource, ...(name && { condition: { name, values: {} } }) });
}

/** A chain of new resources, with a role at its end, amid random facts that do not lead back into the chain. */
function trial(random: Random, model: Model) {
  const catalog = new Catalog(model);
  const world = randomWorld(random, model);
  const title = random.pick(model.types.slice(2)).name;
  const via: { link: string; type: string }[] = [];
  const facts: Fact[] = [];
  const stray = (type: string, resource: string) =>
    random
      .several(0, 6, world.fact)
      .flatMap((one) => (one.resource.startsWith(`${type}:`) ? { ...one, resource } : []));
  let [type, resource] = [title, `${title}:p0`];
  facts.push(...random.several(0, 12, world.fact), ...stray(type, resource));
  for (let length = random.below(4); via.length < length;) {
    const { name, holders } = random.pick(catalog.relations(type).filter(({ kind }) => kind === "link"));
    const target = { type: random.pick(holders).type, id: `p${via.length + 1}` };
    facts.push(factFor(holders, target, name, resource));
    via.push({ link: name, type: target.type });
    [type, resource] = [target.type, `${target.type}:${target.id}`];
    facts.push(...stray(type, resource));
  }
  const given = random.pick(catalog.relations(type).filter((one) => one.kind === "role" && isCheckable(one)));
  const asker = { type: "user", id: world.ids[0]! };
  const grant = factFor([user], asker, given.name, resource);
  const [without, withRole] = [facts, [...facts, grant]].map((all) => new Reference(model, all));
  const request = { subject: `user:${asker.id}`, resource: `${title}:p0`, context: world.context() };
  return { title, via, given: given.name, without, withRole, request };
}

test("on random Models, a sure mark always allows, and a blank never helps", () => {
  const met = { sure: 0, conditional: 0, linked: 0, looped: 0 };
  const unmet = () => Object.entries(met).filter(([, count]) => count === 0);
  const models = Number(process.env.PROPERTY_MODELS ?? 10);
  for (let seed = 1; seed <= models * (unmet().length > 0 ? 5 : 1); seed++) {
    const random = new Random(seed);
    const model = randomModel(random, "any");
    const tables = matricesOf(model);
    for (let turn = 0; turn < 120; turn++) {
      const { title, via, given, without, withRole, request } = trial(random, model);
      const { columns, rows, truncated } = tables.find((one) => one.title === title)!;
      const ofRole = rows.filter(({ name }) => name === given || name.endsWith(`.${given}`));
      const row = ofRole.find((one) => JSON.stringify(one.via ?? []) === JSON.stringify(via));
      columns.forEach(({ name: permission }, column) => {
        const [before, after] = [without, withRole].map((engine) => engine.check({ ...request, permission }));
        const where = JSON.stringify({ seed, turn, via, given, permission });
        const cell = row?.cells[column];
        if (cell === "direct" || cell === "inherited") {
          expect(after, where).toBe(true);
          met.sure++;
          met.linked += Number(via.length > 0);
        } else if (cell) met.conditional += Number(after && !before);
        else if (after && !before && !(truncated && via.length > 2)) {
          // Only a row that recurs may stand for a path that has none.
          const standsFor = (one) => one.recurs && one.cells[column] && one.via.length < via.length;
          expect(!row && ofRole.some(standsFor), where).toBe(true);
          met.looped++;
        }
      });
    }
  }
  expect(unmet()).toEqual([]);
});
