import * as opaWasm from "@open-policy-agent/opa-wasm";
import { EngineError } from "../errors.js";

// The package has loadPolicySync only on its default export, which its types leave out.
const opa = (opaWasm as unknown as { default: typeof opaWasm }).default;

const PAGE = 65_536;

/** The part of OPA's WASM interface that we call. Every number is an address, but for sizes and entry points. */
interface OpaExports {
  eval(context: number): number;
  opa_malloc(bytes: number): number;
  opa_heap_ptr_get(): number;
  opa_heap_ptr_set(address: number): void;
  opa_value_parse(text: number, length: number): number;
  opa_json_dump(value: number): number;
}

let stoppedAt: number | undefined;

/** The one built-in that the module leaves to its host: the clock, for a request that is given no time. */
const HOST_BUILTINS = { "time.now_ns": (): number => (stoppedAt ?? Date.now()) * 1e6 };

/** A check reads the clock once. A list or a batch would read it for each thing, so it stands still for them. */
export function atOneTime<Result>(work: () => Result): Result {
  const outer = stoppedAt;
  stoppedAt ??= Date.now();
  try {
    return work();
  } finally {
    stoppedAt = outer;
  }
}

const encoder = new TextEncoder();
// Without `ignoreBOM`, an id that starts with U+FEFF would lose it.
const decoder = new TextDecoder("utf-8", { ignoreBOM: true });

/**
 * One instance of a policy's WASM. Below `top` its memory is ours to keep; above it is scratch, which each
 * evaluation starts again from, so memory stays level however many run.
 */
export class Instance {
  readonly exports: OpaExports;
  readonly entrypoints: Readonly<Record<string, number>>;
  readonly memory: WebAssembly.Memory;
  /** Where our part of the memory starts. It is the same for every instance of one module. */
  readonly base: number;
  top: number;
  #bytes = new Uint8Array();
  #words = new Int32Array();

  constructor(
    readonly module: WebAssembly.Module,
    readonly maxBytes: number,
  ) {
    try {
      const policy = instantiate(module, 32, Math.floor(maxBytes / PAGE));
      this.exports = (policy.wasmInstance as WebAssembly.Instance).exports as unknown as OpaExports;
      this.entrypoints = policy.entrypoints;
      this.memory = policy.mem;
    } catch (cause) {
      throw new EngineError("engine-failed", `The policy's WASM did not start: ${String(cause)}`, cause);
    }
    this.base = this.top = align(this.exports.opa_heap_ptr_get());
  }

  /** Growing the memory empties the old views, so these are made again when they are found empty. */
  get bytes(): Uint8Array {
    return this.#bytes.length === 0 ? (this.#bytes = new Uint8Array(this.memory.buffer)) : this.#bytes;
  }

  get words(): Int32Array {
    return this.#words.length === 0 ? (this.#words = new Int32Array(this.memory.buffer)) : this.#words;
  }

  /** Makes memory above `top` usable. It goes through OPA's allocator, which must know the memory's size. */
  scratch(bytes: number): number {
    this.exports.opa_heap_ptr_set(this.top);
    return this.exports.opa_malloc(bytes);
  }

  /** Parses JSON into a value that lasts until the next evaluation. With `at`, the value is built there instead. */
  parse(text: string, at?: number): number {
    const address = this.scratch(text.length * 3);
    const { written } = encoder.encodeInto(text, this.bytes.subarray(address, address + text.length * 3));
    if (at !== undefined) this.exports.opa_heap_ptr_set(at);
    const value = this.exports.opa_value_parse(address, written);
    if (value === 0) throw new Error("OPA could not parse a value");
    return value;
  }

  toJson(value: number): unknown {
    const address = this.exports.opa_json_dump(value);
    return JSON.parse(this.text(address, this.bytes.indexOf(0, address) - address));
  }

  text(address: number, length: number): string {
    return decoder.decode(this.bytes.subarray(address, address + length));
  }

  /** Writes UTF-8 and returns its length. There must be room for three bytes a character. */
  writeText(text: string, address: number): number {
    const { bytes } = this;
    for (let index = 0; index < text.length; index++) {
      const code = text.charCodeAt(index);
      if (code > 0x7f) return encoder.encodeInto(text, bytes.subarray(address, address + text.length * 3)).written;
      bytes[address + index] = code;
    }
    return text.length;
  }

  /** A new instance with the same kept memory. A trap leaves OPA's stack pointer adrift, and the facts untouched. */
  clone(): Instance {
    const copy = new Instance(this.module, this.maxBytes);
    copy.scratch(this.top - this.base);
    copy.bytes.set(this.bytes.subarray(this.base, this.top), this.base);
    copy.top = this.top;
    return copy;
  }
}

/** A module with large tables needs more pages to start with, and does not say how many. */
function instantiate(
  module: WebAssembly.Module,
  initial: number,
  maximum: number,
): ReturnType<typeof opa.loadPolicySync> {
  try {
    return opa.loadPolicySync(module, { initial, maximum }, HOST_BUILTINS);
  } catch (failure) {
    if (!(failure instanceof WebAssembly.LinkError) || initial >= maximum) throw failure;
    return instantiate(module, Math.min(initial * 4, maximum), maximum);
  }
}

export function align(bytes: number): number {
  return (bytes + 7) & ~7;
}
