import { generateKeyPairSync } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import type { Build } from "../../src/build/compile.js";
import { type Sidecar, startSidecar } from "../../src/opa/sidecar.js";
import { createBundleService } from "../../src/server/bundles/index.js";
import { type Change, Replica } from "../../src/server/replica.js";

export function newKey(type: "rsa" | "ec"): string {
  const { privateKey } =
    type === "rsa"
      ? generateKeyPairSync("rsa", { modulusLength: 2048 })
      : generateKeyPairSync("ec", { namedCurve: "P-256" });
  return privateKey.export({ type: "pkcs8", format: "pem" }).toString();
}

export interface BundleServerOptions {
  readonly db?: string;
  readonly key?: string;
  readonly port?: number;
  readonly token?: string;
}

/** The bundle service alone, on loopback. */
export async function bundleServer(build: Build, { db = ":memory:", key, port = 0, token }: BundleServerOptions = {}) {
  const replica = await Replica.open(build, db);
  const service = await createBundleService({ replica, build, signing: key === undefined ? undefined : { key } });
  const server = createServer((request, response) => {
    if (token && request.headers.authorization !== `Bearer ${token}`) response.writeHead(401).end();
    else if (!service.handle(request, response)) response.writeHead(418).end();
  }).listen(port, "127.0.0.1");
  await once(server, "listening");
  const bound = (server.address() as AddressInfo).port;
  const url = `http://127.0.0.1:${bound}`;
  return {
    url,
    port: bound,
    replica,
    service,
    /** Resolves once the service has been handed its next request. */
    nextRequest: () => once(server, "request"),
    config: service.opaConfig(url, { token: token !== undefined }),
    write: (change: Change) => replica.transact(() => change),
    async stop(): Promise<void> {
      service.close();
      server.close().closeAllConnections();
      await replica.close();
    },
  };
}

export type BundleServer = Awaited<ReturnType<typeof bundleServer>>;

export async function sidecarWith(config: string): Promise<Sidecar> {
  const folder = mkdtempSync(join(tmpdir(), "rolesmith-opa-"));
  try {
    writeFileSync(join(folder, "opa.yaml"), config);
    return await startSidecar({ configFile: join(folder, "opa.yaml") });
  } finally {
    rmSync(folder, { recursive: true });
  }
}
