import { join } from "node:path";
import { GOOGLE_IAM } from "../../files/shipped.js";
import { readText } from "../../files/text.js";
import { literal } from "../typescript.js";

/** What `hierarchy.ts` guards the IAM service with. The catalogue needs them, whether or not a role has them. */
export const GUARDS = ["organizations", "folders", "projects"].flatMap((collection) =>
  ["get", "set"].map((verb) => `resourcemanager.${collection}.${verb}IamPolicy`),
);

/** Takes the place of google-iam's own `roles.ts`. The roles' text stays in JSON, where it cannot become code. */
const ROLES = `import { members } from "./members.js";
import data from "./roles.json" with { type: "json" };

interface Catalogue {
  permissions: readonly string[];
  roles: readonly { name: string; title?: string; includedPermissions: readonly string[] }[];
}

const catalogue: Catalogue = data;

export const permissions = catalogue.permissions;

export const roles = Object.fromEntries(
  catalogue.roles.map(({ name, title, includedPermissions }) => [
    name,
    { holders: members, grants: includedPermissions, description: title },
  ]),
);
`;

/** The TypeScript of a policy that is google-iam with the roles in `roles.json`, by file name. */
export function policySources(name: string): [string, string][] {
  const shipped = (file: string): string => readText(join(GOOGLE_IAM.folder, file));
  return [
    ["policy.ts", shipped("policy.ts").replace(literal(GOOGLE_IAM.name), () => literal(name))],
    ["members.ts", shipped("members.ts")],
    ["hierarchy.ts", shipped("hierarchy.ts")],
    ["roles.ts", ROLES],
  ];
}
