import { schemaProblem } from "../model/conform.js";
import { DATE_TAG, keepsText } from "../model/dates.js";
import type { Json, Model } from "../model/model.js";
import { placeOf } from "../model/places.js";
import { type Format, type ObjectSchema, resolveSchema, type Schema } from "../model/schema.js";
import * as pools from "./pools.js";
import { Random } from "./random.js";
import { Vocabulary } from "./vocabulary.js";

export interface SamplerOptions {
  readonly seed?: number;
  /** Also odd text, extreme numbers and undeclared keys. These find faults, and make poor examples. */
  readonly odd?: boolean;
  /** More values to draw on. */
  readonly examples?: readonly Json[];
}

const SCALARS: Schema[] = [{ kind: "null" }, { kind: "boolean" }, { kind: "string" }, { kind: "number" }];
const ANY_JSON: Schema[] = [
  ...SCALARS,
  { kind: "array", items: { kind: "json" } },
  { kind: "record", values: { kind: "json" } },
];

/** Makes up well-typed values, the same for the same seed. It draws on the policies' own literals, where answers turn. */
export class Sampler {
  readonly random: Random;
  readonly keys: readonly string[];
  readonly #odd: boolean;
  readonly #texts: readonly string[];
  readonly #exampleTexts: readonly string[];
  readonly #numbers: readonly number[];
  readonly #formatted = new Map<Format, readonly string[]>();
  #favourites: string[] = [];

  constructor(models: readonly Model[], functions: readonly string[], options: SamplerOptions = {}) {
    const [code, examples] = [new Vocabulary(), new Vocabulary()];
    for (const model of models) code.learnCode(model, functions);
    examples.learn(options.examples ?? []);
    this.random = new Random(options.seed ?? 1);
    this.keys = [...code.keys];
    this.#odd = options.odd ?? false;
    this.#texts = [...new Set([...pools.TEXTS, ...code.texts])];
    this.#exampleTexts = [...examples.texts];
    this.#numbers = [...new Set([...pools.INTEGERS, ...code.numbers, ...examples.numbers])];
  }

  /** Starts a sample. Its strings mostly come from a few, so that they meet each other. */
  next(extra: readonly string[] = []): void {
    const texts = [...this.#texts, ...extra];
    const word = (): string => this.random.pick(this.#oddly(0.3) && this.#exampleTexts[0] ? this.#exampleTexts : texts);
    const piece = (): string => (this.random.chance(0.5) ? this.random.pick(pools.ODD_TEXTS) : word());
    this.#favourites = this.random.several(1, 4, () =>
      this.#oddly(0.35) ? this.random.several(1, 3, piece).join("") : word(),
    );
  }

  value(model: Model, given: Schema, depth = 0): Json {
    const { random } = this;
    const schema = resolveSchema(given, model.schemas);
    const inner = (part: Schema): Json => this.value(model, part, depth + 1);
    const most = depth < 3 && this.#oddly(0.5) ? 4 : 2;
    switch (schema.kind) {
      case "json":
        return this.#odd ? inner(random.pick(depth > 3 ? SCALARS : ANY_JSON)) : this.text();
      case "null":
        return null;
      case "boolean":
        return random.chance(0.5);
      case "literal":
        return schema.value;
      case "number":
        return this.#number(schema.integer ?? false);
      case "string":
        return schema.format ? this.#inFormat(schema.format) : this.text();
      case "date":
        return this.#oddly(0.3) ? { [DATE_TAG]: this.#milliseconds() } : this.time();
      case "array":
        return random.several(schema.nonEmpty ? 1 : 0, most, () => inner(schema.items));
      case "tuple":
        return schema.items.map(inner);
      case "record":
        return Object.fromEntries(random.several(0, most, () => [this.#key(), inner(schema.values)]));
      case "object": {
        const fields = schema.fields.filter(({ optional }) => !optional || random.chance(0.7));
        const declared = fields.map((field) => [field.name, inner(field.schema)]);
        return Object.fromEntries([...declared, ...this.#undeclared(model, schema)]) as Json;
      }
      case "union": {
        const present = schema.members.filter(({ kind }) => kind !== "null");
        const member = random.pick(present[0] && this.#oddly(0.5) ? present : schema.members);
        const mustTag = member.kind === "date" && keepsText(placeOf(schema, model.schemas));
        return mustTag ? { [DATE_TAG]: this.time() } : this.value(model, member, depth);
      }
    }
  }

  text(): string {
    const { random } = this;
    const word = random.pick(this.#favourites);
    if (!this.#oddly(0.2)) return word;
    const other = random.pick(random.chance(0.5) ? this.#texts : pools.ODD_TEXTS);
    return random.pick([word + other, other + word, `${word}*`, other]);
  }

  /** As RFC 3339 text. Code holds times against each other and the clock, so many are a length that it names apart. */
  time(): string {
    const { random } = this;
    if (random.chance(0.5)) return this.#inFormat("instant");
    const length = random.pick(this.#numbers) * random.pick(pools.TIME_UNITS) * random.pick([1, -1]);
    return new Date(Date.parse(pools.USUAL_TIME) + (length % pools.LONGEST_SPAN || 0)).toISOString();
  }

  /** A time for the request itself. */
  now(): string {
    return this.random.chance(0.6) ? pools.USUAL_TIME : this.time();
  }

  #milliseconds(): number {
    return this.random.chance(0.7) ? Date.parse(this.time().toUpperCase()) : this.random.pick(pools.ODD_TIMES);
  }

  #oddly(share: number): boolean {
    return this.#odd && this.random.chance(share);
  }

  #key(): string {
    return this.keys.length > 0 && this.#oddly(0.4) ? this.random.pick(this.keys) : this.text();
  }

  #number(integer: boolean): number {
    const { random } = this;
    const known = random.pick(this.#numbers.filter((number) => !integer || Number.isSafeInteger(number)));
    if (!integer && this.#oddly(0.25)) return random.chance(0.5) ? known + 0.5 : random.pick(pools.ODD_NUMBERS);
    return this.#oddly(0.45) ? random.pick(random.chance(0.55) ? pools.ODD_INTEGERS : pools.HUGE_INTEGERS) : known;
  }

  #inFormat(format: Format): string {
    if (this.#oddly(0.35)) return this.random.pick(pools.ODD_FORMATTED[format]);
    if (format === "pattern" && !this.#oddly(0.2)) return this.text();
    if (!this.#formatted.has(format)) {
      // The start of a range is an address inside it.
      const own = [...this.#texts, ...this.#exampleTexts].flatMap((text) => [text, text.split("/")[0]!]);
      const fitting = own.filter(
        (text) => format !== "pattern" && !schemaProblem(text, { kind: "string", format }, []),
      );
      this.#formatted.set(format, [...new Set([...pools.FORMATTED[format], ...fitting])]);
    }
    return this.random.pick(this.#formatted.get(format)!);
  }

  /** Nothing checks a key that the type leaves out, and a helper with a wider type may read it. */
  #undeclared(model: Model, { fields, closed, others }: ObjectSchema): [string, Json][] {
    if (closed || !this.#oddly(0.3)) return [];
    const { random } = this;
    const free = [...this.keys, "undeclared"].filter((key) => !fields.some(({ name }) => name === key));
    const anything = (): Json =>
      others
        ? this.value(model, others, 2)
        : random.chance(0.6)
          ? random.pick(pools.JUNK)
          : this.value(model, { kind: "json" }, 2);
    return free.length === 0 ? [] : random.several(1, 3, () => [random.pick(free), anything()]);
  }
}
