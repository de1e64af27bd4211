import { SHORTCUTS } from "../../model/layout.js";
import { LIMITS } from "../../model/limits.js";
import { depthLimitError, EngineError } from "../errors.js";
import { Arena } from "./arena.js";
import type { Route } from "./directory.js";
import { Instance } from "./instance.js";
import { Objects, sizeOfObject } from "./objects.js";
import { WasmStore } from "./store.js";

/** The words of OPA's evaluation context. */
const [INPUT, DATA, RESULT, ENTRYPOINT] = [0, 1, 2, 3];

const USUAL_FACT_BYTES = 180;

type Slot = ReturnType<Objects["createString"]>;

/** A policy's WASM with one set of facts. */
export class Engine {
  readonly store: WasmStore;
  /** False for a module from an earlier Rolesmith, which also passes over strays. */
  readonly hasTables: boolean;
  readonly #arena: Arena;
  readonly #context: number;
  /** `{ subject, resource, goal, permission }`, built once and refilled for each plain check, which so needs no JSON. */
  readonly #plainInput: number;
  readonly #subject: Slot;
  readonly #resource: Slot;
  readonly #goalWord: number;
  readonly #nameWord: number;

  constructor(
    module: WebAssembly.Module,
    private readonly root: string,
    maxBytes: number,
  ) {
    this.#arena = new Arena(new Instance(module, maxBytes));
    const objects = new Objects(this.#arena);
    this.store = new WasmStore(this.#arena, objects);
    this.#context = this.#arena.allocate(16);
    this.#plainInput = objects.createRoomy();
    [this.#subject, this.#resource] = [objects.createString(LIMITS.idLength), objects.createString(LIMITS.idLength)];
    const member = (key: string, { value }: Slot): number => {
      objects.set(this.#plainInput, key, value);
      return objects.wordOf(this.#plainInput, key);
    };
    member("subject", this.#subject);
    member("resource", this.#resource);
    [this.#goalWord, this.#nameWord] = [member("goal", this.#subject), member("permission", this.#subject)];
    this.hasTables = `${root}/direct/tables` in this.#arena.instance.entrypoints;
    if (this.hasTables) {
      const [types, catalogues] = this.evaluate(this.entrypoint("direct/tables"), "{}") as [string, string];
      this.store.mount(SHORTCUTS.types, this.#arena.keep(types).address);
      this.store.mount(SHORTCUTS.catalogues, this.#arena.keep(catalogues).address);
    }
    this.#proveLayout();
  }

  get memoryBytes(): number {
    return this.#arena.instance.memory.buffer.byteLength;
  }

  /** Sizes the memory once for a large load. Each growth makes V8 collect its whole heap. */
  expect(facts: number): void {
    this.#arena.tryReserve(facts * USUAL_FACT_BYTES);
  }

  entrypoint(path: string): number {
    const id = this.#arena.instance.entrypoints[`${this.root}/${path}`];
    if (id === undefined) throw new EngineError("no-policy", `The WASM module is not from this build of ${this.root}.`);
    return id;
  }

  /** Undefined when a name is long or not ASCII, and so needs the full validation that `holds` is given. */
  holdsPlainly(route: Route, subject: string, resource: string): boolean | undefined {
    if (route.goal === 0 && this.hasTables && !this.#keepGoal(route)) return undefined;
    const { instance } = this.#arena;
    const { bytes, words } = instance;
    if (!fill(bytes, words, this.#subject, subject) || !fill(bytes, words, this.#resource, resource)) return undefined;
    words[this.#goalWord] = route.goal;
    words[this.#nameWord] = route.name;
    try {
      instance.exports.opa_heap_ptr_set(instance.top);
      const results = this.#run(route.plain, this.#plainInput, this.store.plainData);
      return sizeOfObject(instance.words, results) > 0;
    } catch (trap) {
      throw this.#recover(trap);
    }
  }

  /** Whether the entry point has any result. */
  holds(entrypoint: number, input: string): boolean {
    const { instance } = this.#arena;
    try {
      const results = this.#run(entrypoint, instance.parse(input));
      return sizeOfObject(instance.words, results) > 0;
    } catch (trap) {
      throw this.#recover(trap);
    }
  }

  evaluate(entrypoint: number, input: string): unknown {
    const { instance } = this.#arena;
    try {
      return (instance.toJson(this.#run(entrypoint, instance.parse(input))) as { result: unknown }[])[0]?.result;
    } catch (trap) {
      throw this.#recover(trap);
    }
  }

  /** False when there is no room. */
  #keepGoal(route: Route): boolean {
    const { type, permission } = route;
    const goal = JSON.stringify(this.evaluate(this.entrypoint("direct/goal"), JSON.stringify({ type, permission })));
    try {
      route.name = this.#arena.keep(JSON.stringify(permission)).address;
      route.goal = this.#arena.keep(goal).address;
    } catch (failure) {
      if (!(failure instanceof EngineError)) throw failure;
    }
    return route.goal !== 0;
  }

  /** Returns the set of results. A set keeps its size where an object does. */
  #run(entrypoint: number, input: number, data = this.store.data): number {
    const { instance } = this.#arena;
    const { words } = instance;
    const context = this.#context >> 2;
    words[context + INPUT] = input;
    words[context + DATA] = data;
    words[context + ENTRYPOINT] = entrypoint;
    if (instance.exports.eval(this.#context) !== 0) throw new Error("evaluation failed");
    return instance.words[context + RESULT]!;
  }

  #recover(trap: unknown): EngineError {
    this.#arena.instance = this.#arena.instance.clone();
    // opa-wasm throws bare strings.
    const text = String(trap);
    if (/search\.rego.*conflict/.test(text)) return depthLimitError(trap);
    if (text.includes("opa_malloc")) return new EngineError("memory-limit", "Answering ran out of WASM memory.", trap);
    return new EngineError("engine-failed", `The policy's WASM failed: ${text}`, trap);
  }

  /** Has the module look up what we stored, so that one from an OPA with another layout is refused, not misread. */
  #proveLayout(): void {
    const keys = Array.from({ length: 24 }, (_, position) => `probe:é${position}`);
    const changes = keys.map((key) => ({ cell: ["probe", key, "key"] as const, entry: key }));
    this.store.apply(changes);
    const echo = this.entrypoint("direct/echo");
    const echoes = (subject: string): boolean =>
      (this.evaluate(echo, JSON.stringify({ subject })) as { key?: string } | undefined)?.key === subject;
    const sound =
      keys.every(echoes) &&
      this.holds(echo, JSON.stringify({ subject: keys[0] })) &&
      !this.holdsPlainly({ plain: echo, goal: this.#subject.value } as Route, "a", "b");
    if (!sound)
      throw new EngineError("engine-failed", "The WASM module was built by an OPA that this runtime cannot use.");
    this.store.apply(changes.map(({ cell }) => ({ cell, entry: undefined })));
  }
}

function fill(bytes: Uint8Array, words: Int32Array, { text, lengthWord }: Slot, name: string): boolean {
  const { length } = name;
  if (length > LIMITS.idLength) return false;
  let seen = 0;
  for (let index = 0; index < length; index++) seen |= bytes[text + index] = name.charCodeAt(index);
  words[lengthWord] = length;
  return seen < 0x80;
}
