/** Reads google.iam.admin.v1.Role as `gcloud` and the REST API print it. */
import { type Diagnostic, DiagnosticError, error, warning } from "../../model/diagnostic.js";
import { displayName } from "../../files/text.js";
import { isRecord } from "../../model/json.js";
import { RELATION_NAME } from "../../model/layout.js";
import { quote, suggest } from "../../model/suggest.js";
import { readDocuments } from "../documents.js";
import type { Input } from "../input.js";

export interface GoogleRole {
  readonly name: string;
  readonly title?: string;
  readonly description?: string;
  readonly isCustom: boolean;
  /** Why it grants nothing, whatever it lists. */
  readonly off?: "disabled" | "deleted";
  /** Sorted. Undefined where the file has no such list. */
  readonly permissions?: readonly string[];
  readonly input: Input;
}

const KEYS = [
  "name",
  "title",
  "description",
  "includedPermissions",
  "included_permissions",
  "stage",
  "etag",
  "deleted",
];
const STAGES = ["ALPHA", "BETA", "GA", "DEPRECATED", "DISABLED", "EAP"];
const ROLE_NAME = /^((?:organizations|projects)\/[^\s/]+\/)?roles\/[\w.-]+$/;
/** `storage.buckets.get`, or `iam.googleapis.com/oauthClients.list`. No role or link has this shape. */
const PERMISSION = /^[\w-]+\.[\w./-]+$/;

const DESCRIBE = '"gcloud iam roles list" prints none. Give what "gcloud iam roles describe" prints for each role.';

/** Each role once, sorted by name, so that the same roles always give the same files. */
export function readRoles(path: string, warnings: Diagnostic[] = []): GoogleRole[] {
  const roles = new Map<string, GoogleRole>();
  const documents = documentsOf(path);
  const last = documents.at(-1);
  if (last && isRecord(last.value) && last.value.nextPageToken) {
    const message = "This is not the last page of the list, so roles are missing.";
    warnings.push(warning("partial-list", last.get("nextPageToken").at, message, "Add the other pages to the file."));
  }
  for (const role of documents.flatMap(rolesIn).map(readRole)) {
    const first = roles.get(role.name) ?? roles.set(role.name, role).get(role.name)!;
    // Neither copy is known to be the newer, and joining them could grant what was withdrawn.
    if (grantsOf(first).join() !== grantsOf(role).join()) {
      const hint = `Keep one. The first is on line ${first.input.at.line}.`;
      throw role.input.get("name").error(`${quote(role.name)} is given twice, with different permissions.`, hint);
    }
  }
  const refusal = (message: string, hint: string): DiagnosticError =>
    new DiagnosticError([error("invalid-import", undefined, `${displayName(path)} ${message}`, hint)]);
  if (roles.size === 0) throw refusal("has no roles.", 'Give what "gcloud iam roles describe" prints.');
  if ([...roles.values()].every(({ permissions }) => !permissions))
    throw refusal("gives no role's permissions.", DESCRIBE);
  return [...roles.keys()].sort().map((name) => roles.get(name)!);
}

export function grantsOf({ off, permissions = [] }: GoogleRole): readonly string[] {
  return off ? [] : permissions;
}

function documentsOf(path: string): Input[] {
  try {
    return readDocuments(path);
  } catch (failure) {
    if (!(failure instanceof DiagnosticError) || failure.diagnostics[0]!.code !== "duplicate-key") throw failure;
    // `describe` prints no `---`, so a loop of them runs together.
    const first: Diagnostic = {
      ...failure.diagnostics[0]!,
      hint: 'If another role starts here, put a line "---" before it.',
    };
    throw new DiagnosticError([first]);
  }
}

function rolesIn(document: Input): Input[] {
  if (Array.isArray(document.value)) return document.items();
  if (!document.get("bindings").absent)
    throw document.error("This is an IAM policy, not a role.", 'Import it with "rolesmith import iam".');
  // The API wraps its lists.
  return document.get("roles").absent ? [document] : document.get("roles").items();
}

/** Strict, because a misspelt `deleted` or `stage` would leave a role in force. */
function readRole(input: Input): GoogleRole {
  const given = input.only(KEYS).get("name");
  if (given.absent) throw input.error("The role has no name.", "Add one, such as name: projects/p1/roles/auditor.");
  const name = given.text();
  const match = RELATION_NAME.test(name) ? ROLE_NAME.exec(name) : null;
  if (!match) {
    const hint = "Write roles/ID, projects/ID/roles/ID or organizations/ID/roles/ID.";
    throw given.error(`${quote(name)} cannot name a role.`, hint);
  }
  const stage = input.get("stage").optionalText()?.toUpperCase();
  if (stage !== undefined && !STAGES.includes(stage))
    throw input.get("stage").error(`Unknown stage ${quote(stage)}.`, suggest(stage, STAGES));
  const isDeleted = !input.get("deleted").absent && input.get("deleted").boolean();
  const [list, second] = [input.get("includedPermissions"), input.get("included_permissions")].filter(
    ({ absent }) => !absent,
  );
  if (second) throw second.error("The role has two lists of permissions.", "Keep one.");
  return {
    name,
    title: input.get("title").label(),
    description: input.get("description").label(),
    isCustom: match[1] !== undefined,
    off: isDeleted ? "deleted" : stage === "DISABLED" ? "disabled" : undefined,
    permissions: list && [...new Set(list.items().map(readPermission))].sort(),
    input,
  };
}

function readPermission(input: Input): string {
  const permission = input.text();
  if (PERMISSION.test(permission) && RELATION_NAME.test(permission)) return permission;
  const hint = "Write it in full, as service.resource.verb, with no wildcard or space.";
  throw input.error(`${quote(permission)} cannot name a permission.`, hint);
}
