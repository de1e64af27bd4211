import type { Fact } from "../../src/model/facts.js";
import type { Random } from "./random.js";

const numbered = (prefix: string, count: number) => Array.from({ length: count }, (_, index) => `${prefix}${index}`);

/** A policy that is mostly a table, as a cloud's is, with enough keys and roles to pass each size at which the lowering changes. */
export function randomCatalogue(random: Random, name: string) {
  const keys = numbered("svc.key", 70);
  const names = numbered("roles/r", random.pick([6, 20, 80]));
  const isChain = random.chance(0.5);
  const isNested = random.chance(0.7);
  const hasCustom = random.chance(0.7);
  const hasExcept = random.chance(0.6);
  const everyone = random.chance(0.4);
  const holders = `[user, "team#member"${everyone ? ', "user:*"' : ""}]`;
  const roles = names.map((role, position) => {
    const includes = isChain ? names.slice(position + 1, position + 2) : random.subset(names.slice(position + 1), 0.05);
    const grants = random.subset(keys, random.pick([0.02, 0.3]));
    return `"${role}": { holders: ${holders}, includes: ${JSON.stringify(includes)}, grants: ${JSON.stringify(grants)} }`;
  });

  const type = (type: string, parents: string[]) => {
    const link = parents.length > 0;
    const inherited = (some: string[]) =>
      some.map((one) => [one, `anyOf(assigned("${one}"), it.parent("${one}"))`] as const);
    const terms = new Map(
      link ? inherited(random.pick([keys, names, [...keys, ...names], random.subset(keys, 0.5)])) : [],
    );
    for (const key of random.subset(keys, random.pick([0, 0, 0.05, 0.05, 1]))) {
      const own = terms.get(key) ?? `assigned("${key}")`;
      terms.set(key, hasExcept && random.chance(0.7) ? `except(${own}, it.banned)` : `allOf(${own}, open)`);
    }
    return `const ${type} = resource("${type}")
  ${link ? `.links({ parent: ${JSON.stringify(parents)} })` : ""}
  .catalogue(keys)
  .roles({ banned: [user, "team#member"], ${roles.join(",\n")} })
  ${hasCustom ? `.customRoles({ named: ["custom/*"], holders: ${holders} })` : ""}
  .refine((it, assigned) => ({ ${[...terms].map(([one, term]) => `"${one}": ${term}`).join(",\n")} }))
  .permissions((it) => ({ guest: ${hasExcept ? "except" : "anyOf"}(it.banned, it["${random.pick(keys)}"]) }));`;
  };
  const source = `import { allOf, anyOf, except, policy, principal, resource, when, type Request } from "rolesmith";
const keys = ${JSON.stringify(keys)} as const;
const open = when(({ context }: Request<{ open: boolean }>) => context.open);
const user = principal("user");
const team = resource("team").roles({ member: [user, "team#member"] });
${type("org", [])}
${type("folder", isNested ? ["org", "folder"] : ["org"])}
export default policy("${name}", { types: [user, team, org, folder] });`;

  const custom = hasCustom ? numbered("custom/c", 3) : [];
  const users = numbered("user:u", 3);
  const resources = ["org:o", ...numbered("folder:f", 12)];
  const holder = () => random.pick([...users, "team:t0#member", "team:t1#member"]);
  const facts: Fact[] = [
    ...resources
      .slice(1)
      .map((resource, position) => ({ subject: resources[isNested ? position : 0]!, relation: "parent", resource })),
    ...random.several(3, 3, () => ({ subject: holder(), relation: "member", resource: `team:t${random.below(2)}` })),
    ...random.several(2, 4, () => ({ subject: holder(), relation: "banned", resource: random.pick(resources) })),
    ...random.several(10, 16, () => ({
      subject: everyone && random.chance(0.1) ? "user:*" : holder(),
      relation: random.pick(hasCustom && random.chance(0.3) ? custom : names),
      resource: random.pick(resources),
    })),
  ];
  const documents = Object.fromEntries(
    custom.slice(1).map((role) => [role, { includedPermissions: random.subset(keys, 0.3) }]),
  );
  return { source, facts, roles: documents, users, resources, names: [...keys, ...names, "guest"] };
}
