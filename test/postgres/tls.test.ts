import { appendFileSync, cpSync, mkdirSync, rmSync, writeFileSync } from "node:fs";
import { execa } from "execa";
import pg from "pg";
import { afterAll, afterEach, beforeAll, expect, test, vi } from "vitest";
import { freePort } from "../../src/opa/sidecar.js";
import { connectionConfig } from "../../src/server/store/postgres-connection.js";
import { startServer } from "../support/server.js";
import { bin, clusterFolder } from "./clusters.js";
import { cluster as withoutTls } from "./support.js";

// A cluster of its own, since the other files' connections must not change under them.
const { folder, at, run } = clusterFolder();
const IS_ENCRYPTED =
  "SELECT CASE WHEN ssl THEN 'tls' ELSE 'plain' END AS way FROM pg_stat_ssl WHERE pid = pg_backend_pid()";
let port: number;

/** Each user is admitted in one way. */
const ADMISSIONS = `
  local all either trust
  host all either 127.0.0.1/32 trust
  hostssl all secure 127.0.0.1/32 trust
  hostnossl all plain 127.0.0.1/32 trust
  hostssl all client 127.0.0.1/32 cert
  hostssl all guarded 127.0.0.1/32 scram-sha-256`;

beforeAll(async () => {
  const request = "req -x509 -newkey ec -pkeyopt ec_paramgen_curve:P-256 -nodes";
  for (const [name, subject] of Object.entries({ server: "localhost", other: "localhost", client: "client" }))
    await run("openssl", `${request} -subj /CN=${subject} -keyout ${name}.key -out ${name}.crt`);
  mkdirSync(at("home/.postgresql"), { recursive: true });
  for (const [from, to] of Object.entries({
    "server.crt": "root.crt",
    "client.crt": "postgresql.crt",
    "client.key": "postgresql.key",
  }))
    cpSync(at(from), at(`home/.postgresql/${to}`));
  cpSync(at("client.key"), at("own.key"));

  port = await freePort();
  await run(bin("initdb"), "-D data -U either -E UTF8 --no-locale --no-sync");
  writeFileSync(at("data/pg_hba.conf"), ADMISSIONS);
  const settings = {
    ...{ port, listen_addresses: "127.0.0.1", unix_socket_directories: folder, ssl: "on", fsync: "off" },
    ...{ ssl_cert_file: at("server.crt"), ssl_key_file: at("server.key"), ssl_ca_file: at("client.crt") },
  };
  for (const [name, value] of Object.entries(settings))
    appendFileSync(at("data/postgresql.conf"), `${name} = '${value}'\n`);
  await run(bin("pg_ctl"), "start -w -D data -l log");
  const users = ["secure", "plain", "client", "guarded"].map(
    (name) => `CREATE USER ${name} SUPERUSER PASSWORD 'right';`,
  );
  await execa(bin("psql"), [urlOf("either@127.0.0.1"), "-Xc", users.join("")]);
});

afterEach(() => void vi.unstubAllEnvs());

afterAll(async () => {
  await run(bin("pg_ctl"), "stop -D data -m immediate").finally(() => rmSync(folder, { recursive: true }));
});

/** `user@host options`, in which `~` is the folder. */
function urlOf(short: string) {
  const [who, options] = short.replaceAll("~", folder).split(" ");
  const base = who === "no-tls" ? withoutTls : `postgres://${who}:${port}/postgres`;
  return options ? `${base}?${options}` : base;
}

async function ours(url: string) {
  const client = new pg.Client(await connectionConfig(url)).on("error", () => undefined);
  try {
    await client.connect();
    return (await client.query(IS_ENCRYPTED)).rows[0].way;
  } finally {
    await client.end();
  }
}

async function outcomes(short: string, env: Record<string, string> = {}) {
  for (const [name, value] of Object.entries({ HOME: "~", ...env })) vi.stubEnv(name, value.replace("~", folder));
  const psql = await execa(bin("psql"), [urlOf(short), "-XwAtc", IS_ENCRYPTED], { reject: false });
  return { ours: await ours(urlOf(short)).catch(() => "fails"), psql: psql.failed ? "fails" : psql.stdout };
}

