import { isTrace } from "../../model/deletions.js";
import type { Fact } from "../../model/facts.js";
import type { Problem } from "../../model/problem.js";
import { EngineError, InputError } from "../errors.js";
import type { Follower, FollowOptions } from "../follow.js";
import { FEED_FORMAT, type FeedPage } from "./page.js";
import type { Sink } from "./sink.js";

const LONGEST_WAIT_MS = 30_000;
/** Beyond the wait. Without a limit, a connection that died in silence would be waited on for ever. */
const [LEAST_SILENCE_MS, MOST_SILENCE_MS] = [1000, 30_000];
const [FIRST_RETRY_MS, LONGEST_RETRY_MS] = [100, 1000];
const HEARTBEAT_MS = 500;

/** Carries a server's feed into a sink. */
export class FeedReader implements Follower {
  revision = 0;
  syncedAt = 0;
  #isFilled = false;
  #needsSnapshot = false;
  #stopped = false;
  #failures = 0;
  #interrupt: (() => void) | undefined;

  constructor(
    private readonly sink: Sink,
    private readonly url: string,
    private readonly options: FollowOptions,
  ) {}

  get ready(): boolean {
    return this.#isFilled && this.#timeLeft() >= 0;
  }

  readonly stop = (): void => {
    this.#stopped = true;
    this.#interrupt?.();
  };

