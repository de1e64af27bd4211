/** A small policy with every kind of relation. */
export const DRIVE = `
import { allOf, anyOf, except, policy, principal, resource } from "rolesmith";
const user = principal("user");
const group = resource("group").roles({ member: [user, "group#member"] });
const folder = resource("folder")
  .links({ parent: "folder", twin: "folder" })
  .roles({ reader: [user, "user:*", "group#member"], member: user, blocked: [user, "group#member"] })
  .permissions((folder) => ({
    view: anyOf(folder.reader, folder.parent("view")),
    read: allOf(anyOf(folder.reader, folder.parent("read")), folder.member),
    open: except(anyOf(folder.reader, folder.parent("open")), folder.blocked),
    both: anyOf(folder.reader, allOf(folder.parent("both"), folder.twin("both"))),
    unless_both: except(folder.member, folder("both")),
  }));
const doc = resource("doc").links({ folder }).permissions((doc) => ({ view: doc.folder.view }));
export default policy("drive", { types: [user, group, folder, doc] });
`;
