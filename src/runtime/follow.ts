import { LEAST_STALENESS_MS } from "../model/limits.js";
import { InputError } from "./errors.js";
import { LEASE, SIDECAR } from "./followed.js";
import { LocalSink } from "./following/local-sink.js";
import { FeedReader } from "./following/reader.js";
import { SidecarSink } from "./following/sidecar-sink.js";
import type { SidecarStore } from "./sidecar/store.js";
import type { Authorizer, RemoteAuthorizer, Schema } from "./types.js";

export type { FeedPage } from "./following/page.js";

/** The format of `/v1/changes` when no other is asked for. */
export const FEED_FORMAT = 1;

export interface FollowOptions {
  /** The server's bundle token. */
  readonly token?: string;
  /** Once the facts were last proven current this long ago, each question throws `stale`. By default there is no bound. */
  readonly maxStalenessMs?: number;
  /** Hears of each failed attempt to sync, and of facts that this build does not permit. The default is `console.warn`. */
  readonly onError?: (error: Error) => void;
  readonly fetch?: typeof fetch;
}

export interface Follower {
  /** The server's revision that the authorizer holds. */
  readonly revision: number;
  /** When its facts were last proven current, as `Date.now()` gives it. An idle server proves that at least every 30 s. */
  readonly syncedAt: number;
  /** Whether the authorizer has the facts, and they are within the bound. */
  readonly ready: boolean;
  /** Nothing more is written, but for a write to a sidecar that is under way. A bound on staleness goes on running. */
  stop(): void;
}

/**
 * Keeps the facts of an authorizer, from `load` or from `connect`, equal to a server's. Rejects if the first sync fails,
 * and retries every later one.
 */
export async function follow<S extends Schema>(
  authorizer: Authorizer<S> | RemoteAuthorizer<S>,
  url: string,
  options: FollowOptions = {},
): Promise<Follower> {
  const store = (authorizer as { [SIDECAR]?: SidecarStore })[SIDECAR];
  checkBound(options.maxStalenessMs, store !== undefined || LEASE in authorizer);
  const sink = store ? await SidecarSink.of(store) : new LocalSink(authorizer as unknown as Authorizer);
  const follower = new FeedReader(sink, url.replace(/\/+$/, ""), options);
  await follower.start();
  void follower.run();
  return follower;
}

function checkBound(millis: number | undefined, canExpire: boolean): void {
  if (millis === undefined || (canExpire && Number.isFinite(millis) && millis >= LEAST_STALENESS_MS)) return;
  const message = canExpire
    ? `Expected a number of milliseconds from ${LEAST_STALENESS_MS}.`
    : "It needs the very authorizer that load or connect gave, not a wrapper.";
  throw new InputError([{ path: ["maxStalenessMs"], message }]);
}
