import { openPostgres } from "./postgres.js";
import { openSqlite } from "./sqlite.js";
import { type Store, StoreError, type StoreOptions } from "./store.js";

/** `db` is a file, `:memory:` or a PostgreSQL URL. */
export async function openStore(db: string, options: StoreOptions): Promise<Store> {
  if (/^postgres(ql)?:\/\//i.test(db)) return openPostgres(db, options);
  // SQLite would take a blank name for a temporary database, and lose every write at exit.
  if (db.trim() === "" || /:\/\/|password=/i.test(db)) {
    throw new StoreError("The database must be a SQLite file, :memory: or a postgres:// URL.");
  }
  return openSqlite(db, options);
}
