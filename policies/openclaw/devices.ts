import { rule } from "rolesmith";
import { reaches } from "./calls.js";
import { ADMIN, belongsTo, type Caller, holds, holdsAll, type Scopes } from "./scopes.js";

interface DeviceCaller extends Caller {
  /** Set when the caller signed in with a paired device's token. */
  own_device?: string | null;
}

/** A paired device looks after itself alone, unless it is an admin. */
function mayActOn({ scopes, own_device }: DeviceCaller, device: string): boolean {
  return own_device == null || own_device === device || holds(scopes, ADMIN);
}

interface Approval extends DeviceCaller {
  request: { device: string; roles: readonly string[]; scopes?: Scopes | null };
  /** The scopes of the device's current token. A request that names none inherits them. */
  existing_scopes?: Scopes | null;
}

/** May the caller approve this pairing request? Nobody hands out or renews an operator scope that they lack. */
export const can_approve_device = rule((approval: Approval) => {
  const { scopes, request, existing_scopes } = approval;
  if (!reaches(scopes, "device.pair.approve") || !mayActOn(approval, request.device)) return false;

  const requested = request.scopes ?? [];
  if (!requested.every((scope) => request.roles.some((role) => belongsTo(scope, role)))) return false;
  if (!request.roles.includes("operator")) return true;

  const granted = requested.length > 0 ? requested : (existing_scopes ?? []);
  const operatorScopes = granted.filter((scope) => belongsTo(scope, "operator"));
  return holdsAll(scopes, operatorScopes);
});

interface Management extends DeviceCaller {
  device: string;
  /** Set to rotate or revoke a token: the scopes of that token. */
  token_scopes?: Scopes | null;
}

/** May the caller see, reject or remove this device's pairing, or rotate or revoke its token? */
export const can_manage_device = rule((management: Management) => {
  const { scopes, device, token_scopes } = management;
  return reaches(scopes, "device.pair.remove") && mayActOn(management, device) && holdsAll(scopes, token_scopes ?? []);
});

interface Access {
  roles: readonly string[];
  scopes: Scopes;
}

/** Does a reconnecting device ask for more than was approved? Then it must wait for a new approval. */
export const needs_upgrade = rule(
  ({ approved, requested }: { approved: Access; requested: Access }) =>
    requested.roles.some((role) => !approved.roles.includes(role)) || !holdsAll(approved.scopes, requested.scopes),
);
