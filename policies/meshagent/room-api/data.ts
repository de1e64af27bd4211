import { rule } from "rolesmith";
import { covers, tableAllows } from "./matching.js";
import type { Call, MemoryPermissions, Namespace, TableAccess } from "./scope.js";

type DatasetCall = Call<
  { action: "list_tables" } | { action: keyof TableAccess; table: string; namespace?: Namespace }
>;

/** May the token list the dataset's tables, or use this one? Any entry for the table may allow. */
export const dataset = rule((call: DatasetCall) => {
  const grant = call.scope.dataset;
  if (grant == null) return false;
  if (call.action === "list_tables") return grant.list_tables ?? true;
  if (grant.tables == null) return true;
  return grant.tables.some((entry) => covers(entry, call.table, call.namespace) && tableAllows(entry, call.action));
});

type MemoryCall = Call<{ action: "list" } | { action: keyof MemoryPermissions; name: string; namespace?: Namespace }>;

/** May the token list the memories, or use this one? Any entry for the memory may allow. */
export const memory = rule((call: MemoryCall) => {
  const grant = call.scope.memory;
  if (grant == null) return false;
  if (call.action === "list") return grant.list ?? true;
  if (grant.memories == null) return true;
  return grant.memories.some(
    (entry) => covers(entry, call.name, call.namespace) && (entry.permissions?.[call.action] ?? true),
  );
});
