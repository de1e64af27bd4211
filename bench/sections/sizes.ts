import { mkdirSync, readFileSync, writeFileSync } from "node:fs";
import { join } from "node:path";
import { gunzipSync } from "node:zlib";
import { load as loadFiveRoles } from "../../generated/google-iam/index.js";
import { type Authorizer, type Fact, loadAuthorizer } from "../../src/runtime/index.js";
import { Random } from "../../src/samples/random.js";
import { namesIn } from "../../src/testing/lists.js";
import { BANS, CATALOGUE, STACKED_BANS, TWO_ROLES } from "../data/shapes.js";
import { inTurns } from "../measure.js";
import { ratio, type Target, targetTable } from "../tables.js";
import { received } from "../workloads/workload.js";
import { inScratch, rolesmith } from "./building.js";
import type { Section } from "./section.js";

/** Other people's models are not part of this repository. */
const SUITES = process.env.BENCH_SUITES ?? "../shared/suites";
const GOOGLE_ROLES = join(SUITES, "google/roles.json.gz");

interface GoogleRole {
  readonly name: string;
  readonly includedPermissions: readonly string[];
}

type Open = (name: string, facts: readonly Fact[]) => Promise<Authorizer>;

const fact = (subject: string, relation: string, resource: string): Fact => ({ subject, relation, resource });
const many = <Item>(count: number, make: (index: number) => Item): Item[] =>
  Array.from({ length: count }, (_, index) => make(index));

function expectSize(names: readonly string[], size: number): void {
  if (names.length !== size) throw new Error(`A list has ${names.length} names, where ${size} are right`);
}

/** 1,000 users with a role each, given on a project, its folder or its organization. Half of the checks are allowed. */
function iamChecks(roles: readonly GoogleRole[]): { facts: Fact[]; checks: [string, string, string][] } {
  const random = new Random(1);
  const places = (project: number): string[] => [`project:${project}`, `folder:${project % 10}`, "organization:o"];
  const users = many(1000, (user) => ({ subject: `user:${user}`, role: random.pick(roles), at: places(user % 100) }));
  const facts = [
    ...many(100, (project) => many(2, (up) => fact(places(project)[up + 1]!, "parent", places(project)[up]!))).flat(),
    ...users.map(({ subject, role, at }) => fact(subject, role.name, random.pick(at))),
  ];
  const checks = many(20_000, (index): [string, string, string] => {
    const { subject, role, at } = random.pick(users);
    return [subject, random.pick((index % 2 ? role : random.pick(roles)).includedPermissions), at[0]!];
  });
  return { facts, checks: received(checks) };
}

async function catalogueCheck(open: Open, all: readonly GoogleRole[]): Promise<Target> {
  const five = (await loadFiveRoles()) as unknown as Authorizer;
  const fiveRoles = ["viewer", "editor", "owner"]
    .concat("resourcemanager.organizationViewer", "resourcemanager.organizationAdmin")
    .map((role) => {
      five.replace([fact("user:a", `roles/${role}`, "project:p")]);
      return { name: `roles/${role}`, includedPermissions: five.listPermissions("user:a", "project:p").permissions };
    });
  const sides = [
    { authz: await open("hierarchy", []), ...iamChecks(all.filter((role) => role.includedPermissions.length > 0)) },
    { authz: five, ...iamChecks(fiveRoles) },
  ];
  for (const { authz, facts } of sides) authz.replace(facts);
  const times = await inTurns(
    sides.map(({ authz, checks }) => () => {
      for (const [subject, permission, resource] of checks) authz.check(subject, permission, resource);
    }),
  );
  const micros = times.map((time) => (time * 1000) / sides[0]!.checks.length);
  return ratio("A check with Google's roles on `google-iam`'s hierarchy, against its five", 3, micros, "µs");
}

async function stackedBans(open: Open): Promise<Target[]> {
  const sides = [];
  for (const depth of [1000, 100]) {
    const chain = many(depth, (level) => fact(`dir:${level}`, "up", `dir:${level + 1}`));
    sides.push({ depth, authz: await open("stacked", [fact("user:a", "admin", "dir:0"), ...chain]) });
  }
  const questions: Record<string, (authz: Authorizer, depth: number) => void> = {
    check: (authz, depth) => expectSize(authz.check("user:a", "reader", `dir:${depth}`) ? ["user:a"] : [], 1),
    listResources: (authz, depth) => expectSize(authz.listResources("user:a", "reader", "dir").resources, depth + 1),
    listSubjects: (authz, depth) => expectSize(namesIn(authz.listSubjects("user", "reader", `dir:${depth}`)), 1),
    explain: (authz, depth) => void authz.explain("user:a", "reader", `dir:${depth}`),
  };
  const targets: Target[] = [];
  for (const [name, ask] of Object.entries(questions)) {
    const times = await inTurns(
      sides.map(
        ({ authz, depth }) =>
          () =>
            ask(authz, depth),
      ),
    );
    targets.push(
      ratio(`Three inherited roles under an inherited ban: \`${name}\` at depth 1,000 against 100`, 15, times),
    );
  }
  return targets;
}

