import type { Arena } from "./arena.js";

interface Shared<Value> {
  readonly value: Value;
  readonly key: unknown;
  readonly block: number;
  readonly bytes: number;
  readonly address: number;
  uses: number;
}

/** Keeps each distinct JSON value once in WASM memory, for as long as some cell uses it. */
export class SharedValues<Value> {
  readonly #byKey = new Map<unknown, Shared<Value>>();
  readonly #byAddress = new Map<number, Shared<Value>>();

  constructor(private readonly arena: Arena) {}

  acquire(value: Value): number {
    // Nearly every value is a label or true, which can be found without being turned into JSON.
    const key = typeof value === "object" ? `json ${JSON.stringify(value)}` : value;
    const shared = this.#byKey.get(key) ?? this.#create(value, key);
    shared.uses++;
    return shared.address;
  }

  release(address: number): void {
    const shared = this.#byAddress.get(address);
    if (!shared || --shared.uses > 0) return;
    this.#byKey.delete(shared.key);
    this.#byAddress.delete(address);
    this.arena.release(shared.block, shared.bytes);
  }

  at(address: number): Value | undefined {
    return this.#byAddress.get(address)?.value;
  }

  /** OPA parses it twice: in scratch memory to learn its size, then into a block of that size. */
  #create(value: Value, key: unknown): Shared<Value> {
    const text = JSON.stringify(value);
    const { instance } = this.arena;
    instance.scratch(text.length * 3);
    const start = instance.exports.opa_heap_ptr_get();
    instance.parse(text);
    const bytes = instance.exports.opa_heap_ptr_get() - start;
    const block = this.arena.allocate(bytes);
    const shared = { value, key, block, bytes, address: instance.parse(text, block), uses: 0 };
    this.#byKey.set(key, shared);
    this.#byAddress.set(shared.address, shared);
    return shared;
  }
}
