import { statSync } from "node:fs";
import { setTimeout as sleep } from "node:timers/promises";
import { isDeepStrictEqual } from "node:util";
import { createLocalJWKSet, createRemoteJWKSet, type JSONWebKeySet, type JWTVerifyGetKey } from "jose";
import { canVerify, type KeyFile, readKeyFile } from "./key-file.js";
import { ApiError } from "./status.js";
import { reasonOf } from "./store/store.js";

interface Source {
  readonly name: string;
  /** Between regular readings, so also how long a withdrawn key goes on working. */
  readonly everyMs: number;
  /** The least time between readings, however many tokens ask for one. */
  readonly gapMs: number;
  /** How long the last good keys stand while readings fail. */
  readonly keepMs: number;
  read(): Promise<JSONWebKeySet>;
}

/** Not jose's own cache, which drops its keys in an outage, and refuses a new key while it cools down. */
function urlSource(url: URL): Source {
  const remote = createRemoteJWKSet(url);
  const read = async (): Promise<JSONWebKeySet> => (await remote.reload(), remote.jwks()!);
  return { name: url.origin + url.pathname, everyMs: 60_000, gapMs: 1_000, keepMs: 6 * 3_600_000, read };
}

/** Polled by its path, since a watcher misses the swap of a link above the file. */
function fileSource({ path, keys }: KeyFile): Source {
  const isPipe = path === "-" || statSync(path, { throwIfNoEntry: false })?.isFile() === false;
  const read = async (): Promise<JSONWebKeySet> => ({ keys: isPipe ? keys : readKeyFile(path).keys });
  return { name: path, everyMs: 1_000, gapMs: 50, keepMs: Infinity, read };
}

/** Keeps the keys that verify tokens up to date. */
export class KeyRing {
  readonly #source: Source;
  readonly #timer: NodeJS.Timeout;
  #held?: { readonly set: JSONWebKeySet; readonly find?: JWTVerifyGetKey };
  #heldAt = 0;
  #startedAt = -Infinity;
  #reading: Promise<unknown> = Promise.resolve();
  #next?: Promise<boolean>;
  #lastWarning?: string;

  constructor(
    from: URL | KeyFile,
    private readonly warn: (message: string) => void,
  ) {
    this.#source = from instanceof URL ? urlSource(from) : fileSource(from);
    if (from instanceof URL) void this.#refresh();
    else this.#hold({ keys: from.keys });
    this.#timer = setInterval(() => void this.#refresh(), this.#source.everyMs).unref();
  }

  /** Throws UNAVAILABLE when no token can be verified. */
  async current(): Promise<JWTVerifyGetKey> {
    if (!this.#usable()) await this.#reading;
    return this.#usable() ?? this.latest();
  }

  /** The keys from a reading that starts after this call. Throws UNAVAILABLE when it fails. */
  async latest(): Promise<JWTVerifyGetKey> {
    const find = (await this.#refresh()) && this.#usable();
    if (find) return find;
    throw new ApiError("UNAVAILABLE", "The keys that verify tokens are not available.");
  }

  close(): void {
    clearInterval(this.#timer);
  }

  #usable(): JWTVerifyGetKey | undefined {
    return performance.now() - this.#heldAt < this.#source.keepMs ? this.#held?.find : undefined;
  }

  /** All who ask before a reading starts share it. */
  #refresh(): Promise<boolean> {
    return (this.#next ??= this.#reading.then(async () => {
      const wait = this.#startedAt + this.#source.gapMs - performance.now();
      if (wait > 0) await sleep(wait, undefined, { ref: false });
      this.#next = undefined;
      this.#startedAt = performance.now();
      return (this.#reading = this.#read());
    }));
  }

  async #read(): Promise<boolean> {
    const { name, read } = this.#source;
    try {
      this.#hold(await read());
      this.#warnOnce(this.#usable() ? undefined : `${name} has no key that verifies signatures.`);
      return true;
    } catch (failure) {
      // All that fetch itself says is "fetch failed".
      const { message, cause } = failure as Error;
      const reason = failure instanceof TypeError && cause ? reasonOf(cause) : message;
      const outcome = this.#usable() ? "the last good keys stay in use" : "no token can be verified";
      this.#warnOnce(`The keys at ${name} cannot be read, so ${outcome}: ${reason}`);
      return false;
    }
  }

  #hold(set: JSONWebKeySet): void {
    this.#heldAt = performance.now();
    if (isDeepStrictEqual(set, this.#held?.set)) return;
    this.#held = { set, find: canVerify(set) ? createLocalJWKSet(set) : undefined };
  }

  #warnOnce(message: string | undefined): void {
    if (message !== undefined && message !== this.#lastWarning) this.warn(message);
    this.#lastWarning = message;
  }
}