const MODES = ["disable", "allow", "prefer", "require", "verify-ca", "verify-full"];

test.each([
  ["either@127.0.0.1", "", "plain plain tls tls fails fails"],
  ["secure@127.0.0.1", "", "fails tls tls tls fails fails"],
  ["plain@127.0.0.1", "", "plain plain plain fails fails fails"],
  ["no-tls", "", "plain plain plain fails fails fails"],
  ["either@localhost", "&sslrootcert=~/server.crt", "plain plain tls tls tls tls"],
  ["either@127.0.0.1", "&sslrootcert=~/server.crt", "plain plain tls tls tls fails"],
  ["either@localhost", "&sslrootcert=~/other.crt", "plain plain plain fails fails fails"],
  ["client@localhost", "&sslcert=~/client.crt&sslkey=~/own.key", "fails tls tls tls fails fails"],
  ["client@localhost", "", "fails fails fails fails fails fails"],
  ["either@localhost", "&host=~", "plain plain plain plain plain plain"],
])("each mode does what it does in psql, for %s%s", async (who, options, ways) => {
  for (const [index, mode] of MODES.entries()) {
    const way = ways.split(" ")[index];
    expect(await outcomes(`${who} sslmode=${mode}${options}`), mode).toEqual({ ours: way, psql: way });
  }
});

test.each([
  ["either@localhost", {}, "tls"],
  ["no-tls", {}, "plain"],
  ["either@localhost", { PGSSLMODE: "disable" }, "plain"],
  ["either@localhost", { PGSSLMODE: "require" }, "tls"],
  ["no-tls", { PGSSLMODE: "require" }, "fails"],
  ["either@localhost sslmode=require", { PGSSLMODE: "disable" }, "tls"],
  ["either@localhost", { PGSSLMODE: "verify-full", PGSSLROOTCERT: "~/server.crt" }, "tls"],
  ["either@localhost sslmode=require", { PGSSLROOTCERT: "~/other.crt" }, "fails"],
  ["client@localhost", { PGSSLCERT: "~/client.crt", PGSSLKEY: "~/own.key" }, "tls"],
  ["client@localhost sslmode=verify-full", { HOME: "~/home" }, "tls"],
  ["either@localhost sslmode=requir", {}, "fails"],
])("%s with %o is as in psql", async (short, env, way) => {
  expect(await outcomes(short, env)).toEqual({ ours: way, psql: way });
});

test.each([
  ["either@localhost ssl=true", "fails"],
  ["either@localhost sslrootcert=~/other.crt", "fails"],
  ["either@localhost sslrootcert=~/server.crt", "tls"],
  ["either@localhost sslrootcert=system", "fails"],
  ["either@localhost sslmode=no-verify&sslrootcert=~/other.crt", "tls"],
  ["either@localhost ssl=0", "plain"],
])("%s keeps the driver's meaning", async (short, way) => {
  expect((await outcomes(short)).ours).toBe(way);
});

test.each([
  ["either@localhost sslmode=requir", '"requir" is not one of disable, allow'],
  ["either@localhost sslmode=require&sslrootcert=~/none.crt", /sslrootcert: .*none\.crt: there is no such file/],
  ["either@localhost sslmode=require&sslrootcert=~/log", "not a PEM file"],
  ["either@localhost sslmode=require&sslrootcert=system", "needs sslmode=verify-full"],
  ["guarded:wrong@localhost sslmode=prefer", "password authentication failed"],
  ["guarded:wrong@localhost sslmode=allow", "password authentication failed"],
])("%s fails with its cause", async (short, cause) => {
  await expect(ours(urlOf(short))).rejects.toThrow(cause);
});

test.each([
  ["require", {}],
  ["verify-full", { NODE_EXTRA_CA_CERTS: at("server.crt") }],
  ["verify-ca", { NODE_EXTRA_CA_CERTS: at("server.crt") }],
])("serve runs on sslmode=%s with %o", async (mode, env) => {
  const server = await startServer("generated/vmx", { db: urlOf(`secure@localhost sslmode=${mode}`), env });
  expect((await server.call("GET", "/health")).status).toBe(200);
  expect(await server.stop()).toBe(0);
  expect(server.warnings()).toBe("");
});
