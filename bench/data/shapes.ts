/** Small policies, each of one shape that is costly when it is large. */

const HEAD = `import { anyOf, except, policy, principal, resource } from "rolesmith";
const user = principal("user");`;

export const TWO_ROLES = `${HEAD}
const doc = resource("doc")
  .roles({ viewer: user, editor: { holders: user, includes: ["viewer"] } })
  .permissions((doc) => ({ read: doc.viewer, write: doc.editor }));
export default policy("two", { types: [user, doc] });`;

export const STACKED_BANS = `${HEAD}
const dir = resource("dir")
  .links({ up: "dir" })
  .roles({ banned: user, admin: user, editor: user, reader: user })
  .refine((dir, assigned) => {
    const inherited = (name: "admin" | "editor" | "reader") => anyOf(assigned[name], dir.up[name]);
    return {
      banned: anyOf(assigned.banned, dir.up.banned),
      admin: except(inherited("admin"), dir.banned),
      editor: except(anyOf(inherited("editor"), dir.admin), dir.banned),
      reader: except(anyOf(inherited("reader"), dir.editor), dir.banned),
    };
  });
export default policy("stacked", { types: [user, dir] });`;

export const BANS = `${HEAD}
const team = resource("team").roles({ member: [user, "team#member"] });
const doc = resource("doc")
  .roles({ reader: [user, "team#member"], banned: [user, "team#member"] })
  .permissions((doc) => ({ open: except(doc.reader, doc.banned) }));
export default policy("bans", { types: [user, team, doc] });`;

export const CATALOGUE = `${HEAD}
import roles from "./roles.json" with { type: "json" };
const project = resource("project")
  .catalogue([...new Set(roles.flatMap((role) => role.includedPermissions))])
  .roles(Object.fromEntries(roles.map((role) => [role.name, { holders: user, grants: role.includedPermissions }])));
export default policy("catalogue", { types: [user, project] });`;
