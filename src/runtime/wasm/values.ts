import type { CustomRole } from "../../model/custom-roles.js";
import { type Entry, grantsIn, grantText, isStray } from "../fact-index.js";
import type { Arena } from "./arena.js";

type Value = Entry | false;

interface Shared {
  readonly value: Value;
  readonly key: unknown;
  readonly block: number;
  readonly bytes: number;
  readonly address: number;
  uses: number;
}

/** Keeps each distinct JSON value once in WASM memory, for as long as some cell uses it. */
export class SharedValues {
  /** The entries that hold a stray fact or role. */
  readonly odd = new Set<Entry>();
  readonly #byKey = new Map<unknown, Shared>();
  readonly #byAddress = new Map<number, Shared>();

  constructor(private readonly arena: Arena) {}

  acquire(value: Value): number {
    // Nearly every value is a label or true, which can be found without being turned into JSON.
    const key =
      typeof value === "object" ? `json ${Array.isArray(value) ? value.map(grantText) : JSON.stringify(value)}` : value;
    const shared = this.#byKey.get(key) ?? this.#create(value, key);
    shared.uses++;
    return shared.address;
  }

  release(address: number): void {
    const shared = this.#byAddress.get(address);
    if (!shared || --shared.uses > 0) return;
    this.#byKey.delete(shared.key);
    this.odd.delete(shared.value as Entry);
    this.#byAddress.delete(address);
    this.arena.release(shared.block, shared.bytes);
  }

  at(address: number): Entry | undefined {
    return this.#byAddress.get(address)?.value as Entry | undefined;
  }

  #create(value: Value, key: unknown): Shared {
    const shared = { value, key, ...this.arena.keep(JSON.stringify(value)), uses: 0 };
    this.#byKey.set(key, shared);
    if ((value as CustomRole).stray !== undefined || grantsIn(value as Entry).some(isStray))
      this.odd.add(value as Entry);
    this.#byAddress.set(shared.address, shared);
    return shared;
  }
}
