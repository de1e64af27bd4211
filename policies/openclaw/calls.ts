import { rule } from "rolesmith";
import { APPROVAL_METHODS, NODE_METHODS, PAIRING_METHODS, READ_METHODS, WRITE_METHODS } from "./methods.js";
import { ADMIN, APPROVALS, type Caller, holds, PAIRING, READ, type Scopes, TALK_SECRETS, WRITE } from "./scopes.js";

function scopeOf(method: string): string {
  if (READ_METHODS.includes(method)) return READ;
  if (WRITE_METHODS.includes(method)) return WRITE;
  if (PAIRING_METHODS.includes(method)) return PAIRING;
  if (APPROVAL_METHODS.includes(method)) return APPROVALS;
  return ADMIN;
}

/** The first gate: does an operator's request get as far as the method's handler? */
export function reaches(scopes: Scopes, method: string): boolean {
  return holds(scopes, scopeOf(method));
}

/** May this client call the method? Node methods are for nodes alone, and all others for operators with the scope. */
export const can_call = rule(({ role, scopes, method }: Caller & { role: "operator" | "node"; method: string }) =>
  NODE_METHODS.includes(method) ? role === "node" : role === "operator" && reaches(scopes, method),
);

function changesConfig(message: string): boolean {
  return /^\s*\/config[\s:]+(?:set|unset)(?:\s|$)/i.test(message);
}

/** May the caller send this chat message? `/config set` and `/config unset` are for admins. */
export const can_send_chat = rule(
  ({ scopes, message }: Caller & { message: string }) =>
    reaches(scopes, "chat.send") && (!changesConfig(message) || holds(scopes, ADMIN)),
);

/** May the caller read the Talk configuration? Its secrets need a scope of their own as well. */
export const can_read_talk_config = rule(
  ({ scopes, include_secrets }: Caller & { include_secrets?: boolean | null }) =>
    reaches(scopes, "talk.config") && (!include_secrets || holds(scopes, TALK_SECRETS)),
);
