import { ts } from "ts-morph";
import { error } from "../model/diagnostic.js";
import { type Field, type Format, type NamedSchema, resolveSchema, type Schema } from "../model/schema.js";
import { STATEMENT_SCHEMA } from "../model/statements.js";
import { spanOf } from "../program/program.js";
import { Names, type Unit } from "./scope.js";
import { markOf, membersOf, sortOf } from "./sorts.js";

const JSON_SCHEMA: Schema = { kind: "json" };

/** Reads TypeScript types as schemas. A named object type is kept once, under its name. */
export class SchemaReader {
  readonly named: NamedSchema[] = [];
  readonly #known = new Map<ts.Type, Schema>();
  readonly #open = new Set<ts.Type>();
  readonly #names = new Names();

  constructor(private readonly unit: Unit) {}

  /** `path` names the value in errors, which are reported at `node`. */
  read(type: ts.Type, node: ts.Node, path: string): Schema {
    const { checker } = this.unit;
    const present = membersOf(checker, type).filter((member) => sortOf(checker, member) !== "undefined");
    const booleans = present.filter((member) => sortOf(checker, member) === "boolean");
    const members = present
      .filter((member) => booleans.length < 2 || !booleans.includes(member))
      .map((member) => this.#member(member, node, path));
    if (booleans.length >= 2) members.push({ kind: "boolean" });
    // The checker's order depends on what it met first, and a build must not.
    const distinct = [...new Map(members.map((member) => [JSON.stringify(member), member]))].sort(([a], [b]) =>
      a < b ? -1 : 1,
    );
    return distinct.length === 1 ? distinct[0]![1] : { kind: "union", members: distinct.map(([, member]) => member) };
  }

  readResult(type: ts.Type, node: ts.Node): Schema {
    const schema = this.read(type, node, "The result");
    if (!this.#listsAnything(schema)) return schema;
    return this.#refuse(
      node,
      "The result has a list of unknown, which may hold undefined, and JSON cannot.",
      "Narrow the items to a type.",
    );
  }

  #listsAnything(given: Schema): boolean {
    const schema = resolveSchema(given, this.named);
    const items = schema.kind === "array" || schema.kind === "tuple" ? [schema.items].flat() : [];
    const others =
      schema.kind === "object"
        ? schema.fields.map((field) => field.schema)
        : schema.kind === "union"
          ? schema.members
          : schema.kind === "record"
            ? [schema.values]
            : [];
    return (
      items.some(({ kind }) => kind === "json") || [...items, ...others].some((inner) => this.#listsAnything(inner))
    );
  }

  admitsUndefined(type: ts.Type): boolean {
    return membersOf(this.unit.checker, type).some((member) =>
      ["undefined", "unknown"].includes(sortOf(this.unit.checker, member)),
    );
  }

  #refuse(node: ts.Node, message: string, hint: string): Schema {
    this.unit.diagnostics.push(error("unsupported", spanOf(node), message, hint));
    return JSON_SCHEMA;
  }

