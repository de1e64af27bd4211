import { append } from "../../src/model/catalog.js";
import type { Contender } from "../measure.js";

export const ENGINES = {
  maps: "plain Maps",
  rolesmith: "Rolesmith",
  caslCached: "CASL, cached per user",
  casl: "CASL, built per request",
  rego: "hand-written Rego",
  casbin: "node-casbin",
  cedar: "cedar-wasm",
} as const;

/** Enough that a million facts cannot be answered from the processor's cache. */
export const REQUESTS = 200_000;

export interface Workload<Request> {
  readonly requests: readonly Request[];
  /** The first is the plain one, whose answers the others must give. */
  readonly contenders: readonly Contender<Request>[];
}

/** Strings as they come off a socket, rather than shared with the facts or still in pieces. */
export function received<Value>(value: Value): Value {
  return JSON.parse(JSON.stringify(value)) as Value;
}

export function cached<Value>(make: (key: string) => Value): (key: string) => Value {
  const values = new Map<string, Value>();
  return (key) => values.get(key) ?? values.set(key, make(key)).get(key)!;
}

export function groupBy<Item>(items: Iterable<Item>, keyOf: (item: Item) => string): Map<string, Item[]> {
  const groups = new Map<string, Item[]>();
  for (const item of items) append(groups, keyOf(item), item);
  return groups;
}
