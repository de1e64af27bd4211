import { EngineError } from "../errors.js";
import { align, type Instance } from "./instance.js";

const LEAST_GROWTH = 64 * 1024;
const MOST_SCRATCH = 256 * 2 ** 20;

/** Hands out the memory that facts live in. A freed block is reused for the next of its size. */
export class Arena {
  #next: number;
  /** By size: the first free block, which holds the address of the next. */
  readonly #free = new Map<number, number>();

  constructor(public instance: Instance) {
    this.#next = instance.top;
  }

  /** Makes sure that `bytes` can be allocated, or returns false. A quarter of the memory is kept for answering. */
  tryReserve(bytes: number): boolean {
    const { instance } = this;
    const missing = this.#next + bytes - instance.top;
    if (missing <= 0) return true;
    const room = instance.maxBytes - Math.min(instance.maxBytes / 4, MOST_SCRATCH) - instance.top;
    if (missing > room) return false;
    // Growing by a share of the size keeps a large load linear.
    const growth = align(Math.min(room, Math.max(missing, LEAST_GROWTH, instance.top >> 3)));
    instance.scratch(growth);
    instance.top += growth;
    return true;
  }

  reserve(bytes: number): void {
    if (this.tryReserve(bytes)) return;
    const limit = `${Math.round(this.instance.maxBytes / 2 ** 20)} MiB`;
    throw new EngineError(
      "memory-limit",
      `The facts would not fit in the WASM memory limit of ${limit}. Nothing was written.`,
    );
  }

  /** The bytes that these blocks would need beyond the free ones that can be reused. */
  shortfall(sizes: readonly number[]): number {
    const cursors = new Map<number, number>();
    let bytes = 0;
    for (const size of sizes) {
      const block = cursors.get(size) ?? this.#free.get(size);
      if (block) cursors.set(size, this.instance.words[block >> 2]!);
      else bytes += size;
    }
    return bytes;
  }

  allocate(bytes: number): number {
    const size = (bytes + 3) & ~3;
    const reused = this.#free.get(size);
    if (reused) {
      this.#free.set(size, this.instance.words[reused >> 2]!);
      return reused;
    }
    this.reserve(size);
    this.#next += size;
    return this.#next - size;
  }

  /** Makes a lasting value of JSON. OPA parses it twice: in scratch memory to learn its size, then into a block of that size. */
  keep(text: string): { address: number; block: number; bytes: number } {
    const { instance } = this;
    instance.scratch(text.length * 3);
    const start = instance.exports.opa_heap_ptr_get();
    instance.parse(text);
    const bytes = instance.exports.opa_heap_ptr_get() - start;
    const block = this.allocate(bytes);
    return { address: instance.parse(text, block), block, bytes };
  }

  release(address: number, bytes: number): void {
    const size = (bytes + 3) & ~3;
    this.instance.words[address >> 2] = this.#free.get(size) ?? 0;
    this.#free.set(size, address);
  }
}