  #member(type: ts.Type, node: ts.Node, path: string): Schema {
    const { checker } = this.unit;
    const sort = sortOf(checker, type);
    const mark = markOf(checker, type);
    if (type.isStringLiteral() || type.isNumberLiteral()) return { kind: "literal", value: type.value };
    switch (sort) {
      case "string":
        if (type.flags & (ts.TypeFlags.TemplateLiteral | ts.TypeFlags.StringMapping)) {
          return this.#refuse(
            node,
            `${path} has a template literal type, which cannot be checked at run time.`,
            "Use string, and test it with startsWith.",
          );
        }
        return mark ? { kind: "string", format: mark as Format } : { kind: "string" };
      case "number":
        return mark ? { kind: "number", integer: true } : { kind: "number" };
      case "boolean": {
        const parts = type.isIntersection() ? type.types : [type];
        return { kind: "literal", value: parts.some((part) => checker.typeToString(part) === "true") };
      }
      case "null":
        return { kind: "null" };
      case "unknown":
        return type.flags & ts.TypeFlags.Object ? { kind: "object", fields: [] } : JSON_SCHEMA;
      case "array":
      case "object":
        return mark === "statement" ? STATEMENT_SCHEMA : this.#compound(type, node, path);
      case "any":
        return this.#refuse(
          node,
          `${path} has the type any, which gives no schema.`,
          "Give it a type, or use unknown.",
        );
      default:
        return this.#refuse(
          node,
          `${path} has the type ${checker.typeToString(type)}, which is not JSON.`,
          "Use text, numbers, booleans, null, arrays and plain objects. For a time, use Instant.",
        );
    }
  }

  #compound(type: ts.Type, node: ts.Node, path: string): Schema {
    const known = this.#known.get(type);
    if (known) return known;
    if (this.#open.has(type) || this.#open.size > 32) {
      return this.#refuse(
        node,
        `${path} has a recursive type, which Rego cannot check.`,
        "Spell out the levels that you need, or use unknown.",
      );
    }
    this.#open.add(type);
    let schema =
      sortOf(this.unit.checker, type) === "array" ? this.#list(type, node, path) : this.#object(type, node, path);
    this.#open.delete(type);
    const symbol = type.aliasSymbol ?? type.getSymbol();
    if (
      schema.kind === "object" &&
      symbol &&
      !symbol.name.startsWith("__") &&
      symbol.declarations?.some((declaration) => this.unit.isOwn(declaration))
    ) {
      const name = this.#names.fresh(symbol.name);
      this.named.push({ name, schema });
      schema = { kind: "named", name };
    }
    this.#known.set(type, schema);
    return schema;
  }

  #list(type: ts.Type, node: ts.Node, path: string): Schema {
    const { checker } = this.unit;
    const item = (inner: ts.Type): Schema => {
      if (membersOf(checker, inner).every((member) => sortOf(checker, member) !== "undefined"))
        return this.read(inner, node, `${path}[]`);
      return this.#refuse(
        node,
        `${path} is a list that may hold undefined, which JSON cannot.`,
        "Use null, or filter it out.",
      );
    };
    if (!checker.isTupleType(type)) return { kind: "array", items: item(type.getNumberIndexType()!) };
    const items = checker.getTypeArguments(type as ts.TypeReference).map(item);
    const { elementFlags, combinedFlags } = (type as ts.TupleTypeReference).target;
    if (!(combinedFlags & ~ts.ElementFlags.Required)) return { kind: "tuple", items };
    if (
      elementFlags.length === 2 &&
      combinedFlags & ts.ElementFlags.Rest &&
      JSON.stringify(items[0]) === JSON.stringify(items[1])
    ) {
      return { kind: "array", items: items[0]!, nonEmpty: true };
    }
    return this.#refuse(node, `${path} is a tuple of varying length.`, "Use an array, or an object with named fields.");
  }

  #object(type: ts.Type, node: ts.Node, path: string): Schema {
    const { checker } = this.unit;
    const fields = type.getProperties().map((property) => this.field(property, node, path));
    const indexes = checker.getIndexInfosOfType(type);
    if (indexes.length === 0) return { kind: "object", fields };
    if (fields.length === 0 && indexes.length === 1)
      return { kind: "record", values: this.read(indexes[0]!.type, node, `${path}[]`) };
    return this.#refuse(
      node,
      `${path} mixes named fields with an index signature.`,
      "Put the Record in a field of its own.",
    );
  }

  field(property: ts.Symbol, node: ts.Node, path: string): Field {
    const type = this.unit.checker.getTypeOfSymbol(property);
    const schema = this.read(type, node, `${path}.${property.name}`);
    return this.admitsUndefined(type)
      ? { name: property.name, schema, optional: true }
      : { name: property.name, schema };
  }
}
