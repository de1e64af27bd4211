import type { ClientConfig } from "pg";

export const CONNECT_MS = 10_000;
const QUERY_MS = 120_000;

export async function connectionConfig(url: string): Promise<ClientConfig> {
  return {
    connectionString: url,
    fallback_application_name: "rolesmith",
    connectionTimeoutMillis: CONNECT_MS,
    query_timeout: QUERY_MS,
    keepAlive: true,
  };
}
