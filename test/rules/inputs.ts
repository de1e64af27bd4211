import type { RuleDef } from "../../src/model/code.js";
import { isRecord } from "../../src/model/json.js";
import type { Json, Model } from "../../src/model/model.js";
import type { Path } from "../../src/model/problem.js";
import { resolveSchema, type Schema } from "../../src/model/schema.js";
import type { Random } from "../support/random.js";
import { FORMATTED, INTEGERS, JUNK, literalsIn, ODD_INTEGERS, ODD_NUMBERS, ODD_TEXTS, TEXTS } from "./pools.js";

export interface Broken {
  readonly input: Json;
  /** Where it was broken. */
  readonly path: Path;
}

/** Inputs for one rule, derived from its schema. */
export class Inputs {
  readonly #literals: string[];
  /** The few strings that one input is made of, so that its names often equal each other. */
  #words: string[] = [];

  constructor(
    private readonly model: Model,
    private readonly rule: RuleDef,
    private readonly random: Random,
  ) {
    this.#literals = literalsIn(model, rule);
  }

  valid(): Json {
    this.#words = this.random.several(1, 4, () => this.#word());
    return this.#value(this.rule.input, 0);
  }

  /** A valid input with one part removed or replaced. None if the schema admits whatever was tried. */
  broken(): Broken | undefined {
    for (let attempt = 0; attempt < 50; attempt++) {
      const broken = this.#damage(this.valid(), []);
      if (broken.input !== undefined && !this.#fits(broken.input, this.rule.input)) return broken as Broken;
    }
    return undefined;
  }

  #word(): string {
    const { random } = this;
    const piece = () => random.pick(random.pick([TEXTS, ODD_TEXTS, this.#literals.length ? this.#literals : TEXTS]));
    if (this.#literals.length > 0 && random.chance(0.4)) return random.pick(this.#literals);
    return random.several(1, random.chance(0.5) ? 1 : 3, piece).join("");
  }

  #text(): string {
    const word = this.random.pick(this.#words);
    if (this.random.chance(0.8)) return word;
    return this.random.pick([word + this.#word(), this.#word() + word, `${word}*`, this.#word()]);
  }

  #value(given: Schema, depth: number): Json {
    const { random } = this;
    const schema = resolveSchema(given, this.model.schemas);
    const inner = (part: Schema) => this.#value(part, depth + 1);
    switch (schema.kind) {
      case "json":
        return inner(random.pick(depth > 3 ? SCALARS : [...SCALARS, ...CONTAINERS]));
      case "null":
        return null;
      case "boolean":
        return random.chance(0.5);
      case "literal":
        return schema.value;
      case "string":
        return schema.format ? random.pick(FORMATTED[schema.format]) : this.#text();
      case "number":
        return random.pick(random.chance(0.7) ? INTEGERS : schema.integer ? ODD_INTEGERS : ODD_NUMBERS);
      case "array":
        return random.several(schema.nonEmpty ? 1 : 0, depth > 2 ? 2 : 4, () => inner(schema.items));
      case "tuple":
        return schema.items.map(inner);
      case "record":
        return Object.fromEntries(random.several(0, 3, () => [this.#text(), inner(schema.values)]));
      case "union": {
        const present = schema.members.filter(({ kind }) => kind !== "null");
        return this.#value(random.pick(random.chance(0.5) ? present : schema.members), depth);
      }
      case "object": {
        const fields = schema.fields.filter(({ optional }) => !optional || random.chance(0.7));
        const undeclared = !schema.closed && random.chance(0.1) ? [["undeclared", random.pick(JUNK)]] : [];
        return Object.fromEntries([...fields.map((field) => [field.name, inner(field.schema)]), ...undeclared]);
      }
    }
  }

  #damage(value: Json, path: Path): { input: Json | undefined; path: Path } {
    const { random } = this;
    const entries: [string | number, Json][] = Array.isArray(value)
      ? [...value.entries()]
      : isRecord(value)
        ? Object.entries(value)
        : [];
    if (entries.length === 0 || random.chance(path.length === 0 ? 0.05 : 0.3)) {
      return { input: typeof path.at(-1) === "string" && random.chance(0.3) ? undefined : random.pick(JUNK), path };
    }
    const [key, part] = random.pick(entries);
    const damaged = this.#damage(part, [...path, key]);
    const kept = entries
      .map(([other, old]) => [other, other === key ? damaged.input : old] as const)
      .filter(([, item]) => item !== undefined);
    return {
      ...damaged,
      input: (Array.isArray(value) ? kept.map(([, item]) => item) : Object.fromEntries(kept)) as Json,
    };
  }

  /** Apart from the product's own check, which is one of the things under test. */
  #fits(value: unknown, given: Schema): boolean {
    const schema = resolveSchema(given, this.model.schemas);
    switch (schema.kind) {
      case "json":
        return value !== undefined;
      case "null":
        return value === null;
      case "boolean":
        return typeof value === "boolean";
      case "literal":
        return value === schema.value;
      case "string":
        return typeof value === "string" && (!schema.format || FORMATTED[schema.format].includes(value));
      case "number":
        return schema.integer ? Number.isSafeInteger(value) : typeof value === "number";
      case "array":
        return (
          Array.isArray(value) &&
          !(schema.nonEmpty && value.length === 0) &&
          value.every((item) => this.#fits(item, schema.items))
        );
      case "tuple":
        return (
          Array.isArray(value) &&
          value.length === schema.items.length &&
          schema.items.every((item, at) => this.#fits(value[at], item))
        );
      case "record":
        return isRecord(value) && Object.values(value).every((item) => this.#fits(item, schema.values));
      case "union":
        return schema.members.some((member) => this.#fits(value, member));
      case "object":
        return (
          isRecord(value) &&
          !(schema.closed && Object.keys(value).some((key) => !schema.fields.some(({ name }) => name === key))) &&
          schema.fields.every((field) =>
            Object.hasOwn(value, field.name) ? this.#fits(value[field.name], field.schema) : field.optional,
          )
        );
    }
  }
}

const SCALARS: Schema[] = [{ kind: "null" }, { kind: "boolean" }, { kind: "string" }, { kind: "number" }];
const CONTAINERS: Schema[] = [
  { kind: "array", items: { kind: "json" } },
  { kind: "record", values: { kind: "json" } },
];
