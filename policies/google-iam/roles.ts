import { keys } from "rolesmith";
import { members } from "./members.js";

const viewing = keys("resourcemanager.projects.get", "resourcemanager.projects.getIamPolicy");
const editing = keys(...viewing, "resourcemanager.projects.update");
const owning = keys(...editing, "resourcemanager.projects.delete", "resourcemanager.projects.setIamPolicy");
const administering = keys(
  "resourcemanager.organizations.get",
  "resourcemanager.organizations.getIamPolicy",
  "resourcemanager.organizations.setIamPolicy",
  "resourcemanager.folders.get",
  "resourcemanager.folders.getIamPolicy",
  "resourcemanager.folders.setIamPolicy",
);

export const permissions = keys(...owning, ...administering);

export const roles = {
  /** Reads projects, and who has access to them. */
  "roles/viewer": { holders: members, grants: viewing },
  /** Also changes projects. */
  "roles/editor": { holders: members, grants: editing },
  /** Also deletes projects, and decides who has access to them. */
  "roles/owner": { holders: members, grants: owning },
  /** Sees the organization itself. */
  "roles/resourcemanager.organizationViewer": { holders: members, grants: keys("resourcemanager.organizations.get") },
  /** Decides who has access to the organization and to all that is in it. */
  "roles/resourcemanager.organizationAdmin": {
    holders: members,
    grants: keys(...administering, ...viewing, "resourcemanager.projects.setIamPolicy"),
  },
};
