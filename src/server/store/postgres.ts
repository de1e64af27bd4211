import { randomUUID } from "node:crypto";
import type { Client, Pool } from "pg";
import { CONNECT_MS, connectionConfig } from "./postgres-connection.js";
import {
  acceptIdentity,
  type Identity,
  loadDriver,
  type Reading,
  reasonOf,
  SCHEMA_VERSION,
  type Store,
  StoreError,
  type StoreOptions,
  type Write,
} from "./store.js";

const POLL_MS = 2_000;
const CONNECTIONS = 2;
const SERIALIZATION_FAILURE = "40001";

const SCHEMA = `
  CREATE TABLE rolesmith_head (version integer NOT NULL, policy text NOT NULL, id text NOT NULL, revision bigint NOT NULL);
  CREATE TABLE rolesmith_rows (key text COLLATE "C" PRIMARY KEY, value text NOT NULL);
  CREATE TABLE rolesmith_log (revision bigint PRIMARY KEY, entry text NOT NULL);`;

// Each of these is one statement: it sees one revision, and a server that stalls holds no lock.
const SNAPSHOT = `SELECT revision, value AS text FROM rolesmith_head LEFT JOIN rolesmith_rows ON true`;
const SINCE = `
  SELECT head.revision, entry AS text
  FROM rolesmith_head head LEFT JOIN rolesmith_log log ON log.revision > $1 ORDER BY log.revision`;
const COMMIT = `
  WITH won AS (UPDATE rolesmith_head SET revision = $1::bigint WHERE revision = $1::bigint - 1 RETURNING revision),
  deleted AS (DELETE FROM rolesmith_rows USING won WHERE key = ANY ($2::text[])),
  put AS (
    INSERT INTO rolesmith_rows SELECT given.* FROM won, unnest($3::text[], $4::text[]) given
    ON CONFLICT (key) DO UPDATE SET value = excluded.value
  ),
  logged AS (INSERT INTO rolesmith_log SELECT revision, $5::text FROM won WHERE $6::bigint > 0),
  trimmed AS (DELETE FROM rolesmith_log log USING won WHERE log.revision <= $1::bigint - $6::bigint)
  SELECT pg_notify('rolesmith', ''),
    CASE current_setting('synchronous_commit') WHEN 'off' THEN set_config('synchronous_commit', 'on', true) END
  FROM won`;

export async function openPostgres(url: string, { policy, logLength }: StoreOptions): Promise<Store> {
  const pg = await loadDriver("pg", () => import("pg"));
  const config = await connectionConfig(url);
  const newClient = (): Client => new pg.Client(config).on("error", ignore);
  let client: Client;
  try {
    client = newClient();
  } catch {
    throw new StoreError("The PostgreSQL URL is not valid. Percent-encode special characters, and check its options.");
  }
  // A password with a stray "/" or "#" is read as a host or a database, so only a URL that is plain is described.
  const plain = !/^[^/]*\/\/[^/?#]*[/?#].*@/s.test(url);
  const where = `The PostgreSQL database${plain ? ` ${client.host}:${client.port}/${client.database ?? ""}` : ""}`;
  try {
    await client.connect();
    const id = acceptIdentity(where, await identify(client, policy), policy);
    // The pool drops a connection that breaks while idle, and opens another when asked.
    const pool = new pg.Pool({ ...config, max: CONNECTIONS }).on("error", ignore);
    return new PostgresStore(pool, newClient, where, id, logLength);
  } catch (failure) {
    if (failure instanceof StoreError) throw failure;
    const reason = plain ? reasonOf(failure) : `error ${(failure as NodeJS.ErrnoException).code ?? "unknown"}`;
    throw new StoreError(`${where} did not open: ${reason}`);
  } finally {
    await client.end();
  }
}

function ignore(): void {}

async function identify(client: Client, policy: string): Promise<Identity | undefined> {
  // Servers that start together take turns, and each must see what the one before it created.
  await client.query("BEGIN ISOLATION LEVEL READ COMMITTED");
  await client.query("SELECT pg_advisory_xact_lock(hashtext('rolesmith schema'))");
  const found = await client.query(
    "SELECT FROM pg_tables WHERE tablename = 'rolesmith_head' AND schemaname = ANY (current_schemas(false))",
  );
  if (found.rowCount === 0) {
    await client.query(SCHEMA);
    await client.query("INSERT INTO rolesmith_head VALUES ($1, $2, $3, 0)", [SCHEMA_VERSION, policy, randomUUID()]);
  }
  const { rows } = await client.query<Identity>("SELECT * FROM rolesmith_head");
  await client.query("COMMIT");
  return rows[0];
}

class PostgresStore implements Store {
  #poll: NodeJS.Timeout | undefined;
  #listener: Client | undefined;

  constructor(
    private readonly pool: Pool,
    private readonly newClient: () => Client,
    private readonly where: string,
    readonly id: string,
    private readonly logLength: number,
  ) {}

  snapshot(): Promise<Reading> {
    return this.#read(SNAPSHOT, []);
  }

  since(revision: number): Promise<Reading> {
    return this.#read(SINCE, [revision]);
  }

  async commit({ revision, put, delete: deleted, entry }: Write): Promise<boolean> {
    try {
      const values = [revision, deleted, [...put.keys()], [...put.values()], entry, this.logLength];
      return (await this.pool.query(COMMIT, values)).rowCount === 1;
    } catch (failure) {
      // How a lost race looks where the database's default isolation is stricter.
      if ((failure as NodeJS.ErrnoException).code === SERIALIZATION_FAILURE) return false;
      throw new StoreError(`${this.where} failed, and the write may or may not be stored: ${reasonOf(failure)}`);
    }
  }

  watch(wake: () => void): void {
    this.#listen(wake);
    this.#poll = setInterval(() => {
      if (!this.#listener) this.#listen(wake);
      wake();
    }, POLL_MS).unref();
  }

  async close(): Promise<void> {
    clearInterval(this.#poll);
    await Promise.all([this.#listener?.end(), this.pool.end()]);
  }

  /** Only for speed: the poll finds whatever a lost connection misses. */
  #listen(wake: () => void): void {
    const client = (this.#listener = this.newClient());
    const drop = (): void => {
      if (this.#listener !== client) return;
      this.#listener = undefined;
      void client.end();
    };
    client.on("notification", wake).on("error", drop).on("end", drop);
    client
      .connect()
      .then(() => client.query("LISTEN rolesmith"))
      .then(wake, drop);
  }

  async #read(query: string, values: number[]): Promise<Reading> {
    for (let attempt = 0; ; attempt++) {
      const started = Date.now();
      try {
        const { rows } = await this.pool.query<{ revision: string; text: string | null }>(query, values);
        return { revision: Number(rows[0]!.revision), texts: rows.flatMap(({ text }) => text ?? []) };
      } catch (failure) {
        // After the database restarts, each pooled connection may fail once, and at once.
        if (attempt < CONNECTIONS && Date.now() - started < CONNECT_MS / 2) continue;
        throw new StoreError(`${this.where} failed: ${reasonOf(failure)}`);
      }
    }
  }
}
