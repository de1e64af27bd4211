import type { Arena } from "./arena.js";

interface Shared<Value> {
  readonly value: Value;
  readonly text: string;
  readonly block: number;
  readonly bytes: number;
  readonly address: number;
  uses: number;
}

/** Keeps each distinct JSON value once in WASM memory, for as long as some cell uses it. */
export class SharedValues<Value> {
  readonly #byText = new Map<string, Shared<Value>>();
  readonly #byAddress = new Map<number, Shared<Value>>();

  constructor(private readonly arena: Arena) {}

  acquire(value: Value): number {
    const text = JSON.stringify(value);
    const shared = this.#byText.get(text) ?? this.#create(value, text);
    shared.uses++;
    return shared.address;
  }

  release(address: number): void {
    const shared = this.#byAddress.get(address);
    if (!shared || --shared.uses > 0) return;
    this.#byText.delete(shared.text);
    this.#byAddress.delete(address);
    this.arena.release(shared.block, shared.bytes);
  }

  at(address: number): Value | undefined {
    return this.#byAddress.get(address)?.value;
  }

  /** OPA parses it twice: in scratch memory to learn its size, then into a block of that size. */
  #create(value: Value, text: string): Shared<Value> {
    const { instance } = this.arena;
    instance.scratch(text.length * 3);
    const start = instance.exports.opa_heap_ptr_get();
    instance.parse(text);
    const bytes = instance.exports.opa_heap_ptr_get() - start;
    const block = this.arena.allocate(bytes);
    const shared = { value, text, block, bytes, address: instance.parse(text, block), uses: 0 };
    this.#byText.set(text, shared);
    this.#byAddress.set(shared.address, shared);
    return shared;
  }
}
