import { randomUUID } from "node:crypto";
import type { Client, Pool, QueryConfig } from "pg";
import { connectionConfig } from "./postgres-connection.js";
import {
  acceptHead,
  BATCH_ROWS,
  type Head,
  HEAD_COLUMNS,
  type HeadRow,
  loadDriver,
  newStamp,
  reasonOf,
  STAMP_KEY,
  stampRow,
  type Store,
  StoreError,
  type StoreOptions,
  type Write,
} from "./store.js";

const POLL_MS = 2_000;
/** A connection that died in silence holds up every later read until this has passed. */
const HEAD_MS = 5_000;
const CONNECTIONS = 2;
const SERIALIZATION_FAILURE = "40001";

const SCHEMA = `
  CREATE TABLE rolesmith_head (version integer NOT NULL, policy text NOT NULL, id text NOT NULL, revision bigint NOT NULL);
  CREATE TABLE rolesmith_rows (key text COLLATE "C" PRIMARY KEY, value text NOT NULL);
  CREATE TABLE rolesmith_log (revision bigint PRIMARY KEY, entry text NOT NULL);`;

const HEAD = `SELECT ${HEAD_COLUMNS}, pg_is_in_recovery() AS standby FROM rolesmith_head`;
const LOG = "SELECT entry FROM rolesmith_log WHERE revision > $1 AND revision <= $2 ORDER BY revision";
// One statement, so that a server that stalls holds no lock.
const COMMIT = `
  WITH won AS (
    UPDATE rolesmith_head SET revision = $1::bigint, version = greatest(version, $9::integer)
    WHERE revision = $1::bigint - 1 AND id = $7::text
      AND (SELECT value FROM rolesmith_rows WHERE key = '${STAMP_KEY}') IS NOT DISTINCT FROM $8::text
    RETURNING revision
  ),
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

export async function openPostgres(url: string, options: StoreOptions): Promise<Store> {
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
    await prepare(client, where, options.policy);
    // The pool drops a connection that breaks while idle, and opens another when asked.
    const pool = new pg.Pool({ ...config, max: CONNECTIONS }).on("error", ignore);
    return new PostgresStore(pool, newClient, where, options);
  } catch (failure) {
    if (failure instanceof StoreError) throw failure;
    const reason = plain ? reasonOf(failure) : `error ${(failure as NodeJS.ErrnoException).code ?? "unknown"}`;
    throw new StoreError(`${where} did not open: ${reason}`);
  } finally {
    await client.end();
  }
}

function ignore(): void {}

async function prepare(client: Client, where: string, policy: string): Promise<void> {
  // Servers that start together take turns, and each must see what the one before it created.
  await client.query("BEGIN ISOLATION LEVEL READ COMMITTED");
  await client.query("SELECT pg_advisory_xact_lock(hashtext('rolesmith schema'))");
  const found = await client.query(
    "SELECT FROM pg_tables WHERE tablename = 'rolesmith_head' AND schemaname = ANY (current_schemas(false))",
  );
  if (found.rowCount === 0) {
    await client.query(SCHEMA);
    await client.query("INSERT INTO rolesmith_head VALUES (1, $1, $2, 0)", [policy, randomUUID()]);
  }
  if (headOf((await client.query(HEAD)).rows, where, policy).stamp === "") {
    const insert = "INSERT INTO rolesmith_rows VALUES ($1, $2) ON CONFLICT DO NOTHING";
    await client.query(insert, [STAMP_KEY, stampRow(newStamp())]);
  }
  await client.query("COMMIT");
}

function headOf([row]: readonly (HeadRow & { standby: boolean })[], where: string, policy: string): Head {
  if (row?.standby) throw new StoreError(`${where} is a standby, which may be behind. Connect to the primary.`);
  return acceptHead(where, row, policy);
}

class PostgresStore implements Store {
  #poll: NodeJS.Timeout | undefined;
  #listener: Client | undefined;

  constructor(
    private readonly pool: Pool,
    private readonly newClient: () => Client,
    private readonly where: string,
    private readonly options: StoreOptions,
  ) {}

  async head(): Promise<Head> {
    return headOf(await this.#read({ text: HEAD, query_timeout: HEAD_MS }), this.where, this.options.policy);
  }

  async snapshot(take: (texts: readonly string[]) => void): Promise<Head> {
    const client = this.newClient();
    const ask = <Result>(answer: Promise<Result>): Promise<Result> =>
      answer.catch((failure: unknown) => Promise.reject(this.#failure(failure)));
    try {
      await ask(client.connect());
      await ask(client.query("BEGIN ISOLATION LEVEL REPEATABLE READ READ ONLY"));
      const head = headOf((await ask(client.query(HEAD))).rows, this.where, this.options.policy);
      await ask(client.query("DECLARE everything NO SCROLL CURSOR FOR SELECT value FROM rolesmith_rows"));
      for (;;) {
        const { rows } = await ask(client.query<{ value: string }>(`FETCH ${BATCH_ROWS} FROM everything`));
        take(rows.map(({ value }) => value));
        if (rows.length < BATCH_ROWS) return head;
      }
    } finally {
      await client.end();
    }
  }

  async log(after: number, upTo: number): Promise<string[]> {
    return (await this.#read<{ entry: string }>({ text: LOG, values: [after, upTo] })).map(({ entry }) => entry);
  }

  async commit({ after, stamp, version, put, delete: deleted, entry }: Write): Promise<boolean> {
    try {
      const rows = [
        [...put.keys(), STAMP_KEY],
        [...put.values(), stampRow(stamp)],
      ];
      const expected = [after.id, stampRow(after.stamp)];
      const values = [after.revision + 1, deleted, ...rows, entry, this.options.logLength, ...expected, version];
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

  async #read<Row extends object>(query: QueryConfig & { query_timeout?: number }): Promise<Row[]> {
    for (let attempt = 0; ; attempt++) {
      const started = Date.now();
      try {
        return (await this.pool.query<Row>({ ...query })).rows;
      } catch (failure) {
        // After the database restarts, each pooled connection may fail once, and at once.
        if (attempt < CONNECTIONS && Date.now() - started < HEAD_MS / 2) continue;
        throw this.#failure(failure);
      }
    }
  }

  #failure(cause: unknown): StoreError {
    return new StoreError(`${this.where} failed: ${reasonOf(cause)}`);
  }
}
