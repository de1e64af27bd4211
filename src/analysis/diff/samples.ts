import { type Code, partsOf } from "../../model/code.js";
import type { Json, Model } from "../../model/model.js";
import { type Format, resolveSchema, type Schema } from "../../model/schema.js";

const FORMATS: Record<Exclude<Format, "pattern">, readonly string[]> = {
  instant: ["2020-01-01T00:00:00Z", "2030-01-01T00:00:00Z", "2030-01-01T00:30:00Z", "2040-01-01T00:00:00Z"],
  duration: ["0s", "1s", "1h", "400d"],
  address: ["10.0.0.1", "192.168.0.1", "203.0.113.1"],
  range: ["10.0.0.0/8", "192.168.0.0/24"],
};

/** Makes up well-typed values, the same on every run. It draws on the policies' own literals, where answers turn. */
export class Sampler {
  readonly #texts = new Set(["", "a", "b", "a*"]);
  readonly #numbers = new Set([0, 1, 2]);
  #state = 1;
  #favourites: string[] = [];

  constructor(models: readonly Model[], functions: readonly string[]) {
    for (const model of models) {
      const pending = new Set(functions);
      const visit = (code: Code): void => {
        if (code.kind === "literal") this.#learn(code.value);
        if (code.kind === "constant") this.#learn(model.constants!.find(({ name }) => name === code.name)!.value);
        if (code.kind === "call") pending.add(code.name);
        if (code.kind === "builtin" && code.name === "allows")
          this.#learn(
            model.statements!.roles.map(({ name, statements }) => [
              name,
              statements.map(({ actions, resources }) => [actions, resources]),
            ]),
          );
        partsOf(code).forEach(visit);
      };
      for (const name of pending)
        for (const { body } of model.functions?.filter((candidate) => candidate.name === name) ?? []) visit(body);
    }
  }

  /** Starts a sample. Its strings mostly come from a few, so that they meet each other. */
  next(extra: readonly string[] = []): void {
    const texts = [...this.#texts, ...extra];
    this.#favourites = Array.from({ length: 1 + this.#below(4) }, () => this.#pick(texts));
  }

  value(model: Model, given: Schema): Json {
    const schema = resolveSchema(given, model.schemas);
    const several = <Item>(least: number, make: () => Item): Item[] =>
      Array.from({ length: least + this.#below(3) }, make);
    switch (schema.kind) {
      case "null":
        return null;
      case "boolean":
        return this.#below(2) === 0;
      case "literal":
        return schema.value;
      case "number":
        return this.#pick([...this.#numbers].filter((number) => !schema.integer || Number.isSafeInteger(number)));
      case "json":
      case "string":
        return this.#pick(
          schema.kind === "string" && schema.format && schema.format !== "pattern"
            ? FORMATS[schema.format]
            : this.#favourites,
        );
      case "array":
        return several(schema.nonEmpty ? 1 : 0, () => this.value(model, schema.items));
      case "tuple":
        return schema.items.map((item) => this.value(model, item));
      case "record":
        return Object.fromEntries(several(0, () => [this.#pick(this.#favourites), this.value(model, schema.values)]));
      case "object":
        return Object.fromEntries(
          schema.fields.flatMap((field) =>
            field.optional && this.#below(3) === 0 ? [] : [[field.name, this.value(model, field.schema)]],
          ),
        );
      case "union":
        return this.value(model, this.#pick(schema.members));
    }
  }

  chance(share: number): boolean {
    return this.#below(1000) < share * 1000;
  }

  #learn(value: Json): void {
    if (typeof value === "number") for (const near of [value - 1, value, value + 1]) this.#numbers.add(near);
    if (typeof value === "string")
      for (const near of [value, `${value}a`, value.replace(/[*?]/g, "a")]) this.#texts.add(near);
    if (typeof value !== "object" || value === null) return;
    if (!Array.isArray(value)) this.#learn(Object.keys(value));
    for (const inner of Object.values(value)) this.#learn(inner as Json);
  }

  #below(limit: number): number {
    this.#state = (Math.imul(this.#state, 1_664_525) + 1_013_904_223) >>> 0;
    return Math.floor((this.#state / 2 ** 32) * limit);
  }

  #pick<Item>(items: readonly Item[]): Item {
    return items[this.#below(items.length)]!;
  }
}

/** Drops fields and items for as long as the value still shows what it should. */
export function shrink(value: Json, stillShows: (smaller: Json) => boolean): Json {
  if (typeof value !== "object" || value === null) return value;
  const isList = Array.isArray(value);
  const rebuild = (entries: [string, Json][]): Json =>
    isList ? entries.map(([, inner]) => inner) : Object.fromEntries(entries);
  let entries = Object.entries(value) as [string, Json][];
  for (const [key, inner] of [...entries]) {
    const replaced = (by: Json): [string, Json][] => entries.map((entry) => (entry[0] === key ? [key, by] : entry));
    const without = entries.filter((entry) => entry[0] !== key);
    entries = stillShows(rebuild(without))
      ? without
      : replaced(shrink(inner, (smaller) => stillShows(rebuild(replaced(smaller)))));
  }
  return rebuild(entries);
}
