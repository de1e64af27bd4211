import { rule } from "rolesmith";

export const ADMIN = "operator.admin";
export const APPROVALS = "operator.approvals";
export const PAIRING = "operator.pairing";
export const READ = "operator.read";
export const TALK_SECRETS = "operator.talk.secrets";
export const WRITE = "operator.write";

const ALL_SCOPES = [ADMIN, APPROVALS, PAIRING, READ, TALK_SECRETS, WRITE];

export type Scopes = readonly string[];

export interface Caller {
  /** What the caller holds. */
  scopes: Scopes;
}

/** A scope belongs to the role that its name starts with. */
export function belongsTo(scope: string, role: string): boolean {
  return scope.startsWith(`${role}.`);
}

/** Admin stands in for every operator scope, known or not, and write for read. Any other scope must be held itself. */
export function holds(scopes: Scopes, required: string): boolean {
  return (
    scopes.includes(required) ||
    (scopes.includes(ADMIN) && belongsTo(required, "operator")) ||
    (scopes.includes(WRITE) && required === READ)
  );
}

export function holdsAll(scopes: Scopes, required: Scopes): boolean {
  return required.every((scope) => holds(scopes, scope));
}

/** Do the caller's scopes meet the required one? */
export const satisfies = rule(({ scopes, required }: Caller & { required: string }) => holds(scopes, required));

interface Authentication {
  auth: "shared_secret" | "trusted_proxy" | "none";
  /** The scopes that the caller says it has. */
  declared?: Scopes | null;
}

/** The scopes of an HTTP caller, sorted. A shared secret gives all six, whatever the caller declares. */
export const effective_scopes = rule(({ auth, declared }: Authentication) =>
  auth === "shared_secret" || declared == null ? ALL_SCOPES : [...new Set(declared)].toSorted(),
);
