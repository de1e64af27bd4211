import { randomBytes } from "node:crypto";

/** The database failed or is unusable. The message never holds a password. */
export class StoreError extends Error {
  override readonly name = "StoreError";
}

/** A store stays at version 1 until it holds a shared condition. */
export const SCHEMA_VERSION = 2;

/** The row that holds the latest commit's stamp. A server of version 1 passes over it. */
export const STAMP_KEY = "stamp";

/** How many rows a snapshot hands over at a time. */
export const BATCH_ROWS = 5_000;

export interface StoreOptions {
  /** A store belongs to one policy. */
  readonly policy: string;
  /** How many commits the log keeps. */
  readonly logLength: number;
}

/** Where a store stands. Each commit has a random stamp, so two histories differ even at one revision. */
export interface Head {
  readonly id: string;
  readonly revision: number;
  readonly stamp: string;
}

export function isSameHead(one: Head, other: Head): boolean {
  return one.id === other.id && one.revision === other.revision && one.stamp === other.stamp;
}

export function newStamp(): string {
  return randomBytes(9).toString("base64url");
}

/** No stamp has no row. */
export function stampRow(stamp: string): string | null {
  return stamp === "" ? null : JSON.stringify({ stamp });
}

/** One commit. No key is both put and deleted. */
export interface Write {
  readonly after: Head;
  readonly stamp: string;
  /** The least schema version that can read it. */
  readonly version: number;
  readonly put: ReadonlyMap<string, string>;
  readonly delete: readonly string[];
  /** What other servers read in the log. */
  readonly entry: string;
}

/** Rows of text under short keys, one revision, and a log of the latest commits. It knows nothing about facts. */
export interface Store {
  /** Fails unless the answer is sure to be the latest. */
  head(): Promise<Head>;
  /** Hands over every row, as they stood at the head that it gives. */
  snapshot(take: (texts: readonly string[]) => void): Promise<Head>;
  /** The log's entries after one revision and up to another, in order. The oldest may have been dropped. */
  log(after: number, upTo: number): Promise<string[]>;
  /** Durable once it gives true. False, with nothing written, unless the store is at `after`. */
  commit(write: Write): Promise<boolean>;
  /** Calls back whenever another server may have committed. */
  watch(wake: () => void): void;
  close(): Promise<void>;
}

export const HEAD_COLUMNS = `version, policy, id, revision, (SELECT value FROM rolesmith_rows WHERE key = '${STAMP_KEY}') AS stamp`;

export interface HeadRow {
  readonly version: number;
  readonly policy: string;
  readonly id: string;
  readonly revision: number | string;
  readonly stamp: string | null;
}

/** Gives the store's head, if this server may use the store. */
export function acceptHead(where: string, found: HeadRow | undefined, policy: string): Head {
  if (!found) throw new StoreError(`${where} is damaged: the table rolesmith_head is empty.`);
  if (found.version > SCHEMA_VERSION) {
    throw new StoreError(
      `${where} has schema version ${found.version}, and this Rolesmith knows only up to version ${SCHEMA_VERSION}. Upgrade Rolesmith.`,
    );
  }
  if (found.policy !== policy) {
    throw new StoreError(
      `${where} holds the facts of the policy ${found.policy}, not ${policy}. Use another database.`,
    );
  }
  const stamp = found.stamp === null ? "" : (JSON.parse(found.stamp) as { stamp: string }).stamp;
  return { id: found.id, revision: Number(found.revision), stamp };
}

export function reasonOf(failure: unknown): string {
  // A refused connection to a host with several addresses has a code and no message.
  const { message, code } = failure as NodeJS.ErrnoException;
  return message || code || String(failure);
}

/** The drivers are optional peers, so that an app which only checks need not install them. */
export async function loadDriver<Driver>(name: string, load: () => Promise<{ default: Driver }>): Promise<Driver> {
  try {
    return (await load()).default;
  } catch (failure) {
    throw new StoreError(
      (failure as NodeJS.ErrnoException).code === "ERR_MODULE_NOT_FOUND"
        ? `This database needs the package ${name}. Run: npm install ${name}`
        : `The package ${name} did not load: ${reasonOf(failure)}`,
    );
  }
}
