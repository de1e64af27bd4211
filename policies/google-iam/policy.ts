import { anyOf, each, keys, policy, resource } from "rolesmith";
import { members, memberTypes } from "./members.js";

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

const permissions = keys(...owning, ...administering);

const roles = {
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

/** What holds on a resource holds on all below it. */
const inherited = keys(
  ...permissions,
  "roles/viewer",
  "roles/editor",
  "roles/owner",
  "roles/resourcemanager.organizationViewer",
  "roles/resourcemanager.organizationAdmin",
);

const customRoles = { named: ["organizations/*/roles/*", "projects/*/roles/*"], holders: members };

/** The root of the hierarchy. */
const organization = resource("organization").catalogue(permissions).roles(roles).customRoles(customRoles).iam({
  collection: "organizations",
  kind: "cloudresourcemanager.googleapis.com/Organization",
  get: "resourcemanager.organizations.getIamPolicy",
  set: "resourcemanager.organizations.setIamPolicy",
});

/** A group of projects and other folders. */
const folder = resource("folder")
  .links({ parent: [organization, "folder"] })
  .catalogue(permissions)
  .roles(roles)
  .customRoles(customRoles)
  .refine((folder, assigned) => each(inherited, (name) => anyOf(assigned[name], folder.parent[name])))
  .iam({
    collection: "folders",
    kind: "cloudresourcemanager.googleapis.com/Folder",
    get: "resourcemanager.folders.getIamPolicy",
    set: "resourcemanager.folders.setIamPolicy",
  });

/** The level at which services are used. */
const project = resource("project")
  .links({ parent: [organization, folder] })
  .catalogue(permissions)
  .roles(roles)
  .customRoles(customRoles)
  .refine((project, assigned) => each(inherited, (name) => anyOf(assigned[name], project.parent[name])))
  .iam({
    collection: "projects",
    kind: "cloudresourcemanager.googleapis.com/Project",
    get: "resourcemanager.projects.getIamPolicy",
    set: "resourcemanager.projects.setIamPolicy",
  });

export default policy("google-iam", {
  description: "Google Cloud's IAM over organizations, folders and projects.",
  types: [...memberTypes, organization, folder, project],
});
