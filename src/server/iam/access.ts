import { isCheckable } from "../../model/model.js";
import { nameProblem, typeOf } from "../../model/names.js";
import type { Replica } from "../replica.js";

/** A check for names that come from a caller: one that the policy does not know is a no, not a fault. */
export function holds({ catalog, authorizer }: Replica, caller: string, permission: string, resource: string): boolean {
  if (nameProblem(catalog, caller) ?? nameProblem(catalog, resource)) return false;
  const relation = catalog.relation(typeOf(resource), permission);
  return relation !== undefined && isCheckable(relation) && authorizer.check(caller, permission, resource);
}
