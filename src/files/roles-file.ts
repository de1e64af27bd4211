import { type CustomRoles, readCustomRoles, type RoleDocument } from "../model/custom-roles.js";
import type { Diagnostic } from "../model/diagnostic.js";
import type { Model } from "../model/model.js";
import type { Problem } from "../model/problem.js";
import { type DataFile, readDataFile } from "./data.js";
import { refusal } from "./source.js";
import { straySpaces } from "./stray-space.js";

export interface FileRoles {
  readonly roles: CustomRoles;
  readonly warnings: readonly Diagnostic[];
}

/** The custom roles under a file's `roles` key. */
export function readRolesKey(file: DataFile, model: Model, roles: unknown): FileRoles {
  return readRoles(file, model, roles ?? {}, (problem) => problem);
}

/** A file that is one role document and nothing else. */
export function readRoleFile(path: string, model: Model, name: string): FileRoles {
  const file = readDataFile(path);
  // In a write null deletes a role, but a file that holds nothing is a slip.
  const document = (file.value ?? {}) as RoleDocument;
  const { roles, warnings } = readRoles(file, model, { [name]: document }, (problem) => ({
    ...problem,
    path: problem.path.slice(2),
  }));
  return { roles, warnings: [...warnings, ...straySpaces(file)] };
}

function readRoles(file: DataFile, model: Model, roles: unknown, inFile: (problem: Problem) => Problem): FileRoles {
  const { problems, warnings } = readCustomRoles(model, roles);
  if (problems.length > 0) throw refusal(file.path, problems, (found) => file.diagnose(inFile(found), "invalid-role"));
  return {
    roles: roles as CustomRoles,
    warnings: warnings.map((found) => ({ ...file.diagnose(inFile(found), "idle-pattern"), severity: "warning" })),
  };
}
