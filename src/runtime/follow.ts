import type { CustomRoles } from "../model/custom-roles.js";
import type { Fact } from "../model/facts.js";
import type { Problem } from "../model/problem.js";
import { EngineError, InputError } from "./errors.js";
import type { Authorizer, Schema } from "./types.js";

export const FEED_FORMAT = 1;

/** An answer of `/v1/changes`. It has neither a snapshot nor a change when the wait ended with no news. */
export interface FeedPage {
  readonly format: number;
  /** Goes back as `after`. */
  readonly cursor: string;
  readonly revision: number;
  readonly snapshot?: { readonly facts: readonly Fact[]; readonly roles: CustomRoles };
  readonly change?: { readonly remove: readonly Fact[]; readonly add: readonly Fact[]; readonly roles: CustomRoles };
}

export interface FollowOptions {
  /** The server's bundle token. */
  readonly token?: string;
  /** Hears of each failed attempt to sync, and of facts that this build does not permit. The default is `console.warn`. */
  readonly onError?: (error: Error) => void;
  readonly fetch?: typeof fetch;
}

export interface Follower {
  /** The server's revision that the authorizer holds. */
  readonly revision: number;
  /** When the server last answered, as `Date.now()` gives it. An idle server answers every 30 s. */
  readonly syncedAt: number;
  /** Nothing is written to the authorizer after this call. */
  stop(): void;
}

const WAIT_SECONDS = 30;
const TIMEOUT_MS = 2 * WAIT_SECONDS * 1000;
const [FIRST_RETRY_MS, LONGEST_RETRY_MS] = [100, 1000];

/** Keeps an authorizer's facts equal to a server's. Rejects if the first sync fails, and retries every later one. */
export async function follow<S extends Schema>(
  authorizer: Authorizer<S>,
  url: string,
  options: FollowOptions = {},
): Promise<Follower> {
  const follower = new FeedReader(authorizer as unknown as Authorizer, url.replace(/\/+$/, ""), options);
  await follower.sync();
  void follower.run();
  return follower;
}

class FeedReader implements Follower {
  revision = 0;
  syncedAt = 0;
  #cursor = "";
  #stopped = false;
  #interrupt: (() => void) | undefined;

  constructor(
    private readonly authorizer: Authorizer,
    private readonly url: string,
    private readonly options: FollowOptions,
  ) {}

  readonly stop = (): void => {
    this.#stopped = true;
    this.#interrupt?.();
  };

  async run(): Promise<void> {
    for (let failures = 0; !this.#stopped;) {
      try {
        await this.sync();
        failures = 0;
      } catch (thrown) {
        if (!this.#stopped) this.#report(thrown as Error);
        if (!this.#stopped) await this.#pause(Math.min(FIRST_RETRY_MS * 2 ** failures++, LONGEST_RETRY_MS));
      }
    }
  }

  async sync(): Promise<void> {
    const { cursor, revision, snapshot, change } = await this.#nextPage();
    if (this.#stopped) return;
    // If the page cannot be applied, the next one is a snapshot.
    this.#cursor = "";
    const rejected: Problem[] = [];
    if (snapshot)
      this.authorizer.replace(snapshot.facts, { roles: snapshot.roles, onRejected: (one) => rejected.push(one) });
    if (change) this.authorizer.write(change);
    this.#cursor = cursor;
    this.revision = revision;
    this.syncedAt = Date.now();
    if (rejected.length > 0) this.#report(new InputError(rejected));
  }

  async #nextPage(): Promise<FeedPage> {
    const { token, fetch: send = fetch } = this.options;
    const abort = new AbortController();
    this.#interrupt = () => abort.abort();
    // Without a limit, a connection that died in silence would be waited on for ever.
    const timer = setTimeout(this.#interrupt, TIMEOUT_MS);
    let page: Partial<FeedPage> | null;
    try {
      const response = await send(
        `${this.url}/v1/changes?wait=${WAIT_SECONDS}&after=${encodeURIComponent(this.#cursor)}`,
        { headers: token === undefined ? {} : { authorization: `Bearer ${token}` }, signal: abort.signal },
      );
      const text = await response.text();
      if (!response.ok) throw new Error(`It answered ${response.status}: ${text.slice(0, 200)}`);
      page = JSON.parse(text) as typeof page;
    } catch (cause) {
      throw new EngineError("unreachable", `Could not follow ${this.url}. ${(cause as Error).message}`, cause);
    } finally {
      clearTimeout(timer);
    }
    if (page?.format !== FEED_FORMAT)
      throw new EngineError("no-facts", `The feed is in format ${page?.format}, and this client reads ${FEED_FORMAT}.`);
    return page as FeedPage;
  }

  #pause(millis: number): Promise<void> {
    return new Promise((resume) => {
      // The jitter keeps a fleet from coming back all at once.
      const timer = setTimeout(resume, millis * (0.5 + Math.random() / 2));
      this.#interrupt = () => {
        clearTimeout(timer);
        resume();
      };
    });
  }

  #report(error: Error): void {
    try {
      (this.options.onError ?? console.warn)(error);
    } catch (thrown) {
      // A faulty handler must not stop revocations from arriving.
      console.warn(thrown);
    }
  }
}
