import type { ConditionDef, FunctionDef } from "../../src/model/code.js";
import { spellFact } from "../../src/model/facts.js";
import { isCheckable, type Expr, type Holder, type Model, type Relation } from "../../src/model/model.js";
import { validate } from "../../src/model/validate/index.js";
import type { Random } from "./random.js";

const PRINCIPALS = ["user", "bot"];
const RESOURCES = ["doc", "doc2", "team"];
const ROLES = ["owner", "roles/view er", "__proto__"];
const PERMISSIONS = ["can", "task:read", 'say "hi"'];
const LINKS = ["parent", "peer"];

const FLAGS = ["a", "b"];

/** The conditions `a` and `b`, each true when the context's flag of that name is, and unknown without it. */
const CONDITIONS = {
  conditions: FLAGS.map((name): ConditionDef => ({
    name,
    function: name,
    input: {
      kind: "object",
      fields: [{ name: "context", schema: { kind: "object", fields: [{ name, schema: { kind: "boolean" } }] } }],
    },
    values: { kind: "object", closed: true, fields: [] },
  })),
  functions: FLAGS.map((name): FunctionDef => ({
    name,
    params: ["given"],
    boolean: true,
    body: { kind: "field", name, of: { kind: "field", name: "context", of: { kind: "variable", name: "given" } } },
  })),
};

export const ODD_IDS = [
  ...[
    "a",
    "1",
    "*",
    "__proto__",
    "constructor",
    "a#owner",
    "#",
    "a:b",
    "a/b",
    "~1",
    "%2F",
    "a b",
    "-",
    "..",
    "[owner]",
  ],
  ...['"', "\\", "\n", "\0", "é", "😀", "\ufeffx", "\u2028", "x".repeat(300)],
];

/** A valid Model with recursion, intersections, exclusions, usersets, wildcards and conditions. */
export function randomModel(random: Random, name: string): Model {
  for (;;) {
    const types = RESOURCES.slice(0, 1 + random.below(RESOURCES.length));
    const model: Model = {
      format: 1,
      ...CONDITIONS,
      name,
      types: [
        ...PRINCIPALS.map((principal) => ({ name: principal, relations: [] })),
        ...types.map((type) => ({ name: type, relations: randomRelations(random, types) })),
      ],
    };
    if (validate(model).length === 0) return model;
  }
}

/** A small Model with no recursion and few features, so that much of the library is cut from it. */
export function sparseModel(random: Random, name: string): Model {
  const [usersets, links, everyone, carried, linkRole] = random.several(5, 5, () => random.chance(0.3));
  const standing = random.chance(0.6);
  const kinds = ["anyOf", ...random.subset(["allOf", "except"], 0.6)] as const;
  const given = (holder: Holder): Holder => (carried && random.chance(0.5) ? { ...holder, condition: "a" } : holder);
  const relationsOf = (isTop: boolean): Relation[] => {
    const [hasLink, names] = [isTop && links, ["owner", "viewer"]];
    const leaf = (): Expr => {
      if (standing && random.chance(0.3)) return { kind: "condition", name: random.pick(FLAGS) };
      if (hasLink && random.chance(0.4))
        return { kind: "through", link: "parent", name: random.pick([...names, "can"]) };
      return { kind: "relation", name: random.pick(hasLink && linkRole ? [...names, "parent"] : names) };
    };
    const expr = (depth: number): Expr => {
      if (depth === 0 || random.chance(0.25)) return leaf();
      // Conditions alone make a term that rests on no fact.
      const isFactless = standing && random.chance(0.3);
      const [kind, terms] = [
        random.pick(kinds),
        FLAGS.map((name) => (isFactless ? { kind: "condition", name } : expr(depth - 1))),
      ];
      return kind === "except" ? { kind, kept: terms[0]!, removed: terms[1]! } : { kind, terms };
    };
    const holders = (): Holder[] => [
      given({ type: "user" }),
      ...(everyone ? [{ type: "user", everyone: true }] : []),
      ...(isTop && usersets ? [given({ type: "team", relation: random.pick([...names, "can"]) })] : []),
    ];
    return [
      ...(hasLink
        ? [{ kind: "link", name: "parent", holders: [given({ type: "team" })], asRole: linkRole || undefined }]
        : []),
      ...names.map((role) => ({ kind: "role", name: role, holders: holders(), includes: [] })),
      { kind: "permission", name: "can", expr: expr(isTop ? 2 : random.below(2)) },
    ];
  };
  const types = [
    ...PRINCIPALS.map((principal) => ({ name: principal, relations: [] })),
    { name: "doc", relations: relationsOf(true) },
    ...(usersets || links ? [{ name: "team", relations: relationsOf(false) }] : []),
  ];
  return { format: 1, ...((carried || standing) && CONDITIONS), name, types };
}