async function explainedDeny(open: Open): Promise<Target> {
  const authz = await open(
    "stacked",
    many(2000, (parent) => fact(`dir:${parent}`, "up", "dir:item")),
  );
  const times = await inTurns([
    () => authz.explain("user:a", "banned", "dir:item"),
    () => authz.check("user:a", "banned", "dir:item"),
  ]);
  return ratio("Explaining a deny for an item with 2,000 parents, against the check", 3, times);
}

/** One user reads 1,000 documents through a team each, and 1,000 users read one. A tenth of each are banned, by a team. */
async function listsUnderExcept(open: Open): Promise<Target[]> {
  const authz = await open(
    "bans",
    many(1000, (index) => [
      ...[fact("user:a", "member", `team:${index}`), fact(`team:${index}#member`, "reader", `doc:${index}`)],
      ...[fact(`user:${index}`, "member", `team:all-${index}`), fact(`team:all-${index}#member`, "reader", "doc:all")],
      ...(index % 10 ? [] : [fact(`team:${index}#member`, "banned", `doc:${index}`)]),
      ...(index % 10 ? [] : [fact(`team:all-${index}#member`, "banned", "doc:all")]),
    ]).flat(),
  );
  const lists = {
    listResources: (permission: string) => authz.listResources("user:a", permission, "doc").resources,
    listSubjects: (permission: string) => namesIn(authz.listSubjects("user", permission, "doc:all")),
  };
  const targets: Target[] = [];
  for (const [name, list] of Object.entries(lists)) {
    const times = await inTurns([() => expectSize(list("open"), 900), () => expectSize(list("reader"), 1000)], 31);
    targets.push(ratio(`\`${name}\` of 1,000 under \`except\`, against the same with no ban`, 3, times));
  }
  return targets;
}

export const sizes: Section = () =>
  inScratch(async (folder) => {
    const rolesText = gunzipSync(readFileSync(GOOGLE_ROLES)).toString();
    const sources = { two: TWO_ROLES, stacked: STACKED_BANS, bans: BANS, catalogue: CATALOGUE };
    for (const [name, source] of Object.entries(sources)) {
      mkdirSync(join(folder, name));
      writeFileSync(join(folder, name, "policy.ts"), source);
    }
    writeFileSync(join(folder, "catalogue/roles.json"), rolesText);
    await rolesmith("import", "iam-roles", GOOGLE_ROLES, "--out", join(folder, "hierarchy"));
    const openlane = join(SUITES, "openfga/openlane/tests/tests.yaml");
    await rolesmith("import", "openfga", openlane, "--out", join(folder, "openlane"));

    const build = (name: string) => () => rolesmith("build", join(folder, name), "--out", join(folder, "out"));
    const output = (name: string, file: string): Buffer => readFileSync(join(folder, "out", name, file));
    const open: Open = (name, facts) =>
      loadAuthorizer(JSON.parse(output(name, "model.json").toString()), { wasm: output(name, "policy.wasm"), facts });
    const [two, ...builds] = await inTurns(["two", "openlane", "catalogue", "hierarchy"].map(build), 3);
    for (const name of ["stacked", "bans"]) await build(name)();
    const lines = output("two", "policy.rego").toString().trimEnd().split("\n").length;
    return {
      markdown: targetTable([
        ratio("Building Openlane's model, against two roles", 5, [builds[0]!, two!]),
        ratio("Building Google's roles from a JSON file, against two roles", 8, [builds[1]!, two!]),
        ratio("The same on `google-iam`'s three levels", 8, [builds[2]!, two!]),
        await catalogueCheck(open, JSON.parse(rolesText)),
        ...(await stackedBans(open)),
        ...(await listsUnderExcept(open)),
        await explainedDeny(open),
        {
          what: "The own Rego of a policy with two roles",
          bound: "at most",
          limit: 150,
          measured: [lines],
          unit: " lines",
        },
      ]),
    };
  });
