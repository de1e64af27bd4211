import { schemaProblem } from "../model/conform.js";
import { isRecord } from "../model/json.js";
import type { Json, Model } from "../model/model.js";
import type { Path } from "../model/problem.js";
import { resolveSchema, type Schema } from "../model/schema.js";
import { JUNK } from "./pools.js";
import type { Random } from "./random.js";
import type { Sampler } from "./sampler.js";

type Key = string | number;

export function entriesOf(value: Json): [Key, Json][] {
  return Array.isArray(value) ? [...value.entries()] : isRecord(value) ? Object.entries(value) : [];
}

/** A copy of a list or an object with one entry replaced, or with none, removed. */
export function withEntry(value: Json, key: Key, entry: Json | undefined): Json {
  const entries = entriesOf(value).flatMap(([other, old]) =>
    other !== key ? [[other, old] as const] : entry === undefined ? [] : [[key, entry] as const],
  );
  return Array.isArray(value) ? entries.map(([, item]) => item) : Object.fromEntries(entries);
}

/** A well-typed value with one part made anew, so that it still gets past most tests that the original did. */
export function varied(sampler: Sampler, model: Model, given: Schema, value: Json): Json {
  const { random } = sampler;
  const schema = resolveSchema(given, model.schemas);
  const entries = entriesOf(value);
  if (entries.length === 0 || schema.kind === "date" || random.chance(0.1)) return sampler.value(model, schema);
  const [key, entry] = random.pick(entries);
  const inside = (part: Schema): Json => withEntry(value, key, varied(sampler, model, part, entry));
  switch (schema.kind) {
    case "union": {
      const member = schema.members.find((candidate) => !schemaProblem(value, candidate, model.schemas));
      return member ? varied(sampler, model, member, value) : sampler.value(model, schema);
    }
    case "array":
      return random.chance(0.3)
        ? [...(value as Json[]), varied(sampler, model, schema.items, entry)]
        : inside(schema.items);
    case "tuple":
      return inside(schema.items[key as number]!);
    case "record":
      return inside(schema.values);
    case "object":
      if (random.chance(0.2)) return { ...(sampler.value(model, schema) as object), ...(value as object) };
      return inside(schema.fields.find(({ name }) => name === key)?.schema ?? schema.others ?? { kind: "json" });
    default:
      return inside(schema);
  }
}

/** A value with the part at `path` left out, or replaced by one that is most likely of another type. */
export function damaged(random: Random, value: Json, isWhole = true): { value: Json; path: Path } {
  const entries = entriesOf(value);
  if (entries.length === 0 || random.chance(isWhole ? 0.05 : 0.3)) return { value: random.pick(JUNK), path: [] };
  const [key, entry] = random.pick(entries);
  if (typeof key === "string" && random.chance(0.2)) return { value: withEntry(value, key, undefined), path: [key] };
  const inner = damaged(random, entry, false);
  return { value: withEntry(value, key, inner.value), path: [key, ...inner.path] };
}
