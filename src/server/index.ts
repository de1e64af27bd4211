import type { Build } from "../build/compile.js";
import type { Signing } from "../build/sign.js";
import type { CustomRoles } from "../model/custom-roles.js";
import type { Fact } from "../model/facts.js";
import { AdminService } from "./admin/service.js";
import { AuditLog } from "./audit.js";
import { ANONYMOUS, authenticateByJwt, authenticateByName, type JwtOptions } from "./auth.js";
import { type BundleService, createBundleService } from "./bundles/index.js";
import { createGrpcServer } from "./grpc.js";
import { createHttpHandler } from "./http/server.js";
import { IamService } from "./iam/service.js";
import { KeyRing } from "./key-ring.js";
import { listen } from "./listen.js";
import { Metrics } from "./metrics.js";
import { Replica } from "./replica.js";
import type { Services } from "./services.js";
import { urlOf } from "./url.js";

export interface BundleOptions {
  readonly build: Pick<Build, "model" | "wasm" | "bundle">;
  readonly host: string;
  readonly port: number;
  readonly signing?: Signing;
}

export interface ServerOptions extends BundleOptions {
  readonly db: string;
  /** With "dev", the bearer token is taken as the caller's name. */
  readonly callers: JwtOptions | "dev";
  readonly admins: readonly string[];
  readonly bundleToken?: string;
  /** Written only to a store that has never been written to. */
  readonly seed?: { readonly facts: readonly Fact[]; readonly roles: CustomRoles };
  readonly writeAuditLine: (line: string) => void;
  readonly warn: (message: string) => void;
}

export interface RunningServer {
  readonly url: string;
  readonly opaConfig: string;
  stop(): Promise<void>;
}

export async function startServer(options: ServerOptions): Promise<RunningServer> {
  const { build, signing, callers, admins, bundleToken, warn } = options;
  const replica = await Replica.open(build, options.db, { onWarning: warn });
  let bundles: BundleService | undefined;
  let keys: KeyRing | undefined;
  try {
    bundles = await createBundleService({ replica, build, signing });
    let authenticate = authenticateByName;
    if (callers !== "dev") {
      keys = new KeyRing(callers.keys, warn);
      authenticate = authenticateByJwt(replica.catalog, keys, callers);
    }
    await seedIfEmpty(replica, options);
    const isOpen = callers === "dev" && admins.length === 0;
    const audit = new AuditLog(replica, options.writeAuditLine);
    const services: Services = {
      replica,
      iam: new IamService(replica, audit),
      admin: new AdminService(replica, audit, (caller) => (isOpen ? caller !== ANONYMOUS : admins.includes(caller))),
      bundles,
      metrics: new Metrics(replica),
      authenticate,
      keys,
      bundleToken,
      warn,
    };
    const listener = await listen(createHttpHandler(services), createGrpcServer(services), options.host, options.port);
    const url = urlOf(options.host, listener.port);
    const stop = async (): Promise<void> => {
      const closed = listener.close();
      // Ends the long polls, which the listener would wait for.
      bundles?.close();
      await closed;
      keys?.close();
      await replica.close();
    };
    return { url, opaConfig: bundles.opaConfig(url, { token: bundleToken !== undefined }), stop };
  } catch (thrown) {
    keys?.close();
    bundles?.close();
    await replica.close();
    throw thrown;
  }
}

async function seedIfEmpty(replica: Replica, { seed, warn }: ServerOptions): Promise<void> {
  if (!seed) return;
  let isEmpty = false;
  // Decided inside the transaction, since another server may be starting on the same database.
  await replica.transact(() => {
    isEmpty = replica.revision === 0;
    return isEmpty ? { add: seed.facts, roles: seed.roles } : undefined;
  });
  if (!isEmpty) warn("The store is not empty, so the facts file was not loaded.");
}

/** The config for sidecars of a server with these options. It opens no port and no database file. */
export async function opaConfigFor({ build, signing, host, port }: BundleOptions, token: boolean): Promise<string> {
  const replica = await Replica.open(build, ":memory:");
  try {
    const bundles = await createBundleService({ replica, build, signing });
    bundles.close();
    return bundles.opaConfig(urlOf(host, port), { token });
  } finally {
    await replica.close();
  }
}
