import type { Client, ClientConfig } from "pg";
import { urlsToTry, withoutTls } from "./postgres-tls.js";
import { loadDriver } from "./store.js";

const CONNECT_MS = 10_000;
const QUERY_MS = 120_000;
/** The class of PostgreSQL's errors for a login that is refused, and the one for a refusal by pg_hba.conf. */
const [LOGIN_REFUSED, NOT_ADMITTED] = ["28", "28000"];

/** For an sslmode that falls back, it connects to find out which way works. Failing to connect is left to the caller. */
export async function connectionConfig(url: string): Promise<ClientConfig> {
  const pg = await loadDriver("pg", () => import("pg"));
  const plain = configOf(withoutTls(url));
  // libpq never uses TLS on a Unix socket.
  if (hostOf(pg.Client, plain)?.startsWith("/")) return plain;
  const [first, second] = urlsToTry(url).map(configOf) as [ClientConfig, ClientConfig?];
  if (!second) return first;
  const outcome = await probe(pg.Client, first);
  if (outcome === "no-tls") return second;
  if (outcome === "other") return first;
  // When both fail, the error to show is from the way that the server would admit.
  return ["no-tls", "not-admitted"].includes(await probe(pg.Client, second)) ? first : second;
}

function configOf(connectionString: string): ClientConfig {
  return {
    connectionString,
    fallback_application_name: "rolesmith",
    connectionTimeoutMillis: CONNECT_MS,
    query_timeout: QUERY_MS,
    keepAlive: true,
  };
}

function hostOf(Driver: typeof Client, config: ClientConfig): string | undefined {
  try {
    return new Driver(config).host;
  } catch {
    return undefined;
  }
}

/** "other" is a success, or a failure such as an outage, which is no reason to give up TLS. */
async function probe(
  Driver: typeof Client,
  config: ClientConfig,
): Promise<"no-tls" | "not-admitted" | "refused" | "other"> {
  let client: Client | undefined;
  let isInHandshake = false;
  try {
    client = new Driver(config).on("error", () => undefined);
    const { connection } = client;
    connection.once("sslconnect", () => {
      isInHandshake = true;
      connection.stream.once("secureConnect", () => (isInHandshake = false));
    });
    await client.connect();
    return "other";
  } catch (failure) {
    const { message, code = "" } = failure as NodeJS.ErrnoException;
    if (message.includes("does not support SSL")) return "no-tls";
    if (code === NOT_ADMITTED) return "not-admitted";
    return isInHandshake || code.startsWith(LOGIN_REFUSED) || code.startsWith("ERR_SSL") ? "refused" : "other";
  } finally {
    await client?.end();
  }
}
