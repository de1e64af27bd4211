/** Works out what a function can observe of its input, by following each part of the input through the code. */

import { BUILTINS } from "../builtins/index.js";
import { type Code, type Dependence, partsOf } from "../model/code.js";
import type { Reads } from "../model/reads.js";
import type { Unit } from "./scope.js";

/** A place in the input, or an object or list that the code made. Null is the key of every part. */
class Holder {
  static #count = 0;
  readonly id = Holder.#count++;
  readonly parts = new Map<string | null, Flow>();
  /** The keys of which the code can tell whether they hold undefined or are absent. */
  readonly counted = new Set<string | null>();
  isWhole = false;

  constructor(readonly isInput: boolean) {}

  /** To ask for a part of the input is to observe it. */
  at(key: string | null): Flow {
    if (!this.isInput)
      return [...this.parts].flatMap(([own, flow]) => (key === null || own === null || own === key ? flow : []));
    if (!this.parts.has(key)) this.parts.set(key, [new Holder(true)]);
    return this.parts.get(key)!;
  }

  get reads(): Reads {
    const parts = [...this.parts].map(([key, [part]]) =>
      this.counted.has(key) ? ([key, part!.reads, true] as const) : ([key, part!.reads] as const),
    );
    // The parts still say which keys must not be lost.
    return !this.isWhole ? parts : parts.length === 0 || [[null, true], ...parts];
  }
}

/** All that a value may be, or be a shallow copy of. */
type Flow = readonly Holder[];

const NONE: Flow = [];

function joined(...flows: Flow[]): Flow {
  return [...new Set(flows.flat())];
}

function partOf(flow: Flow, key: string | null = null): Flow {
  return joined(...flow.map((holder) => holder.at(key)));
}

/** To look for a key, or to list them all. */
function counted(flow: Flow, key: string | null = null): Flow {
  for (const holder of flow) holder.counted.add(key);
  return partOf(flow, key);
}

function made(parts: readonly (readonly [string | null, Flow])[]): Flow {
  const holder = new Holder(false);
  for (const [key, flow] of parts) holder.parts.set(key, joined(holder.parts.get(key) ?? NONE, flow));
  return parts.some(([, flow]) => flow.length > 0) ? [holder] : NONE;
}

function listOf(...items: Flow[]): Flow {
  return made(items.map((item) => [null, item]));
}

function observeWhole(flow: Flow): Flow {
  for (const holder of flow) {
    if (holder.isWhole) continue;
    holder.isWhole = true;
    if (!holder.isInput) holder.parts.forEach(observeWhole);
  }
  return NONE;
}

function keyIn(code: Code | undefined): string | null {
  return code?.kind === "literal" && typeof code.value !== "object" ? String(code.value) : null;
}

type Passing = (flows: Flow[], args: readonly Code[]) => Flow;

const byKind: Passing = () => NONE;
const either: Passing = (flows) => joined(...flows);
const relisted: Passing = (flows) => listOf(...flows.map((flow) => partOf(flow)));

/** The values of a list of pairs. */
function valuesOf(pairs: Flow): Flow {
  observeWhole(partOf(partOf(pairs), "0"));
  return partOf(partOf(pairs), "1");
}

const pairsWith = (values: Flow): Flow => listOf(made([["1", values]]));

function each(passing: Passing, ...names: string[]): Record<string, Passing> {
  return Object.fromEntries(names.map((name) => [name, passing]));
}

