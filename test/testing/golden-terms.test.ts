import { readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { expect, test } from "vitest";
import { suiteLines } from "../../src/cli/print/suite.js";
import { paletteFor } from "../../src/cli/print/terminal.js";
import type { Expr, Model, Relation } from "../../src/model/model.js";
import { validate } from "../../src/model/validate/index.js";
import { Reference } from "../../src/reference/index.js";
import { referenceEngine } from "../../src/testing/engines.js";
import { readGolden } from "../../src/testing/golden/file.js";
import { planTable } from "../../src/testing/golden/plan.js";
import { runGolden } from "../../src/testing/golden/run.js";
import { askTable } from "../../src/testing/golden/table.js";
import { termsOf } from "../../src/testing/golden/terms.js";
import { randomModel, randomWorld } from "../support/random-model.js";
import { Random } from "../support/random.js";
import { allOf, anyOf, folderWith, held, link, modelOf, permission, role, through, user } from "./support.js";

const { conditions, functions } = randomModel(new Random(1), "flags");
const withFlags = (types: Record<string, Relation[]>): Model => ({ ...modelOf(types), conditions, functions });
const [a, b] = ["a", "b"].map((name): Expr => ({ kind: "condition", name }));
const except = (kept: Expr, removed: Expr): Expr => ({ kind: "except", kept, removed });

test("the terms show conditions, exceptions, combinations, links and holders", () => {
  const model = withFlags({
    team: [role("member", [user, { type: "user", everyone: true }])],
    post: [
      link("owners", "team"),
      { kind: "link", name: "guests", holders: [{ type: "team", condition: "b" }] },
      role("admin", [user], ["editor"]),
      role("editor"),
      role("barred"),
      role("temp", [{ type: "user", condition: "a" }]),
      permission("delete", allOf(held("editor"), a)),
      permission("edit", except(held("admin"), anyOf(b, held("barred")))),
      permission("peek", anyOf(b, held("temp"), through("guests", "member"))),
      permission("sell", allOf(held("admin"), through("owners", "member"))),
    ],
  });
  expect(termsOf(model).flat()).toEqual([
    "post#admin is for user",
    "post#barred is for user",
    "post#editor is for user",
    "post#guests leads to team [b]",
    "post#owners leads to team",
    "post#temp is for user [a]",
    "(anyone) -> post#peek if b",
    "post#admin & team#member on owners -> post#sell",
    "post#admin -> post#delete if a",
    "post#admin -> post#edit unless b or post#barred",
    "post#editor -> post#delete if a",
    "post#temp [a] -> post#peek",
    "post#temp [a] -> post#temp",
    "team#member on guests [b] -> post#peek",
    "team#member is for user, user:*",
  ]);
});

test("an allOf of long unions is one line, not their product", () => {
  const unions = [..."pqrstu"].map((letter) => Array.from({ length: 10 }, (_, index) => `${letter}${index}`));
  const all = permission("all", allOf(...unions.map((names) => anyOf(...names.map(held)))));
  const lines = termsOf(modelOf({ doc: [...unions.flat().map((name) => role(name)), all] })).flat();
  expect(lines.filter((line) => line.includes("doc#all"))).toEqual([
    `${unions.map((names) => `(doc#${names.join(" or doc#")})`).join(" & ")} -> doc#all`,
  ]);
});

const deleting = (expr: Expr) => withFlags({ post: [role("admin"), role("member"), permission("delete", expr)] });
const [narrow, wide] = [deleting(held("admin")), deleting(anyOf(held("admin"), allOf(held("member"), a)))];

async function compare(model: Model, path: string) {
  const golden = await runGolden(model, { path, expected: readGolden(path) }, [referenceEngine(model)]);
  const result = { name: "", passed: golden.passed, engines: ["reference" as const], files: [], golden };
  return { ...golden, text: suiteLines(result, { palette: paletteFor({ isTTY: false }), verbose: false }).join("\n") };
}

test("a grant that is added behind a condition fails the file", async () => {
  const path = join(folderWith(), "roles.golden.txt");
  await runGolden(narrow, { path, update: true }, [referenceEngine(narrow)]);
  expect(await compare(narrow, path)).toMatchObject({ passed: true, text: expect.not.stringContaining("format 1") });
  expect(await compare(wide, path)).toMatchObject({
    passed: false,
    text: expect.stringMatching(/post#member -> post#delete if a\n +in the policy, but not in the file/),
  });
});

test("the terms show who may set roles, and what statements allow", () => {
  const types = narrow.types.map((type) =>
    type.name === "post" ? { ...type, iam: { collection: "posts", get: "member", set: "admin" } } : type,
  );
  const statements = [
    { effect: "allow", actions: ["*:get", "job:run"], resources: ["*"] },
    { effect: "deny", actions: ["*"], resources: ["job:payroll"] },
  ] as const;
  const model = { ...narrow, types, statements: { actions: [], roles: [{ name: "operator", statements }] } };
  expect(termsOf(model).flat().slice(2)).toEqual([
    "post#member -> get the IAM policy",
    "post#admin -> set the IAM policy",
    "operator allows *:get on *",
    "operator allows job:run on *",
    "operator denies * on job:payroll",
  ]);
});

test("a file in format 1 is held to its table alone, with a note", async () => {
  const text = "format 1\npost#admin -> post#admin\npost#admin -> post#delete\npost#member -> post#member\n";
  const path = join(folderWith({ golden: text }), "golden");
  expect(await compare(wide, path)).toMatchObject({
    passed: true,
    text: expect.stringContaining("--update adds conditional grants"),
  });
  expect(await compare(deleting(held("member")), path)).toMatchObject({ passed: false });
});

test("a file passes as Windows saves it, and with spaces at the ends of its lines", async () => {
  const path = join(folderWith(), "roles.golden.txt");
  await runGolden(wide, { path, update: true }, [referenceEngine(wide)]);
  writeFileSync(path, `\ufeff${readFileSync(path, "utf8").replaceAll("\n", " \r\n")}`, "utf16le");
  expect(await compare(wide, path)).toMatchObject({ passed: true });
  expect(await compare(narrow, path)).toMatchObject({ passed: false });
});

/** The Model with one part of one relation taken from another Model. */
function mutated(random: Random, model: Model): Model {
  const donor = randomModel(random, "donor");
  const graft = (own: Expr, other: Expr): Expr => {
    if (own.kind === "except" && random.chance(0.7)) return { ...own, removed: graft(own.removed, other) };
    if (!("terms" in own) || random.chance(0.3)) return random.pick([anyOf, allOf, except])(own, other);
    const position = random.below(own.terms.length);
    return { ...own, terms: own.terms.with(position, graft(own.terms[position]!, other)) };
  };
  const [type, position] = [model.types[2]!, random.below(model.types[2]!.relations.length)];
  const [own, other] = [type, donor.types[2]!].map(({ relations }) => relations[position]!);
  const term = random.pick([a, b, held("owner"), through("parent", "can"), other.expr ?? held("can")]);
  const changed = own.kind === "permission" ? { ...own, expr: graft(own.expr, term) } : other;
  const result = {
    ...model,
    types: model.types.with(2, { ...type, relations: type.relations.with(position, changed) }),
  };
  return validate(result).length === 0 ? result : mutated(random, model);
}

test("no change to a random Model that changes an answer leaves its golden file as it was", async () => {
  const tableOf = async (model: Model) => String(await askTable(planTable(model), referenceEngine(model)));
  let caughtByTerms = 0;
  for (let seed = 1; seed <= Number(process.env.PROPERTY_MODELS ?? 40); seed++) {
    const random = new Random(seed);
    const before = randomModel(random, "before");
    const after = mutated(random, before);
    const sameTerms = String(termsOf(before)) === String(termsOf(after));
    if ((await tableOf(before)) !== (await tableOf(after))) continue;
    caughtByTerms += Number(!sameTerms);
    const world = randomWorld(random, before);
    for (let round = 0; sameTerms && round < 4; round++) {
      const facts = random.several(10 * world.size, 20 * world.size, world.fact);
      const [one, other] = [before, after].map((model) => new Reference(model, facts));
      const requests = random.subset(world.checks, 0.5).map((check) => ({ ...check, context: world.context() }));
      expect(
        requests.filter((request) => one.check(request) !== other.check(request)),
        `seed ${seed}`,
      ).toEqual([]);
    }
  }
  expect(caughtByTerms).toBeGreaterThan(5);
});

test("the terms do not depend on the order of declarations", () => {
  const model = randomModel(new Random(7), "any");
  const types = model.types.map((type) => ({ ...type, relations: type.relations.toReversed() })).toReversed();
  expect(termsOf({ ...model, types })).toEqual(termsOf(model));
});
