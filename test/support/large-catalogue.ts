import { Random } from "./random.js";

const random = new Random(1);
const long = "of-a-service-with-a-long-name";

export const KEYS = Array.from({ length: 500 }, (_, index) => `key${index}.${long}`);

/** What each role grants. Together they are past the size at which tables become data. */
export const ROLES: Record<string, string[]> = Object.fromEntries(
  Array.from({ length: 120 }, (_, index) => [
    index < 2 ? `roles/r${index}` : `roles/r${index}.${long}`,
    random.subset(KEYS, index < 2 ? 0.05 : 0.4),
  ]),
);

export function catalogueFiles(roles = ROLES) {
  return {
    "roles.json": JSON.stringify({ keys: KEYS, roles }),
    "policy.ts": `import { anyOf, each, policy, principal, resource } from "rolesmith";
import data from "./roles.json" with { type: "json" };
const user = principal("user");
const roles = Object.fromEntries(Object.entries(data.roles).map(([name, grants]) => [name, { holders: user, grants }]));
const org = resource("org").catalogue(data.keys).roles(roles);
const project = resource("project")
  .links({ parent: org })
  .catalogue(data.keys)
  .roles(roles)
  .refine((project, assigned) => each(data.keys, (key) => anyOf(assigned(key), project.parent(key))));
export default policy("large", { types: [user, org, project] });`,
  };
}
