import { makerOf, type Program, sourceOf } from "../generate/program.js";
import { STATEMENTS_SOURCE } from "../productions/helpers.js";

const IMPORTS = `import { duration, inRange, instant, lowerAscii, matches, required, rule, when } from "rolesmith";
import type { Duration, Instant, Integer, IpAddress, IpRange, Params, Request } from "rolesmith";
import { access } from "./access.js";`;

export const POLICY_NAME = "programs";
export const VIEWER = { subject: "user:u", relation: "viewer", resource: "doc:d" };

/** Between them, the two permissions of a condition tell true, false and unknown apart. */
export const permissionsOf = (name: string): [allOf: string, except: string] => [`${name}_and`, `${name}_unless`];

export const moduleOf = (program: Program, name: string): string => `${IMPORTS}\n${sourceOf(program, name)}\n`;

/** One policy of many programs, each in a file of its name. */
export function policyFiles(programs: ReadonlyMap<string, Program>): Map<string, string> {
  const named = (role: Program["role"]) => [...programs.keys()].filter((name) => programs.get(name)!.role === role);
  const isMade = (name: string) => makerOf(programs.get(name)!) !== undefined;
  const siblings = (name: string) => (isMade(name) ? `, earlier as ${name}_earlier, later as ${name}_later` : "");
  const permissions = named("condition").map((name) => {
    const [and, unless] = permissionsOf(name);
    const own = `${and}: allOf(doc.viewer, ${name}), ${unless}: except(doc.viewer, ${name}),`;
    const sibling = (which: string) => `${name}_${which}: allOf(doc.viewer, ${name}_${which}),`;
    return isMade(name) ? `${sibling("earlier")} ${own} ${sibling("later")}` : own;
  });
  const main = [
    'import { allOf, except, policy, principal, resource } from "rolesmith";',
    'import { access } from "./access.js";',
    ...[...programs.keys()].map((name) => `import { tested as ${name}${siblings(name)} } from "./${name}.js";`),
    'const user = principal("user");',
    `const doc = resource("doc").roles({ viewer: [user] }).permissions((doc) => ({\n${permissions.join("\n")}\n}));`,
    `export default policy("${POLICY_NAME}", { types: [user, doc], statements: access, rules: { ${named("rule").join(", ")} } });`,
  ];
  return new Map([
    ["policy.ts", main.join("\n")],
    ["access.ts", STATEMENTS_SOURCE],
    ...[...programs].map(([name, program]) => [`${name}.ts`, moduleOf(program, name)] as const),
  ]);
}
