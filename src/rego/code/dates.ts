import { admitsDate, DATE_TAG, holdsDate, keepsText, LAST_TIME } from "../../model/dates.js";
import { keysOf, type Place, placeAt, placeOf, positionsOf } from "../../model/places.js";
import type { NamedSchema, Schema } from "../../model/schema.js";
import { Namer } from "../namer.js";
import { type Branch, call, equals, library, type Module, name, namesIn, type Rule, some, type Term } from "../tree.js";

const SPELLINGS = `
# The milliseconds of a Date, which JSON spells as RFC 3339 text or with a tag.
time_spelt(value) := helpers.instant(value) if {
	is_string(value)
} else := time_tagged(value)

time_tagged(value) := time_in_tag(value["${DATE_TAG}"]) if count(value) == 1

time_in_tag(held) := helpers.instant(held) if {
	is_string(held)
} else := js.whole(held) if {
	held <= ${LAST_TIME}
	held >= -${LAST_TIME}
}
`;

const [VALUE, KEY, ITEM] = ["value", "key", "item"].map(name) as [Term, Term, Term];

/** Turns the Dates that a checked input spells into real ones, as `withDates` does. */
export class Dates {
  readonly #rules: Rule[] = [];
  readonly #functions = new Map<string, string>();
  readonly #namer = new Namer();

  constructor(private readonly named: readonly NamedSchema[] = []) {}

  module(): Module {
    const comment = "Reads the Dates in the inputs.";
    return { name: "dates", comment, members: [...this.#rules, library(SPELLINGS)] };
  }

  read(schema: Schema, value: Term, topic: string): Term {
    return this.#read(placeOf(schema, this.named), value, topic, "dates.");
  }

  #read(place: Place, value: Term, topic: string, home = ""): Term {
    if (!place.some((schema) => holdsDate(schema, this.named))) return value;
    const key = JSON.stringify([place, keepsText(place)]);
    if (!this.#functions.has(key))
      this.#functions.set(key, this.#define(`read_${topic}`, ["value"], this.#branches(place, topic)));
    return call(home + this.#functions.get(key)!, value);
  }

  #branches(place: Place, topic: string): Branch[] {
    const date = call("js.date_at", call(keepsText(place) ? "time_tagged" : "time_spelt", VALUE));
    const each = (into: "array" | "object", keys: readonly (string | number | null)[]): Branch[] => {
      const item = this.#part(place, keys, topic);
      const key = into === "object" ? KEY : undefined;
      const names = namesIn([key, item]).has("key") ? ["key", "item"] : ["item"];
      const value: Term = { kind: "collect", into, key, item, body: [some(names, VALUE)] };
      return item === ITEM ? [] : [{ value, body: [call(`is_${into}`, VALUE)] }];
    };
    return [
      ...(admitsDate(place) ? [{ value: date, body: [] }] : []),
      ...each("object", keysOf(place)),
      ...each("array", positionsOf(place)),
      { value: VALUE, body: [] },
    ];
  }

  /** The last of the keys stands for all others. */
  #part(place: Place, keys: readonly (string | number | null)[], topic: string): Term {
    const read = (key: string | number | null): Term =>
      this.#read(placeAt(place, key, this.named), ITEM, typeof key === "string" ? key : `${topic}_item`);
    const others = read(keys.at(-1)!);
    const branches = keys
      .slice(0, -1)
      .map((key) => ({ value: read(key), body: [equals(KEY, key)] }))
      .filter(({ value }) => value !== others);
    if (branches.length === 0) return others;
    return call(this.#define(`in_${topic}`, ["key", "item"], [...branches, { value: others, body: [] }]), KEY, ITEM);
  }

  #define(wish: string, params: readonly string[], branches: readonly Branch[]): string {
    const own = this.#namer.fresh(wish);
    this.#rules.push({ kind: "rule", name: own, params, branches });
    return own;
  }
}
