import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import type { Model } from "../model/model.js";
import { InputError } from "../runtime/errors.js";
import { follow, type Follower } from "../runtime/follow.js";
import { connectAuthorizer } from "../runtime/sidecar/authorizer.js";
import { family, METRICS_TYPE } from "./metrics.js";
import { urlOf } from "./url.js";

export interface FollowerOptions {
  readonly model: Model;
  readonly server: string;
  readonly opa: string;
  readonly bundleToken?: string;
  readonly opaToken?: string;
  readonly maxStalenessMs?: number;
  /** Where the probe and the metrics listen. */
  readonly host: string;
  readonly port: number;
  readonly warn: (message: string) => void;
}

const RETRY_MS = 250;

/** Feeds one OPA from a server, for `rolesmith follow`. It waits for both, since a pod's containers start in any order. */
export class FollowerProcess {
  readonly #probe = createServer((request, response) => {
    const [status, text, type = "text/plain; charset=utf-8"] = this.#answer(request.url!.split("?")[0]!);
    response.writeHead(status, { "content-type": type, "cache-control": "no-store" }).end(text);
  });
  readonly #startedAt = Date.now();
  #follower: Follower | undefined;
  #stopped = false;
  #failures = 0;
  #lastFailure: { readonly message: string; readonly syncedAt: number | undefined } | undefined;

  constructor(private readonly options: FollowerOptions) {}

  /** Gives the probe's address. */
  async start(): Promise<string> {
    const { host, port } = this.options;
    await once(this.#probe.listen(port, host), "listening");
    void this.#follow();
    return urlOf(host, (this.#probe.address() as AddressInfo).port);
  }

  stop(): void {
    this.#stopped = true;
    this.#follower?.stop();
    this.#probe.close().closeAllConnections();
  }

  async #follow(): Promise<void> {
    const { model, server, opa, bundleToken: token, opaToken, maxStalenessMs } = this.options;
    const headers = opaToken === undefined ? undefined : { authorization: `Bearer ${opaToken}` };
    const sidecar = connectAuthorizer(model, opa, { headers });
    while (!this.#follower && !this.#stopped) {
      try {
        this.#follower = await follow(sidecar, server, { token, maxStalenessMs, onError: this.#report });
      } catch (failure) {
        this.#report(failure as Error);
        await sleep(RETRY_MS);
      }
    }
    if (this.#stopped) this.#follower?.stop();
  }

  /** A failure that lasts is told once. */
  readonly #report = (error: Error): void => {
    if (error instanceof InputError) return error.message.split("\n").forEach((line) => this.options.warn(line));
    this.#failures++;
    const failure = { message: error.message, syncedAt: this.#follower?.syncedAt };
    if (JSON.stringify(failure) !== JSON.stringify(this.#lastFailure)) this.options.warn(error.message);
    this.#lastFailure = failure;
  };

  #answer(path: string): [status: number, text: string, type?: string] {
    if (path === "/health") return [200, "ok\n"];
    if (path === "/metrics") return [200, this.#metrics(), METRICS_TYPE];
    if (path !== "/ready") return [404, "This follower has /health, /ready and /metrics.\n"];
    return this.#follower?.ready ? [200, "ready\n"] : [503, "The sidecar does not have current facts.\n"];
  }

  #metrics(): string {
    const { ready = false, revision = 0, syncedAt = this.#startedAt } = this.#follower ?? {};
    const metric = (name: string, type: string, help: string, value: number): string =>
      family(`rolesmith_follower_${name}`, type, help, [` ${value}`]);
    return [
      metric("ready", "gauge", "1 while the sidecar has the facts, within the bound on staleness.", Number(ready)),
      metric(
        "lag_seconds",
        "gauge",
        "The time since its facts were last proven current.",
        (Date.now() - syncedAt) / 1000,
      ),
      metric("revision", "gauge", "The server's revision that the sidecar holds.", revision),
      metric("failures_total", "counter", "Failed attempts to sync.", this.#failures),
    ].join("");
  }
}
