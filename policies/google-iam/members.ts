import { anyOf, holders, lowerAscii, principal, type Request, resource, when } from "rolesmith";

const user = principal("user", "A Google account, by its address.");
const serviceAccount = principal("serviceAccount", "A service account, by its address.");
const federated = principal("principal", "One federated identity, by its whole principal:// name.");
const federatedSet = principal("principalSet", "A principalSet:// name. It matches only a caller of that very name.");
const anonymous = principal("anonymous", "The caller with no credentials, anonymous:anonymous.");

const isAnyone = when(() => true);

const isSignedIn = when(({ subject }: Request) => subject.startsWith("user:") || subject.startsWith("serviceAccount:"));

const isInDomain = when(
  ({ subject, on }: Request) =>
    subject.startsWith("user:") && lowerAscii(subject).endsWith(`@${lowerAscii(on.slice("domain:".length))}`),
);

/** A Google group. Groups may nest. */
const group = resource("group").roles({ member: [user, serviceAccount, "group#member", "deleted#member"] });

/** Every user whose address is in one domain. */
const domain = resource("domain").permissions(() => ({ member: isInDomain }));

/** Anyone at all, signed in or not. */
const allUsers = resource("allUsers").permissions(() => ({ member: isAnyone }));

/** Every user and service account. */
const allAuthenticatedUsers = resource("allAuthenticatedUsers").permissions(() => ({ member: isSignedIn }));

/** A deleted user, service account or group. It keeps its place in a binding, and matches nobody. */
const deleted = resource("deleted").permissions(() => ({ member: anyOf() }));

/** Every kind of member that a binding can name. */
export const members = holders(
  user,
  serviceAccount,
  federated,
  federatedSet,
  "group#member",
  "domain#member",
  "allUsers#member",
  "allAuthenticatedUsers#member",
  "deleted#member",
);

export const memberTypes = holders(
  user,
  serviceAccount,
  federated,
  federatedSet,
  anonymous,
  group,
  domain,
  allUsers,
  allAuthenticatedUsers,
  deleted,
);
