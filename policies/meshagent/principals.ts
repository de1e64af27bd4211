import { holders, principal } from "rolesmith";

export const user = principal("user", "A person.");

/** Who may be given a role: a single identity, a group's members, or one of a project's three circles. */
export const anyone = holders(
  user,
  "agent",
  "service_account",
  "group#member",
  "project#member",
  "project#agent",
  "project#service_account",
);
