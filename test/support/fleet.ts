import { generateKeyPairSync } from "node:crypto";
import { once } from "node:events";
import { mkdtempSync, rmSync, writeFileSync } from "node:fs";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { tmpdir } from "node:os";
import { join } from "node:path";
import { setTimeout as sleep } from "node:timers/promises";
import type { Build } from "../../src/build/compile.js";
import { verifyingKey } from "../../src/build/sign.js";
import { type Sidecar, type SidecarOptions, startSidecar } from "../../src/opa/sidecar.js";
import { createBundleService } from "../../src/server/bundles/index.js";
import { opaConfig } from "../../src/server/bundles/opa-config.js";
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
  const replica = await Replica.open(build, db, { onWarning() {} });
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

/** With `authz`, it is guarded as the manual says. */
export async function sidecarWith(config: string, options: SidecarOptions & { authz?: string } = {}): Promise<Sidecar> {
  const folder = mkdtempSync(join(tmpdir(), "rolesmith-opa-"));
  const [configFile, authzFile] = [join(folder, "opa.yaml"), join(folder, "authz.rego")];
  try {
    writeFileSync(configFile, config);
    writeFileSync(authzFile, options.authz ?? "");
    const args = options.authz ? ["--authentication=token", "--authorization=basic", authzFile] : [];
    return await startSidecar({ ...options, configFile, args });
  } finally {
    rmSync(folder, { recursive: true });
  }
}

/** An OPA that has the server's bundle of the policy alone. */
export async function followedSidecar(policy: string, url: string, { key, port }: BundleServerOptions = {}) {
  const config = opaConfig({
    policy,
    url,
    token: false,
    key: key ? verifyingKey({ key }) : undefined,
    isFollowed: true,
  });
  const sidecar = await sidecarWith(config, { port });
  const signal = AbortSignal.timeout(60_000);
  while (!(await fetch(`${sidecar.url}/health?bundles`, { signal })).ok) await sleep(20);
  return sidecar;
}