/** The built-ins that look only so far into their arguments. Any other is taken to observe all of them. */
const PASSING: Readonly<Record<string, Passing>> = {
  ...each(byKind, "truthy", "nullish", "typeOf", "isArray", "isKind", "length", "equal", "looselyEqual", "inMap"),
  ...each(either, "present", "required", "coalesce", "orDefault", "merge", "copy"),
  ...each(relisted, "slice", "concat", "reverse", "iterate", "upTo", "setAll", "sortBy", "mapEntries"),
  // A Map is followed as the list of its entries.
  mapOf: ([entries]) => pairsWith(valuesOf(entries!)),
  fromMap: ([map]) => valuesOf(map!),
  fromEntries: ([entries]) => listOf(valuesOf(entries!)),
  without: ([object, keys]) => (observeWhole(keys!), object!),
  get: ([value], [, key]) => partOf(value!, keyIn(key)),
  has: ([value], [, key]) => (counted(value!, keyIn(key)), NONE),
  keys: ([value]) => (counted(value!), NONE),
  values: ([value]) => listOf(counted(value!)),
  entries: ([value]) => pairsWith(counted(value!)),
  at: ([list]) => partOf(list!),
  flat: ([list]) => listOf(partOf(list!), partOf(partOf(list!))),
  lacking: ([value], [, keys]) => {
    const names = keys?.kind === "literal" && Array.isArray(keys.value) ? keys.value.map(String) : undefined;
    for (const key of names ?? (keys?.kind === "array" ? keys.args.map(keyIn) : [null])) counted(value!, key);
    return value!;
  },
};

/** A function that is called in more ways than this is taken to observe all of its further arguments. */
const MOST_CALLS = 64;

export function dependenceOf({ functions, constants }: Unit, entry: string): Dependence & { reads: Reads } {
  const calls = new Map<string, Map<string, Flow>>();
  let clock: true | undefined;

  function call(name: string, given: readonly Flow[]): Flow {
    // A function that was refused may be missing.
    const called = functions.find((candidate) => candidate.name === name);
    if (!called) return NONE;
    const known = calls.get(name) ?? calls.set(name, new Map()).get(name)!;
    const args = known.size < MOST_CALLS ? given : given.map(observeWhole);
    const key = args.map((flow) => flow.map(({ id }) => id)).join(";");
    const variables = new Map(called.params.map((param, position) => [param, args[position] ?? NONE]));
    if (!known.has(key)) known.set(key, follow(called.body, variables));
    return known.get(key)!;
  }

  function keysOf(object: Code): readonly (string | null)[] {
    if (object.kind === "object") return object.keys;
    if (object.kind === "constant") return Object.keys(constants.find(({ name }) => name === object.name)!.value!);
    return object.kind === "builtin" && object.name === "merge" ? object.args.flatMap(keysOf) : [null];
  }

  function follow(code: Code, variables: ReadonlyMap<string, Flow>): Flow {
    const flowOf = (part: Code): Flow => follow(part, variables);
    switch (code.kind) {
      case "variable":
        return variables.get(code.name) ?? NONE;
      case "field":
        return partOf(flowOf(code.of), code.name);
      case "array":
        return made(code.args.map((arg, position) => [String(position), flowOf(arg)]));
      case "object":
        return made(code.args.map((arg, position) => [code.keys[position]!, flowOf(arg)]));
      case "call":
        return call(code.name, code.args.map(flowOf));
      case "builtin": {
        if (BUILTINS.get(code.name)?.reads.includes("now")) clock = true;
        const flows = code.args.map(flowOf);
        // In a spread, undefined overwrites.
        if (code.name === "merge") for (const key of keysOf(code.args[0]!)) counted(flows[1]!, key);
        return Object.hasOwn(PASSING, code.name) ? PASSING[code.name]!(flows, code.args) : observeWhole(flows.flat());
      }
      case "not":
        return (flowOf(code.test), NONE);
      case "and":
        // The left is the result only if it is falsy, and then it has no parts.
        return (flowOf(code.left), flowOf(code.right));
      case "or":
        return joined(flowOf(code.left), flowOf(code.right));
      case "if":
        return (flowOf(code.test), joined(flowOf(code.then), flowOf(code.otherwise)));
      case "let":
        return follow(code.body, new Map(variables).set(code.name, flowOf(code.value)));
      case "each": {
        const item = partOf(flowOf(code.list));
        const body = follow(code.body, new Map(variables).set(code.item, item));
        const results = {
          map: listOf(body),
          filter: listOf(item),
          find: item,
          some: NONE,
          every: NONE,
          findIndex: NONE,
        };
        return results[code.method];
      }
      default:
        return observeWhole(partsOf(code).flatMap(flowOf));
    }
  }

  const input = new Holder(true);
  observeWhole(call(entry, [[input]]));
  return { reads: input.reads, ...(clock && { clock }) };
}
