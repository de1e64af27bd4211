/** The database failed or is unusable. The message never holds a password. */
export class StoreError extends Error {
  override readonly name = "StoreError";
}

export const SCHEMA_VERSION = 1;

export interface StoreOptions {
  /** A store belongs to one policy. */
  readonly policy: string;
  /** How many commits the log keeps. */
  readonly logLength: number;
}

/** One commit. No key is both put and deleted. */
export interface Write {
  readonly revision: number;
  readonly put: ReadonlyMap<string, string>;
  readonly delete: readonly string[];
  /** What other servers read in the log. */
  readonly entry: string;
}

/** Texts, as they stood at one revision. */
export interface Reading {
  readonly revision: number;
  readonly texts: readonly string[];
}

/** Rows of text under short keys, one revision, and a log of the latest commits. It knows nothing about facts. */
export interface Store {
  readonly id: string;
  /** Every row. */
  snapshot(): Promise<Reading>;
  /** The log's entries after a revision, in order. The oldest may have been dropped. */
  since(revision: number): Promise<Reading>;
  /** Durable once it gives true. False, with nothing written, unless the store is at the revision just before. */
  commit(write: Write): Promise<boolean>;
  /** Calls back whenever another server may have committed. */
  watch(wake: () => void): void;
  close(): Promise<void>;
}

export interface Identity {
  readonly version: number;
  readonly policy: string;
  readonly id: string;
}

/** Gives the store's id, if this server may use the store. */
export function acceptIdentity(where: string, found: Identity | undefined, policy: string): string {
  if (!found) throw new StoreError(`${where} is damaged: the table rolesmith_head is empty.`);
  if (found.version > SCHEMA_VERSION) {
    throw new StoreError(
      `${where} has schema version ${found.version}, and this Rolesmith knows only version ${SCHEMA_VERSION}. Upgrade Rolesmith.`,
    );
  }
  if (found.policy !== policy) {
    throw new StoreError(
      `${where} holds the facts of the policy ${found.policy}, not ${policy}. Use another database.`,
    );
  }
  return found.id;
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
