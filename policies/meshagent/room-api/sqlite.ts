import { rule } from "rolesmith";
import { covers, coversNamespace, tableAllows } from "./matching.js";
import type { Call, DatabaseEntry, Namespace, TableAccess } from "./scope.js";

interface OnDatabase {
  action: "create_table" | "drop" | "inspect" | "list_tables" | "execute";
  database: string;
  namespace?: Namespace;
}

interface OnTable {
  action: keyof TableAccess;
  database: string;
  table: string;
  namespace?: Namespace;
}

/** May the token create or list SQLite databases, or use this database or table? */
export const sqlite = rule((call: Call<{ action: "create_database" | "list_databases" } | OnDatabase | OnTable>) => {
  const grant = call.scope.sqlite;
  if (grant == null) return false;
  switch (call.action) {
    case "create_database":
    case "list_databases":
      return grant[call.action] ?? true;
    case "read":
    case "write":
    case "alter":
      return grant.databases == null || allowsOnTable(grant.databases, call);
    default:
      return grant.databases == null || allowsOnDatabase(grant.databases, call);
  }
});

/** Any entry for the database may allow. Only `drop` is off when unset. */
function allowsOnDatabase(entries: readonly DatabaseEntry[], { action, database, namespace }: OnDatabase): boolean {
  return entries.some((entry) => covers(entry, database, namespace) && (entry[action] ?? action !== "drop"));
}

/** Entries for the table decide. Where there are none, a database entry with no table list allows everything. */
function allowsOnTable(entries: readonly DatabaseEntry[], { action, database, table, namespace }: OnTable): boolean {
  const forDatabase = entries.filter((entry) => covers(entry, database, namespace));
  const forTable = forDatabase
    .flatMap((entry) => entry.tables ?? [])
    .filter(
      (entry) => entry.database === database && entry.table === table && coversNamespace(entry.namespace, namespace),
    );
  if (forTable.length > 0) return forTable.some((entry) => tableAllows(entry, action));
  return forDatabase.some((entry) => entry.tables == null);
}