function randomRelations(random: Random, types: string[]): Relation[] {
  const member = () => random.pick([...ROLES, ...PERMISSIONS]);
  const maybeConditional = (holder: Holder): Holder =>
    random.chance(0.2) ? { ...holder, condition: random.pick(FLAGS) } : holder;
  const holder = (): Holder =>
    random.pick([
      { type: random.pick([...PRINCIPALS, ...types]) },
      { type: random.pick(PRINCIPALS), everyone: true },
      { type: random.pick(types), relation: member() },
    ]);
  const expr = (depth: number): Expr => {
    const roll = depth === 0 ? random.below(4) : random.below(11);
    if (roll < 2 && random.chance(0.15)) return { kind: "condition", name: random.pick(FLAGS) };
    if (roll < 2) return { kind: "relation", name: random.chance(0.7) ? random.pick(ROLES) : member() };
    if (roll < 4) return { kind: "through", link: random.pick(LINKS), name: member() };
    if (roll < 9) return { kind: roll < 7 ? "anyOf" : "allOf", terms: random.several(2, 3, () => expr(depth - 1)) };
    return { kind: "except", kept: expr(depth - 1), removed: expr(random.below(depth)) };
  };
  const refined = (name: string): Expr => ({
    kind: random.pick(["anyOf", "allOf"]),
    terms: [{ kind: "assigned", name }, expr(1)],
  });
  return [
    ...LINKS.map((name): Relation => ({
      kind: "link",
      name,
      holders: random.several(1, 2, () => maybeConditional({ type: random.pick(types) })),
      asRole: random.chance(0.2) || undefined,
    })),
    ...ROLES.map((name, position): Relation => ({
      kind: "role",
      name,
      holders: [{ type: "user" }, ...random.several(0, 2, holder).map(maybeConditional)],
      includes: random.subset(ROLES.slice(position + 1), 0.3).map((included) => ({ name: included })),
      expr: random.chance(0.2) ? refined(name) : undefined,
    })),
    ...PERMISSIONS.map((name): Relation => ({ kind: "permission", name, expr: expr(2) })),
  ];
}

/** Few ids, so that facts meet and form cycles. */
export function randomWorld(random: Random, model: Model) {
  const ids = [...new Set(random.several(3, 3, () => random.pick(ODD_IDS)))];
  const resourceTypes = model.types.filter(({ relations }) => relations.length > 0);
  const subjects = [...ids.map((id) => `user:${id}`), "user:stranger", `bot:${ids[0]}`, `doc:${ids[0]}`];
  const fact = () => {
    const type = random.pick(resourceTypes);
    const relation = random.pick(type.relations.filter((candidate) => candidate.kind !== "permission"));
    const holder = random.pick(relation.holders);
    const subject = {
      type: holder.type,
      id: holder.everyone ? undefined : random.pick(ids),
      relation: holder.relation,
    };
    const condition = holder.condition === undefined ? {} : { condition: { name: holder.condition, values: {} } };
    return spellFact({ ...condition, subject, relation: relation.name, resource: `${type.name}:${random.pick(ids)}` });
  };
  const checks = resourceTypes.flatMap((type) =>
    type.relations
      .filter(isCheckable)
      .flatMap(({ name }) =>
        ids.flatMap((id) => subjects.map((subject) => ({ subject, permission: name, resource: `${type.name}:${id}` }))),
      ),
  );
  const context = () => Object.fromEntries(random.subset(FLAGS, 0.7).map((flag) => [flag, random.chance(0.6)]));
  return { ids, subjects, fact, context, checks, size: resourceTypes.length };
}
