import { existsSync } from "node:fs";
import { join } from "node:path";
import { readDataFile } from "../../files/data.js";
import { readCustomRoles } from "../../model/custom-roles.js";
import { type Diagnostic, DiagnosticError, error, warning } from "../../model/diagnostic.js";
import { isRecord } from "../../model/json.js";
import type { Model } from "../../model/model.js";
import { quote } from "../../model/suggest.js";
import { checkFolder, type ImportOptions, policyName, proveSources, writeFolder } from "../folder.js";
import { type GoogleRole, grantsOf, readRoles } from "./read.js";
import { GUARDS, policySources } from "./sources.js";

export const CUSTOM_ROLES_FILE = "custom-roles.json";

export interface IamRolesImport {
  readonly model: Model;
  readonly files: readonly string[];
  readonly removed: readonly string[];
  readonly roles: number;
  readonly customRoles: number;
  readonly permissions: number;
  readonly warnings: readonly Diagnostic[];
}

/** Turns Google's roles into a policy folder. On a `DiagnosticError`, nothing has been written. */
export function importIamRoles(path: string, options: ImportOptions): IamRolesImport {
  const name = policyName(options);
  checkFolder(options);
  const warnings: Diagnostic[] = [];
  const all = readRoles(path, warnings);
  const predefined = all.filter(({ isCustom }) => !isCustom);
  const custom = all.filter((role) => role.isCustom && grantsOf(role).length > 0);
  // With those of roles that are off, so that asking about one is a denial and not an error.
  const permissions = [...new Set([...GUARDS, ...all.flatMap((role) => role.permissions ?? [])])].sort();
  const roles = predefined.map((role) => ({ name: role.name, title: role.title, includedPermissions: grantsOf(role) }));
  const files = new Map([...policySources(name), ["roles.json", jsonFile({ permissions, roles })]]);
  const model = prove(files, path);

  // A write merges, so a role that is off or has gone must be named to be removed from a store that has it.
  const gone = [
    ...rolesIn(join(options.out, CUSTOM_ROLES_FILE)),
    ...all.flatMap((role) => (role.isCustom ? role.name : [])),
  ];
  const documents = {
    ...Object.fromEntries(gone.sort().map((role) => [role, null])),
    ...customDocuments(custom, model),
  };
  if (gone.length > 0) files.set(CUSTOM_ROLES_FILE, jsonFile({ roles: documents }));
  const removed = writeFolder(options.out, files);
  return {
    model,
    files: [...files.keys()],
    removed,
    roles: predefined.length,
    customRoles: custom.length,
    permissions: permissions.length,
    warnings: [...warnings, ...all.flatMap(idleWarning), ...guardWarning(all)],
  };
}

function rolesIn(earlier: string): string[] {
  const value = existsSync(earlier) ? readDataFile(earlier).value : undefined;
  return isRecord(value) && isRecord(value.roles) ? Object.keys(value.roles) : [];
}

/** One permission to a line, so that a new import can be reviewed as a diff. */
function jsonFile(value: object): string {
  return `${JSON.stringify(value, null, 1)}\n`;
}

function prove(files: ReadonlyMap<string, string>, path: string): Model {
  try {
    return proveSources(files);
  } catch (failure) {
    if (!(failure instanceof DiagnosticError)) throw failure;
    // Their places are in a scratch folder that has gone.
    throw new DiagnosticError(
      failure.diagnostics.map(({ code, message, hint }) =>
        error(code, undefined, `${path} cannot be imported. ${message}`, hint),
      ),
    );
  }
}

function customDocuments(roles: readonly GoogleRole[], model: Model): object {
  const documents = Object.fromEntries(
    roles.map((role) => [
      role.name,
      { title: role.title, description: role.description, includedPermissions: grantsOf(role) },
    ]),
  );
  const [problem] = readCustomRoles(model, JSON.parse(JSON.stringify(documents))).problems;
  if (problem) throw roles.find(({ name }) => name === problem.path[1])!.input.error(problem.message, problem.hint);
  return documents;
}

function idleWarning(role: GoogleRole): Diagnostic[] {
  if (grantsOf(role).length > 0) return [];
  const [code, cause] = role.off ? ["role-off", `is ${role.off}`] : ["empty-role", "lists no permissions"];
  const effect = role.isCustom
    ? "It is written as null, which removes it, so a binding to it grants nothing."
    : "It can be bound, and grants nothing.";
  const hint =
    role.off || role.permissions ? undefined : 'If it has some, give what "gcloud iam roles describe" prints.';
  return [warning(code, role.input.get("name").at, `${quote(role.name)} ${cause}. ${effect}`, hint)];
}

function guardWarning(roles: readonly GoogleRole[]): Diagnostic[] {
  const setters = GUARDS.filter((guard) => guard.endsWith(".setIamPolicy"));
  if (roles.some((role) => setters.some((guard) => grantsOf(role).includes(guard)))) return [];
  const message = "None of these roles may set an IAM policy, so the IAM service would refuse every SetIamPolicy.";
  return [warning("no-iam-admin", undefined, message, "If you will serve this policy, import roles/owner too.")];
}
