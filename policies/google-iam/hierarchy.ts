import { anyOf, each, holders, resource } from "rolesmith";
import { members, memberTypes } from "./members.js";
import { permissions, roles } from "./roles.js";

/** What holds on a resource holds on all below it. */
const inherited = [...permissions, ...(Object.keys(roles) as (keyof typeof roles & string)[])];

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
  .refine((folder, assigned) => each(inherited, (name) => anyOf(assigned(name), folder.parent(name))))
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
  .refine((project, assigned) => each(inherited, (name) => anyOf(assigned(name), project.parent(name))))
  .iam({
    collection: "projects",
    kind: "cloudresourcemanager.googleapis.com/Project",
    get: "resourcemanager.projects.getIamPolicy",
    set: "resourcemanager.projects.setIamPolicy",
  });

export const types = holders(...memberTypes, organization, folder, project);
