import { folderWith } from "./engines.js";

/** Two builds of one policy, as in a rolling deploy. The newer permits more, and each addition can carry a ban. */
export const rollout = (isNewer: boolean) => {
  const newer = (text: string, older = "") => (isNewer ? text : older);
  return `
import { anyOf, except, policy, principal, provided, type Request, resource, when } from "rolesmith";
const active = when(({ context, values }: Request<{ day: number }, { until: number${newer("; forever?: boolean")} }>) =>
  ${newer("values.forever === true || ")}context.day < values.until);
const user = principal("user");
const deleted = resource("deleted").roles({ member: user });
const team = resource("team").roles({ member: user });
const group = resource("group").roles({ member: [user, "deleted#member"${newer(', "group#member"')}] });
const org = resource("org").roles({ blocked: [user, "group#member"] }).permissions((org) => ({ barred: org.blocked }));
const folder = resource("folder")
  .links({ parent: ${newer('["folder", org]', '"folder"')} })
  .catalogue(["folder.print"${newer(', "folder.scan"')}])
  .roles({
    keeper: user,
    reader: [user, "user:*", "deleted#member"${newer(', "group#member"')}],
    blocked: [user, "deleted#member", provided(user, active)${newer(', "group#member", "team#member", "user:*"')}],
    exiled: "group#member",
    pardoned: ${newer('[user, "group#member"]', "user")},
    ${newer("guest: user,")}
  })
  .customRoles({ named: ["custom/*"], holders: [user] })
  .permissions((folder) => ({
    barred: anyOf(folder.blocked, folder.exiled, folder.parent("barred")),
    read: except(folder.reader, except(folder("barred"), folder.pardoned)),
    peek: folder.reader,
    manage: folder.keeper,
  }))
  .iam({ collection: "folders", get: "manage", set: "manage" });
export default policy("rollout", { types: [user, deleted, group, org, folder${newer(", team")}] });`;
};

export const rolloutFolder = (isNewer: boolean) => folderWith({ "policy.ts": rollout(isNewer) });
