import { LIMITS } from "../../model/limits.js";
import { type Format, literalsOf, type NamedSchema, resolveSchema, type Schema } from "../../model/schema.js";
import { Namer } from "../namer.js";
import {
  type Body,
  call,
  equals,
  field,
  index,
  infix,
  literal,
  type Module,
  name,
  predicate,
  type Rule,
  set,
  type Term,
  UNDEFINED,
} from "../tree.js";

const [VALUE, ITEM] = [name("value"), name("item")];

const FORMATS: Record<Format, (text: Term) => Term> = {
  instant: (text) => call("helpers.instant", text),
  duration: (text) => call("helpers.duration", text),
  address: (text) => call("helpers.address_bits", text),
  range: (text) => call("helpers.range_bits", text),
  pattern: (text) => infix(call("count", text), "<=", literal(LIMITS.patternLength)),
};

/** Checks input against its schema. Rego orders values across types, so nothing may be compared before this. */
export class Guards {
  readonly #rules: Rule[] = [];
  readonly #functions = new Map<string, string>();
  readonly #namer = new Namer(["value", "item"]);

  /** The library's own inputs have a package apart from the policy's. */
  constructor(
    private readonly home: "shapes" | "forms",
    private readonly named: readonly NamedSchema[] = [],
  ) {}

  module(): Module {
    return {
      name: this.home,
      isLibrary: this.home === "forms" || undefined,
      comment: "The types of the inputs, as tests.",
      members: this.#rules,
    };
  }

  /** For other packages. `topic` names the test where the schema has no name of its own. */
  check(schema: Schema, value: Term, topic: string): Body {
    return [call(`${this.home}.${this.#function(schema, topic, false)}`, value)];
  }

  #function(schema: Schema, topic: string, optional: boolean): string {
    const key = JSON.stringify([schema, optional]);
    if (!this.#functions.has(key)) {
      const helper = this.#namer.fresh(`is_${optional ? "optional_" : ""}${wordFor(schema, topic)}`);
      this.#functions.set(key, helper);
      const members = schema.kind === "union" && !literalsOf(schema) ? schema.members : undefined;
      const bodies =
        members || optional
          ? (members ?? [schema]).map((member) =>
              this.#test(member, VALUE, members ? topic + tagOf(member, members) : topic),
            )
          : [this.#body(resolveSchema(schema, this.named), topic)];
      this.#rules.push(predicate(helper, ["value"], optional ? [[infix(VALUE, "==", UNDEFINED)], ...bodies] : bodies));
    }
    return this.#functions.get(key)!;
  }

  #test(schema: Schema, value: Term, topic: string): Body {
    const literals = literalsOf(schema);
    if (literals) return [literals.length === 1 ? equals(value, literals[0]!) : infix(value, "in", literal(literals))];
    switch (schema.kind) {
      case "json":
        return [call("js.defined", value)];
      case "null":
      case "boolean":
        return [call(`is_${schema.kind}`, value)];
      case "string":
        return [call("is_string", value), ...(schema.format ? [FORMATS[schema.format](value)] : [])];
      case "date":
        return [call("dates.time_spelt", value)];
      case "number":
        return [call(schema.integer ? "js.whole" : "is_number", value)];
      default:
        return [call(this.#function(schema, topic, false), value)];
    }
  }

  #body(schema: Schema, topic: string): Body {
    const everyItem = (items: Schema, of = VALUE): Body => [
      { kind: "every", names: ["item"], of, body: this.#test(items, ITEM, `${topic}_item`) },
    ];
    const size = call("count", VALUE);
    switch (schema.kind) {
      case "array":
        return [
          call("is_array", VALUE),
          ...(schema.nonEmpty ? [infix(size, ">", literal(0))] : []),
          ...everyItem(schema.items),
        ];
      case "tuple":
        return [
          call("is_array", VALUE),
          equals(size, schema.items.length),
          ...schema.items.flatMap((item, position) => this.#test(item, index(VALUE, literal(position)), topic)),
        ];
      case "record":
        return [call("is_object", VALUE), ...everyItem(schema.values)];
      case "object": {
        // Tags first, so that a union soon leaves the members that do not apply.
        const fields = schema.fields.toSorted((a, b) => Number(!literalsOf(a.schema)) - Number(!literalsOf(b.schema)));
        return [
          call("is_object", VALUE),
          ...(schema.closed ? [call("request.has_only", VALUE, set(fields.map((known) => literal(known.name))))] : []),
          ...fields.flatMap(({ name: key, schema: inner, optional }) =>
            optional
              ? [call(this.#function(inner, key, true), call("js.get", VALUE, literal(key)))]
              : this.#test(inner, field(VALUE, key), key),
          ),
          ...(schema.others && schema.others.kind !== "json"
            ? everyItem(schema.others, call("object.remove", VALUE, literal(fields.map((known) => known.name))))
            : []),
        ];
      }
      default:
        return this.#test(schema, VALUE, topic);
    }
  }
}

/** What tells a member of a union from the others: the values of its first tag that no other has alike. */
function tagOf(member: Schema, members: readonly Schema[]): string {
  const tags = (schema: Schema): string[] =>
    schema.kind === "object" ? schema.fields.flatMap((known) => literalsOf(known.schema)?.join(" ") ?? []) : [];
  const others = members.filter((other) => other !== member).flatMap(tags);
  const words = tags(member).filter((tag) => /\w/.test(tag) && !others.includes(tag));
  return words[0] === undefined ? "" : ` for ${words[0].slice(0, 40)}`;
}

function wordFor(schema: Schema, topic: string): string {
  if (schema.kind === "named") return schema.name;
  if (schema.kind === "array") return `${schema.nonEmpty ? "filled_" : ""}${wordFor(schema.items, topic)}_list`;
  if (schema.kind === "union") {
    const others = schema.members.filter(({ kind }) => kind !== "null");
    return others.length === 1 ? `${wordFor(others[0]!, topic)}_or_null` : topic;
  }
  return ["string", "number", "boolean", "date"].includes(schema.kind) ? schema.kind : topic;
}
