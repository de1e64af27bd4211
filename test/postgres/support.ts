import { randomUUID } from "node:crypto";
import pg from "pg";

const given = process.env.ROLESMITH_TEST_POSTGRES;
if (!given) throw new Error("These tests need a database. Run them with .ci/postgres.sh.");
export const cluster = given;

export async function sql(db: string, statement: string) {
  const client = new pg.Client(db);
  await client.connect();
  try {
    return await client.query(statement);
  } finally {
    await client.end();
  }
}

export const nameOf = (db: string) => new URL(db).pathname.slice(1);

/** The URL of a new, empty database. */
export async function fresh() {
  const url = new URL(cluster);
  url.pathname = `test_${randomUUID().replaceAll("-", "")}`;
  await sql(cluster, `CREATE DATABASE ${nameOf(url.href)}`);
  return url.href;
}
