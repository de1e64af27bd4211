import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { setTimeout as sleep } from "node:timers/promises";
import type { Model } from "../model/model.js";
import { EngineError, InputError } from "../runtime/errors.js";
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

const FIRST_RETRY_MS = 250;
/** A refusal comes after a whole snapshot was fetched, and seldom passes by itself. */
const LONGEST_RETRY_MS = { waiting: 1000, refused: 30_000 };

/** Feeds one OPA from a server, for `rolesmith follow`. It waits for both, since a pod's containers start in any order. */
export class FollowerProcess {
  readonly #probe = createServer((request, response) => {
    const [status, text, type = "text/plain; charset=utf-8"] = this.#answer(request.url!.split("?")[0]!);
    response.writeHead(status, { "content-type": type, "cache-control": "no-store" }).end(text);
  });
  readonly #startedAt = Date.now();
  #follower: Follower | undefined;
  readonly #stopping = new AbortController();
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
    this.#stopping.abort();
    this.#follower?.stop();
    this.#probe.close().closeAllConnections();
  }

  async #follow(): Promise<void> {
    const { model, server, opa, bundleToken: token, opaToken, maxStalenessMs } = this.options;
    const headers = opaToken === undefined ? undefined : { authorization: `Bearer ${opaToken}` };
    const { signal } = this.#stopping;
    // Until the first sync ends, there is no follower to stop.
    const send: typeof fetch = (url, init) =>
      fetch(url, this.#follower ? init : { ...init, signal: AbortSignal.any([signal, init!.signal!]) });
    const sidecar = connectAuthorizer(model, opa, { headers, fetch: send });
    for (let pause = FIRST_RETRY_MS; !this.#follower && !signal.aborted; pause *= 2) {
      try {
        this.#follower = await follow(sidecar, server, { token, maxStalenessMs, onError: this.#report, fetch: send });
      } catch (failure) {
        if (signal.aborted) return;
        this.#report(failure as Error);
        pause = Math.min(pause, LONGEST_RETRY_MS[isRefusal(failure) ? "refused" : "waiting"]);
        await sleep(pause, undefined, { signal }).catch(() => undefined);
      }
    }
    if (signal.aborted) this.#follower?.stop();
  }

  /** A failure that lasts is told once. */
  readonly #report = (error: Error): void => {
    if (error instanceof InputError) return error.message.split("\n").forEach((line) => this.options.warn(line));
    this.#failures++;
    const hint = isRefusal(error) ? " Give OPA and the follower the same ROLESMITH_OPA_TOKEN." : "";
    const failure = { message: error.message, syncedAt: this.#follower?.syncedAt };
    if (JSON.stringify(failure) !== JSON.stringify(this.#lastFailure)) this.options.warn(error.message + hint);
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

function isRefusal(failure: unknown): boolean {
  return failure instanceof EngineError && /sidecar answered with status 40[13]/.test(failure.message);
}