  /** Ends at the first page that is applied. */
  async start(): Promise<void> {
    while (!(await this.#sync(0))) await this.#pause(FIRST_RETRY_MS);
  }

  async run(): Promise<void> {
    for (let isCurrent = true; !this.#stopped;) {
      try {
        // A third leaves time for one attempt to fail before the bound is reached.
        isCurrent = await this.#sync(isCurrent ? Math.min(LONGEST_WAIT_MS, Math.max(this.#timeLeft() / 3, 10)) : 0);
        this.#failures = 0;
      } catch (thrown) {
        isCurrent = false;
        if (!this.#stopped) this.#report(thrown as Error);
        if (!this.#stopped) await this.#pause(Math.min(FIRST_RETRY_MS * 2 ** this.#failures++, LONGEST_RETRY_MS));
      }
    }
  }

  #timeLeft(): number {
    return this.syncedAt + (this.options.maxStalenessMs ?? Infinity) - Date.now();
  }

  /** False when nothing was applied, and another page is needed at once. */
  async #sync(waitMs: number): Promise<boolean> {
    const after = await this.#held();
    const [askedAt, steady] = [Date.now(), performance.now()];
    const page = this.#stopped ? undefined : await this.#nextPage(after, waitMs);
    if (!page || this.#stopped) return false;
    // Counted from the asking, so that neither a slow answer nor the server's clock makes the facts look fresher.
    const provenAt = Math.floor(
      Math.min(askedAt + (page.provedAfterMs ?? 0), askedAt + performance.now() - steady, Date.now()),
    );
    const { maxStalenessMs } = this.options;
    const expires = maxStalenessMs === undefined ? undefined : provenAt + maxStalenessMs;
    const rejected: Problem[] = [];
    const onRejected = (problem: Problem): void => {
      const fact = factAt(problem, page);
      if (problem.path[0] !== "remove" && !(fact && isTrace(fact))) rejected.push(named(problem, fact));
    };
    // A sidecar says what it holds. Otherwise a page that cannot be applied is followed by a snapshot.
    this.#needsSnapshot = !this.sink.isRemote;
    const outcome = await this.sink.apply({ page, after, expires, onRejected });
    this.#needsSnapshot = outcome === "too-large";
    if (outcome !== "applied") return false;
    [this.revision, this.syncedAt, this.#isFilled] = [page.revision, provenAt, true];
    if (rejected.length > 0) this.#report(new InputError(rejected));
    return true;
  }

  async #held(): Promise<string> {
    try {
      const cursor = await this.sink.cursor();
      if (cursor === "") this.#isFilled = false;
      return cursor;
    } catch (failure) {
      this.#isFilled = false;
      throw failure;
    }
  }

  /** Undefined when the sidecar lost or changed its facts during the wait. */
  async #nextPage(after: string, waitMs: number): Promise<FeedPage | undefined> {
    const { token, fetch: send = fetch } = this.options;
    const abort = new AbortController();
    const interrupt = (this.#interrupt = () => abort.abort());
    const silenceMs = this.#silenceMs(after);
    let timer = setTimeout(interrupt, waitMs + silenceMs);
    const heard = (): void => {
      clearTimeout(timer);
      timer = setTimeout(interrupt, silenceMs);
    };
    let hasMoved = false;
    const watch = async (): Promise<void> => {
      if ((hasMoved ||= (await this.#held().catch(() => undefined)) !== after)) interrupt();
    };
    const heartbeat = this.sink.isRemote && after !== "" ? setInterval(watch, HEARTBEAT_MS) : undefined;
    const query = `wait=${Math.floor(waitMs) / 1000}&after=${encodeURIComponent(this.#needsSnapshot ? "" : after)}`;
    let page: Partial<FeedPage> | null;
    try {
      const response = await send(`${this.url}/v1/changes?${query}&format=${FEED_FORMAT}`, {
        headers: token === undefined ? {} : { authorization: `Bearer ${token}` },
        signal: abort.signal,
      });
      heard();
      const watched = new TransformStream({ transform: (chunk, onward) => (heard(), onward.enqueue(chunk)) });
      const text = await new Response(response.body?.pipeThrough(watched)).text();
      if (!response.ok) throw new Error(`It answered ${response.status}: ${text.slice(0, 200)}`);
      page = JSON.parse(text) as typeof page;
    } catch (cause) {
      if (hasMoved) return undefined;
      const reason = ((cause as Error).cause as Error | undefined)?.message || (cause as Error).message;
      throw new EngineError("unreachable", `Could not follow ${this.url}. ${reason}`, cause);
    } finally {
      clearTimeout(timer);
      clearInterval(heartbeat);
    }
    const fault = this.#faultOf(page ?? {});
    if (fault) throw new EngineError("no-facts", fault);
    return page as FeedPage;
  }

  /** Short enough to try again within the bound. It grows with each failure, since a snapshot takes a while to make. */
  #silenceMs(after: string): number {
    const share = after === "" || this.#needsSnapshot ? Infinity : (this.options.maxStalenessMs ?? Infinity) / 3;
    return Math.min(Math.max(share, LEAST_SILENCE_MS) * 2 ** this.#failures, MOST_SILENCE_MS);
  }

  #faultOf({ format, cursor, policy, provedAfterMs }: Partial<FeedPage>): string | undefined {
    if ((format !== 1 && format !== FEED_FORMAT) || typeof cursor !== "string")
      return `The server sent format ${format}, and this client reads pages of format 1 or ${FEED_FORMAT} with a cursor.`;
    if (policy && this.sink.policy && policy !== this.sink.policy)
      return `${this.url} serves the policy ${policy}, not ${this.sink.policy}.`;
    if (provedAfterMs === undefined && this.options.maxStalenessMs !== undefined)
      return `${this.url} does not prove that it is current, so no bound can hold. Upgrade the server.`;
    return undefined;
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

function factAt({ path: [list, position] }: Problem, { snapshot, change }: FeedPage): Fact | undefined {
  return list === "roles" ? undefined : (snapshot?.facts ?? change?.add)?.[position as number];
}

/** A position in a page tells its reader nothing, so the fact is named too. */
function named(problem: Problem, fact: Fact | undefined): Problem {
  const text = fact && JSON.stringify({ ...fact, condition: undefined });
  return { ...problem, hint: text ? `The fact ${text} grants nothing, and still counts as a ban.` : problem.hint };
}
